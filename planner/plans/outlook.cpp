#include "planner/plans/outlook.hpp"

#include "scenario/pace.hpp"

namespace dvmt {
namespace {

/// A step is usually three knowledge sources: signal to group, group to vehicle, and onto the track.
constexpr std::int64_t sources_in_a_step = 3;
/// How many steps' worth of experience that first guess counts as.
constexpr std::int64_t weight_of_first_guess = 8;
/// The points that are expected beyond an end at which a track may go on unseen.
constexpr std::int32_t points_beyond = 2;
/// A plan with all its work ahead is worth this share less than one that is done.
constexpr double share_for_work = 0.2;
/// A track of so many certain points rates half way up the scale. Any value gives the same order.
constexpr double middling_track = 10;

}  // namespace

Outlook::Outlook(const Workspace& workspace, std::span<const LinkSpec> links)
    : workspace_(workspace), steps_(weight_of_first_guess) {
  const Environment& environment = workspace.context.environment;
  const NodeSpec& spec = workspace.spec;
  self_ = UnitIndex(static_cast<std::uint32_t>(&spec - environment.nodes.data()));
  for (const std::uint32_t sensor : spec.sensors)
    period_ = std::max(period_, environment.sensors[sensor].period);
  if (spec.sensors.empty()) {
    for (const SensorSpec& sensor : environment.sensors) period_ = std::max(period_, sensor.period);
  }
  for (const auto& [vehicle, groups] : environment.grammar.vehicles) {
    const std::int64_t signals = workspace.context.domain.grammar().signals_of({Level::vl, vehicle});
    if (fewest_signals_ == 0 || signals < fewest_signals_) fewest_signals_ = signals;
  }
  ticks_ = Tick(steps_ * sources_in_a_step * time_taken(environment.timing.local, spec).value);
  for (const LinkSpec& link : links) transit_ = std::max(transit_, link.delay);
  transit_ += environment.timing.send + environment.network_window - Tick(1) + environment.timing.receive;
}

Belief Outlook::promise_of(MeasurementId measurement) const {
  const DataBlackboard& data = workspace_.data;
  std::int64_t signals = 0;
  std::int64_t strength = 0;
  Belief best;
  for (HypothesisId id = data.measurements()[measurement].locations; exists(id);
       id = data[id].next_at_measurement) {
    if (data[id].kind.level != Level::sl) {
      best = std::max(best, data[id].belief);
    } else if (data.stands(id)) {
      ++signals;
      strength += data[id].belief.value;
    }
  }
  if (signals == 0) return best;
  return Belief(static_cast<std::int32_t>(strength / std::max(signals, fewest_signals_)));
}

bool Outlook::is_live(const Cluster& last, Tick now) const {
  const WorldSpec& world = workspace_.context.domain.world();
  const Frame next = last.point.frame + Frame(period_);
  return next <= world.frames && world.due(next) > now;
}

bool Outlook::leaves_view(const Cluster& inner, const Cluster& end) const {
  const Environment& environment = workspace_.context.environment;
  const Point next{end.point.frame + (end.point.frame - inner.point.frame),
                   place_near(2.0 * end.point.place.x - inner.point.place.x,
                              2.0 * end.point.place.y - inner.point.place.y)};
  if (!FrameSpan{Frame(1), environment.world.frames}.contains(next.frame) ||
      !environment.world.area.contains(next.place))
    return false;
  return std::ranges::none_of(workspace_.spec.sensors,
                              [&](std::uint32_t sensor) { return environment.sensors[sensor].covers(next); });
}

Rating Outlook::rating_of(const Paths& paths, const Plan& plan, Tick now) const {
  const Cluster& first = paths[plan.first];
  const Cluster& last = paths[plan.last];
  const std::int32_t unseen =
      frames_in(paths.span_of(plan)) - frames_in({first.point.frame, last.point.frame});
  const std::int32_t known = plan.length + unseen / period_;
  const bool began_elsewhere = plan.length > 1 && leaves_view(paths[first.after], first);
  const bool goes_on = is_live(last, now) || (plan.length > 1 && leaves_view(paths[last.before], last));
  const std::int32_t length =
      known + std::min(known, points_beyond) * ((began_elsewhere ? 1 : 0) + (goes_on ? 1 : 0));

  // Even the faintest point counts half, since weak data that lines up over many frames is no accident.
  const double belief = static_cast<double>(plan.belief_sum) / plan.length / certain.value;
  const double work_left = static_cast<double>(plan.open.size()) / known;
  const double worth = length * (1 + belief) / 2 * (1 - share_for_work * work_left);
  return Rating(static_cast<std::int32_t>(certain.value * worth / (worth + middling_track)));
}

bool Outlook::shares_results(std::optional<UnitIndex> with) const {
  return std::ranges::any_of(workspace_.interests->send_hypotheses, [&](const InterestArea& area) {
    return area.levels.contains(Level::vt) && area.policy == SendPolicy::all && area.threshold == Belief(0) &&
           (!with || std::ranges::binary_search(area.peers, *with));
  });
}

}  // namespace dvmt
