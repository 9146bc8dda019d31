#include "node/inspection_rows.hpp"

#include <fmt/format.h>

#include "base/error.hpp"
#include "traces/json_line.hpp"

namespace dvmt {
namespace {

std::string level_cell(strategy::Level level) {
  return json_string(name_of(static_cast<Level>(level)));
}

template <class... Cells>
std::string row_of(const Cells&... cells) {
  return fmt::format("[{}]\n", fmt::join(std::array{fmt::to_string(cells)...}, ","));
}

std::string heading_of(std::initializer_list<std::string_view> columns) {
  return fmt::format("[\"node\",\"{}\"]\n", fmt::join(columns, "\",\""));
}

bool is_at(strategy::Level level, std::optional<Level> wanted) {
  return !wanted || *wanted == static_cast<Level>(level);
}

std::string hypothesis_rows(const NodeState& state, std::optional<Level> level) {
  const strategy::Node& node = state.strategy;
  std::string rows = heading_of({"id", "level", "class", "belief", "first_frame", "last_frame", "x", "y",
                                 "confirmed", "received", "stands", "points"});
  const DataBlackboard& data = state.workspace.data;
  for (std::uint32_t id = data.retired().hypotheses.value; id <= data.size(); ++id) {
    if (!data.holds(HypothesisId(id))) continue;
    const strategy::Hypothesis one = node.hypothesis(id);
    if (!is_at(one.level, level)) continue;
    std::vector<std::string> points;
    for (const strategy::Point point : node.points(one))
      points.push_back(fmt::format("[{},{},{}]", point.frame, point.x, point.y));
    rows += row_of(node.id(), id, level_cell(one.level), one.class_id, one.belief, one.first_frame,
                   one.last.frame, one.last.x, one.last.y, one.confirmed, one.received, one.stands,
                   fmt::format("[{}]", fmt::join(points, ",")));
  }
  return rows;
}

std::string goal_rows(const strategy::Node& node, std::optional<Level> level) {
  std::string rows = heading_of(
      {"id", "level", "class", "rating", "first_frame", "last_frame", "x0", "y0", "x1", "y1", "sender"});
  for (const strategy::Goal& goal : node.goals()) {
    if (!is_at(goal.level, level)) continue;
    const auto& [area, frames] = goal.region;
    rows += row_of(node.id(), goal.id, level_cell(goal.level), goal.class_id, goal.rating, frames.first,
                   frames.last, area.x0, area.y0, area.x1, area.y1,
                   goal.sender ? std::to_string(*goal.sender) : "null");
  }
  return rows;
}

std::string queue_rows(const strategy::Node& node) {
  std::string rows = heading_of({"id", "source", "output", "rating", "frame", "x", "y"});
  for (const strategy::Ksi& ksi : node.queue()) {
    rows += row_of(node.id(), ksi.id, json_string(ksi.source), level_cell(ksi.output), ksi.rating,
                   ksi.point.frame, ksi.point.x, ksi.point.y);
  }
  return rows;
}

std::string clock_rows(const Node& node) {
  const Tick next = node.next_time();
  return heading_of({"local", "send", "receive", "next"}) +
         row_of(node.state().strategy.id(), node.local_clock().value, node.sender().clock().value,
                node.receiver().clock().value, next >= never ? "null" : std::to_string(next.value));
}

std::string figure_rows(const NodeState& state) {
  std::string rows = heading_of({"name", "value"});
  for (const Figure& figure : state.journal.figures())
    rows += row_of(state.strategy.id(), json_string(figure.name), figure.value);
  return rows;
}

}  // namespace

std::string rows_about(const Node& node, std::string_view topic, std::optional<Level> level) {
  const NodeState& state = node.state();
  if (topic == "hypotheses") return hypothesis_rows(state, level);
  if (topic == "goals") return goal_rows(state.strategy, level);
  if (topic == "queues") return queue_rows(state.strategy);
  if (topic == "clocks") return clock_rows(node);
  if (topic == "strategy") return figure_rows(state);
  throw InputError(fmt::format("a node has no '{}'", topic));
}

}  // namespace dvmt
