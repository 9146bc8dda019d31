#include "node/inspection.hpp"

#include <fmt/format.h>

#include "node/inspection_rows.hpp"

#include "node/strategy/catalogue.hpp"
#include "planner/goal_states.hpp"
#include "planner/plans/plans.hpp"
#include "traces/json_line.hpp"

namespace dvmt {
namespace {

constexpr std::array<std::string_view, 9> aim_names{"synthesize",      "form",     "extend forward",
                                                    "extend backward", "plug-in",  "subgoal",
                                                    "planned",         "received", "strategy"};

std::string clocks_of(const Node& node) {
  const Tick next = node.next_time();
  return fmt::format("local    {}\nsend     {}\nreceive  {}\nnext execution  {}\n", node.local_clock().value,
                     node.sender().clock().value, node.receiver().clock().value,
                     next >= never ? "none due" : std::to_string(next.value));
}

std::string point_text(Point point) {
  return fmt::format("{}:({},{})", point.frame.value, point.place.x, point.place.y);
}

std::string queues_of(const Node& node) {
  const NodeState& state = node.state();
  const ProcessContext& context = state.workspace.context;
  const NodeId id = state.workspace.spec.id;
  std::string text = fmt::format("local: {} pending\n", state.planner.queue().size());
  for (const QueueSlot slot : state.planner.queue().pending()) {
    const LocalKsi& ksi = state.planner.queue()[slot];
    text += fmt::format("  {}  {:<12} rating {:>5}  <{} {}>  at {}\n", trace_id("ksi", id, ksi.id.value),
                        context.registry[ksi.proposal.source].name, ksi.rating.value, ksi.goal_rating.value,
                        ksi.proposal.estimate.value,
                        point_text(state.workspace.data.measurements()[ksi.proposal.task.measurement].point));
  }
  text += fmt::format("send: {} pending\n", state.sends.ksis().size());
  for (const QueueSlot slot : state.sends.ksis().pending()) {
    const SendKsi& ksi = state.sends.ksis()[slot];
    text +=
        fmt::format("  {}  {:<12} rating {:>5}  {}\n", trace_id("ksi", id, ksi.id.value),
                    context.registry[source_of(ksi.source)].name, ksi.rating.value,
                    exists(ksi.hypothesis)                     ? trace_id("h", id, ksi.hypothesis.value)
                    : exists(ksi.goal.goal)                    ? trace_id("g", id, ksi.goal.goal.value)
                    : ksi.source == CommunicationKs::plan_send ? fmt::format("size {}", ksi.size)
                                                               : json_string(state.sends.content_of(ksi)));
  }
  std::vector<Message> inbox(node.receiver().inbox().begin(), node.receiver().inbox().end());
  std::sort(inbox.begin(), inbox.end(), taken_before);
  text += fmt::format("receive: {} waiting or on the way\n", inbox.size());
  for (const Message& message : inbox) {
    text += fmt::format("  {}  arrival {}\n",
                        trace_id("m", context.environment.nodes[message.from.value].id, message.count),
                        message.arrival.value);
  }
  return text;
}

std::string strategy_of(const NodeState& state) {
  std::string text =
      fmt::format("{} {}\nsensors ", strategy_name_of(state.workspace.spec), state.strategy.parameters());
  for (const strategy::Sensor& sensor : state.strategy.sensors()) text += fmt::format(" {}", sensor.id);
  text += "\npeers   ";
  for (const strategy::NodeId peer : state.strategy.peers()) text += fmt::format(" {}", peer);
  for (const Figure& figure : state.journal.figures())
    text += fmt::format("\n{} = {}", figure.name, figure.value);
  return text + '\n';
}

std::string goals_of(const Workspace& workspace, std::optional<Level> level) {
  std::string text;
  workspace.goals.goals.each([&](GoalId id) {
    const Goal& goal = workspace.goals.goals[id];
    if (!workspace.holds(id) || (level && goal.kind.level != *level)) return;
    const auto [area, frames] = region_of(workspace, id);
    text +=
        fmt::format("{}  {}  class {:<3} rating {:>5}  {}{}  {}  ",
                    trace_id("g", workspace.spec.id, id.value), name_of(goal.kind.level),
                    goal.kind.class_id == any_class ? "any" : std::to_string(goal.kind.class_id.value),
                    goal.rating.value, aim_names[static_cast<std::size_t>(goal.aim)],
                    exists(goal.stimulus) ? " " + trace_id("h", workspace.spec.id, goal.stimulus.value) : "",
                    name_of(state_of(workspace, id)));
    text += point_text({frames.first, area.low});
    if (frames.first != frames.last || area.low != area.high)
      text += " to " + point_text({frames.last, area.high});
    if (const GoalId parent = workspace.goals.parent_of(goal); exists(parent))
      text += "  for " + trace_id("g", workspace.spec.id, parent.value);
    text += '\n';
  });
  return text.empty() ? "no goals\n" : text;
}

std::string plans_of(const NodeState& state) {
  const Plans* plans = state.planner.plans();
  if (plans == nullptr) return "no plans: planner.kind is reactive\n";
  const Paths& paths = plans->paths();
  std::string text;
  for (const Plan* plan : plans->under_way()) {
    const FrameSpan span = paths.span_of(*plan);
    text +=
        fmt::format("{}  rating {:>5}  frames {}-{}\n", trace_id("p", state.workspace.spec.id, plan->number),
                    plan->rating.value, span.first.value, span.last.value);
    for (ClusterId id = plan->first; exists(id); id = paths[id].after) {
      const Cluster& step = paths[id];
      if (!step.is_ahead()) continue;
      text += fmt::format(
          "  {:<18} belief {:>5}  node {} by tick {}\n", point_text(step.point), step.belief.value,
          state.workspace.context.environment.nodes[step.holder.value_or(UnitIndex()).value].id.value,
          step.time.value);
    }
  }
  return text.empty() ? "no plans\n" : text;
}

std::string hypotheses_of(const Workspace& workspace, std::optional<Level> level) {
  constexpr std::size_t shown_at_each_end = 4;
  const DataBlackboard& data = workspace.data;
  std::string text;
  std::vector<Point> points;
  for (HypothesisId id = data.retired().hypotheses; id.value <= data.size(); ++id) {
    if (!data.holds(id)) continue;
    const Hypothesis& hypothesis = data[id];
    if (level && hypothesis.kind.level != *level) continue;
    text +=
        fmt::format("{}  {}  class {:<3} belief {:>5} ", trace_id("h", workspace.spec.id, id.value),
                    name_of(hypothesis.kind.level), hypothesis.kind.class_id.value, hypothesis.belief.value);
    if (is_track(hypothesis.kind.level))
      text += fmt::format(" evidence {:>6} ", data.tracks()[hypothesis.track_node].evidence.value);
    data.points_of(hypothesis, {}, points);
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (i < shown_at_each_end || i + shown_at_each_end >= points.size()) {
        text += " " + point_text(points[i]);
      } else if (i == shown_at_each_end) {
        text += fmt::format(" ({} more)", points.size() - 2 * shown_at_each_end);
      }
    }
    text +=
        fmt::format("{}{}\n", hypothesis.received ? "  received" : "", data.stands(id) ? "" : "  dropped");
  }
  return text.empty() ? "no hypotheses\n" : text;
}

}  // namespace

std::string describe(const Node& node, std::string_view topic) {
  const bool as_rows = topic.starts_with(rows_prefix);
  if (as_rows) topic.remove_prefix(rows_prefix.size());
  const std::size_t space = topic.find(' ');
  std::optional<Level> level;
  if (space != std::string_view::npos) {
    level = level_named(topic.substr(space + 1));
    if (!level) {
      throw InputError(
          fmt::format("'{}' is no level: the levels are sl st gl gt vl vt pl pt", topic.substr(space + 1)));
    }
  }
  if (as_rows) return rows_about(node, topic.substr(0, space), level);
  if (topic == "clocks") return clocks_of(node);
  if (topic == "plans") return plans_of(node.state());
  if (topic == "queues") return queues_of(node);
  if (topic == "strategy") return strategy_of(node.state());
  if (topic.substr(0, space) == "goals") return goals_of(node.state().workspace, level);
  if (topic.substr(0, space) == "hypotheses") return hypotheses_of(node.state().workspace, level);
  throw InputError(fmt::format(
      "a node has no '{}': ask for its clocks, queues, strategy, plans, goals or hypotheses", topic));
}

}  // namespace dvmt
