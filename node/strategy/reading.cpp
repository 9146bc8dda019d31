// What a strategy can read of its node.
#include <fmt/format.h>

#include <limits>

#include "node/sensor_feed.hpp"
#include "node/strategy/catalogue.hpp"
#include "node/strategy/public_values.hpp"
#include "planner/goal_states.hpp"
#include "planner/interests.hpp"
#include "planner/rating.hpp"
#include "traces/json_line.hpp"

namespace dvmt {
namespace {

std::vector<strategy::Sensor> public_sensors(std::span<const std::uint32_t> indexes,
                                             const Environment& environment) {
  std::vector<strategy::Sensor> sensors;
  sensors.reserve(indexes.size());
  for (const std::uint32_t index : indexes) sensors.push_back(published(environment.sensors[index]));
  return sensors;
}

/// Sorts them by id, and leaves one of each.
template <class Handles>
void in_order_once(Handles& handles) {
  const auto id_of = [](const auto& handle) { return handle.id; };
  std::ranges::sort(handles, {}, id_of);
  handles.erase(std::ranges::unique(handles, {}, id_of).begin(), handles.end());
}

}  // namespace

const StrategySetting* StrategyHost::setting(std::string_view key) const {
  if (!workspace_.spec.strategy) return nullptr;
  const std::vector<StrategySetting>& settings = workspace_.spec.strategy->settings;
  const auto found = std::ranges::find(settings, key, &StrategySetting::key);
  return found == settings.end() ? nullptr : &*found;
}

std::optional<double> StrategyHost::number(std::string_view parameter) const {
  const StrategySetting* given = setting(parameter);
  if (given == nullptr) return std::nullopt;
  if (given->number) return given->number;
  throw RunError(fmt::format("the parameter {} must be a number, not {}", parameter, given->json));
}

std::optional<std::string> StrategyHost::text(std::string_view parameter) const {
  const StrategySetting* given = setting(parameter);
  return given == nullptr ? std::nullopt : std::optional(given->text);
}

std::string StrategyHost::parameters() const {
  std::string fields;
  if (!workspace_.spec.strategy) return "{}";
  for (const StrategySetting& given : workspace_.spec.strategy->settings)
    fields += fmt::format("{}{}:{}", fields.empty() ? "" : ",", json_string(given.key), given.json);
  return "{" + fields + "}";
}

std::optional<LinkIndex> StrategyHost::find_link(strategy::NodeId peer) const {
  const auto found = std::ranges::lower_bound(peers_, peer);
  if (found == peers_.end() || *found != peer) return std::nullopt;
  return LinkIndex(static_cast<std::uint32_t>(found - peers_.begin()));
}

LinkIndex StrategyHost::link_to(strategy::NodeId peer) const {
  if (const std::optional<LinkIndex> found = find_link(peer)) return *found;
  checked_node(peer, environment());
  throw RunError(peer == id_
                     ? "a node cannot send to itself"
                     : fmt::format("there is no link to node {}; network.topology can add one", peer));
}

strategy::Link StrategyHost::link(strategy::NodeId peer) const {
  const LinkSpec& spec = links_[link_to(peer).value];
  return {(spec.delay + environment().network_window - Tick(1)).value, spec.loss, spec.capacity};
}

strategy::Profile StrategyHost::profile(strategy::NodeId node) const {
  const UnitIndex index = checked_node(node, environment());
  const NodeSpec& spec = environment().nodes[index.value];
  strategy::Profile profile{node, spec.speed, std::string(strategy_name_of(spec)),
                            public_sensors(spec.sensors, environment()),
                            public_sensors(spec.standby_sensors, environment())};
  for (const LinkSpec& link : std::ranges::equal_range(environment().links, index, {}, &LinkSpec::from))
    profile.peers.push_back(id_of(link.to));
  return profile;
}

std::vector<strategy::Sensor> StrategyHost::sensors() const {
  return public_sensors(feed_->sensors_read(), environment());
}

void StrategyHost::check_owner(std::string_view what, strategy::NodeId owner) const {
  if (owner == id_) return;
  throw RunError(
      fmt::format("a {} of node {} was used here: nodes share nothing but by messages", what, owner));
}

HypothesisId StrategyHost::checked(const strategy::Hypothesis& hypothesis) const {
  if (hypothesis.id != 0) check_owner("hypothesis", hypothesis.node);
  if (hypothesis.id == 0 || hypothesis.id > workspace_.data.size())
    throw RunError(fmt::format("there is no hypothesis {}", hypothesis.id));
  const HypothesisId id(hypothesis.id);
  return workspace_.data.holds(id) ? id : HypothesisId();
}

TrackNodeId StrategyHost::checked_track(const strategy::Hypothesis& track) const {
  const HypothesisId id = checked(track);
  if (!exists(id)) return {};
  const Hypothesis& stored = workspace_.data[id];
  if (is_track(stored.kind.level)) return stored.track_node;
  throw RunError(
      fmt::format("{} is a location, where a track is needed", trace_id("h", NodeId(id_), track.id)));
}

strategy::Hypothesis StrategyHost::describe(HypothesisId id) const {
  const DataBlackboard& data = workspace_.data;
  const Hypothesis& stored = data[id];
  const Point last = data.measurements()[stored.measurement].point;
  strategy::Hypothesis hypothesis{id.value,
                                  id_,
                                  published(stored.kind.level),
                                  stored.kind.class_id.value,
                                  stored.belief.value,
                                  last.frame.value,
                                  1,
                                  published(last)};
  hypothesis.received = stored.received;
  hypothesis.stands = data.stands(id);
  if (!is_track(stored.kind.level)) return hypothesis;
  const TrackNode& end = data.tracks()[stored.track_node];
  hypothesis.first_frame = end.first_frame.value;
  hypothesis.length = hypothesis.news = end.length;
  hypothesis.track = end.first.value;
  hypothesis.confirmed = end.confirmed();
  return hypothesis;
}

strategy::Hypothesis StrategyHost::hypothesis(std::uint32_t id) const {
  const HypothesisId held = checked(strategy::Hypothesis{id, id_});
  if (exists(held)) return describe(held);
  return {.id = id, .node = id_, .length = 0, .stands = false, .retired = true, .news = 0};
}

std::vector<strategy::Hypothesis> StrategyHost::hypotheses(strategy::Level level,
                                                           const strategy::Region& region) const {
  const DataBlackboard& data = workspace_.data;
  const Tracks& tracks = data.tracks();
  const Level wanted = checked_level(level);
  std::vector<HypothesisId> ids;
  data.measurements().index().within(
      checked_region(region, environment().world), [&](MeasurementId measurement) {
        for (HypothesisId id = data.measurements()[measurement].locations; exists(id);
             id = data[id].next_at_measurement) {
          if (data[id].kind.level == wanted && data.stands(id)) ids.push_back(id);
        }
        tracks.standing(measurement, [&](TrackNodeId id, const TrackNode& track_node) {
          if (track_node.kind.level != wanted) return;
          const TrackNode& end = tracks[tracks.head_of(id)];
          if (end.length > 1) ids.push_back(end.hypothesis);
        });
      });
  std::ranges::sort(ids);
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  std::vector<strategy::Hypothesis> found;
  found.reserve(ids.size());
  for (const HypothesisId id : ids) found.push_back(describe(id));
  return found;
}

std::vector<strategy::Point> StrategyHost::points(const strategy::Hypothesis& hypothesis) const {
  const HypothesisId id = checked(hypothesis);
  if (!exists(id)) return {};
  std::vector<Point>& typed = workspace_.context.points;
  workspace_.data.points_of(workspace_.data[id], {}, typed);
  std::vector<strategy::Point> plain(typed.size());
  std::ranges::transform(typed, plain.begin(), [](Point point) { return published(point); });
  return plain;
}

std::span<const Point> StrategyHost::news_of(const strategy::Hypothesis& hypothesis) const {
  const DataBlackboard& data = workspace_.data;
  const Hypothesis& stored = data[HypothesisId(hypothesis.id)];
  if (!is_track(stored.kind.level)) return {&data.measurements()[stored.measurement].point, 1};
  std::vector<Point>& points = workspace_.context.points;
  points.clear();
  for (TrackNodeId id = stored.track_node; exists(id) && std::ssize(points) <= hypothesis.news;
       id = data.tracks().parent_of(id))
    points.push_back(data.tracks()[id].detection.point);
  return points;
}

strategy::Estimate StrategyHost::predict(const strategy::Hypothesis& track, std::int32_t frame) const {
  const TrackNodeId id = checked_track(track);
  if (!exists(id))
    return {static_cast<double>(track.last.x), static_cast<double>(track.last.y), 0, 0,
            std::numeric_limits<double>::infinity()};
  const TrackNode& end = workspace_.data.tracks()[id];
  if (frame < end.frame().value) {
    throw RunError(fmt::format("a track that ends in frame {} has no prediction for the earlier frame {}",
                               end.frame().value, frame));
  }
  const Estimate estimate =
      estimate_at(workspace_.context.domain, workspace_.data.tracks().current(end), Frame(frame));
  return {estimate.x, estimate.y, estimate.vx, estimate.vy, estimate.variance};
}

std::optional<strategy::Hypothesis> StrategyHost::successor(const strategy::Hypothesis& track) const {
  const Tracks& tracks = workspace_.data.tracks();
  const TrackNodeId end = checked_track(track);
  const TrackNodeId next = exists(end) ? tracks[end].successor : end;
  return exists(next) ? std::optional(describe(tracks[next].hypothesis)) : std::nullopt;
}

std::optional<strategy::Region> StrategyHost::beyond(const strategy::Hypothesis& track,
                                                     strategy::Direction direction,
                                                     std::int32_t frames) const {
  if (frames < 1) throw RunError(fmt::format("a region has one frame or more, not {}", frames));
  const TrackNodeId end = checked_track(track);
  if (!exists(end)) return std::nullopt;
  const Direction way = direction == strategy::Direction::forward ? Direction::forward : Direction::backward;
  std::optional<FrameSpan> span = frames_beyond(workspace_.data, workspace_.data.tracks()[end], way);
  if (!span) return std::nullopt;
  const Frame width = std::min(Frame(frames - 1), span->last - span->first);
  span = way == Direction::forward ? FrameSpan{span->first, span->first + width}
                                   : FrameSpan{span->last - width, span->last};
  return published(region_beyond(workspace_.data, end, way, *span));
}

GoalId StrategyHost::checked(const strategy::Goal& goal) const {
  check_owner("goal", goal.node);
  if (goal.id == 0 || goal.id > workspace_.goals.goals.size())
    throw RunError(fmt::format("there is no goal {}", goal.id));
  return workspace_.holds(GoalId(goal.id)) ? GoalId(goal.id) : GoalId();
}

strategy::Goal StrategyHost::describe(const StandingGoal& goal) const {
  const Goal& stored = workspace_.goals.goals[goal.goal];
  strategy::Goal plain{goal.goal.value,
                       id_,
                       published(stored.kind.level),
                       stored.kind.class_id.value,
                       published(goal.region),
                       stored.rating.value,
                       goal.ceiling > Belief(0),
                       stored.stimulus.value};
  if (stored.aim == Aim::extend_backward) plain.direction = strategy::Direction::backward;
  if (stored.aim == Aim::received) plain.sender = id_of(goal.asker);
  plain.state = static_cast<strategy::GoalState>(state_of(workspace_, goal.goal));
  plain.parent = workspace_.goals.parent_of(stored).value;
  return plain;
}

strategy::Goal StrategyHost::goal(std::uint32_t id) const {
  const GoalId checked_id = checked(strategy::Goal{id, id_});
  if (!exists(checked_id))
    return {.id = id, .node = id_, .rating = 0, .state = strategy::GoalState::obsolete};
  const GoalScope* scope = workspace_.goals.scope_of(workspace_.goals.goals[checked_id]);
  return describe(StandingGoal{checked_id, region_of(workspace_, checked_id), certain,
                               scope != nullptr ? scope->sender : UnitIndex()});
}

std::vector<strategy::Goal> StrategyHost::goals() const {
  std::vector<strategy::Goal> open;
  workspace_.goals.goals.each([&](GoalId id) {
    if (state_of(workspace_, id) == GoalState::open) open.push_back(goal(id.value));
  });
  return open;
}

std::vector<strategy::Goal> StrategyHost::requests_for(const strategy::Hypothesis& hypothesis) const {
  const HypothesisId id = checked(hypothesis);
  if (!exists(id)) return {};
  const Kind kind = workspace_.data[id].kind;
  std::vector<strategy::Goal> requests;
  for (const Point point : news_of(hypothesis)) {
    workspace_.goals.requests.covering(point, [&](const StandingGoal& request) {
      if (!is_wanted(workspace_.goals.goals[request.goal].kind, kind)) return;
      // With no link back, a request cannot be answered.
      if (find_link(id_of(request.asker))) requests.push_back(describe(request));
    });
  }
  in_order_once(requests);
  return requests;
}

std::vector<strategy::Ksi> StrategyHost::queue() const {
  std::vector<strategy::Ksi> ksis;
  ksis.reserve(queue_length());
  for (const QueueSlot slot : planner_.queue().pending()) {
    const LocalKsi& ksi = planner_.queue()[slot];
    const Source& source = workspace_.context.registry[ksi.proposal.source];
    ksis.push_back({ksi.id.value, id_, slot.value, source.name, published(source.output),
                    published(workspace_.data.measurements()[ksi.proposal.task.measurement].point),
                    ksi.rating.value});
  }
  return ksis;
}

QueueSlot StrategyHost::checked(const strategy::Ksi& ksi) const {
  check_owner("KSI", ksi.node);
  if (planner_.queue().holds(QueueSlot(ksi.slot), KsiId(ksi.id))) return QueueSlot(ksi.slot);
  throw RunError(fmt::format("the handle of {} is stale: that KSI has run or been dropped",
                             trace_id("ksi", NodeId(id_), ksi.id)));
}

std::vector<strategy::InterestArea> StrategyHost::interests(strategy::Activity activity) const {
  std::vector<strategy::InterestArea> areas;
  for (const InterestArea& area : workspace_.interests->*checked_activity(activity))
    areas.push_back(published(area, environment()));
  return areas;
}

void StrategyHost::add_addressees(const InterestArea& area, Rating rating,
                                  std::vector<strategy::Addressee>& addressees) const {
  for (const UnitIndex peer : area.peers) {
    addressees.push_back(
        {id_of(peer), weighted(rating, area.weight).value, static_cast<strategy::SendPolicy>(area.policy)});
  }
}

std::vector<strategy::Addressee> StrategyHost::audience(const strategy::Hypothesis& hypothesis) const {
  const HypothesisId id = checked(hypothesis);
  if (!exists(id)) return {};
  const std::span<const Point> news = news_of(hypothesis);
  const Hypothesis& stored = workspace_.data[id];
  std::vector<strategy::Addressee> addressees;
  for (const InterestArea& area : workspace_.interests->send_hypotheses) {
    if ((stored.received && !area.relay) || !area.levels.contains(stored.kind.level)) continue;
    if (covers(area, news) && admits(area, stored.kind, stored.belief))
      add_addressees(area, stored.belief, addressees);
  }
  return addressees;
}

std::vector<strategy::Addressee> StrategyHost::goal_audience(const strategy::Goal& goal,
                                                             strategy::Activity activity) const {
  if (activity != strategy::Activity::send_goals && activity != strategy::Activity::request)
    throw RunError("a goal's audience is that of send_goals or of request");
  const Kind kind{checked_level(goal.level), ClassId(goal.class_id)};
  const Region region = checked_region(goal.region, environment().world);
  const Rating rating = checked_rating(goal.rating);
  std::vector<strategy::Addressee> addressees;
  for (const InterestArea& area : workspace_.interests->*checked_activity(activity)) {
    if (admits(area, kind, rating) && covers(area, region)) add_addressees(area, rating, addressees);
  }
  return addressees;
}

}  // namespace dvmt
