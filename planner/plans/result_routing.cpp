// Where the pieces of a partial global plan go. The strategy says who may hear of a track; among the nodes
// that share its work, the plan says who needs it now.
#include "planner/plans/plans.hpp"

namespace dvmt {

std::optional<Tick> Plans::withheld_until(const Hypothesis& track, UnitIndex peer) const {
  if (track.received) return std::nullopt;
  const Tracks& tracks = workspace_.data.tracks();
  const Cluster& last = paths_[paths_.at(track.measurement)];
  const ClusterId first = paths_.at(tracks[tracks.earliest_of(track.track_node)].measurement);
  const Plan& plan = paths_[last.plan];
  if (!exists(first) || !exists(last.after) || std::ranges::find(plan.partners, peer) == plan.partners.end())
    return std::nullopt;

  // A finished piece goes to those who make the pieces next to it. Whichever is through first has two pieces
  // to join, and passes the result on in the same way.
  const auto borders = [&](ClusterId next) {
    return exists(next) && paths_[next].state != StepState::done &&
           paths_[next].holder.value_or(peer) == peer;
  };
  const bool finished = paths_[last.after].state != StepState::own;
  if (finished && (borders(last.after) || borders(paths_[first].before))) return std::nullopt;
  // It is of no use to the peer once the horizon has passed it.
  const Tick final = workspace_.context.environment.final_from(last.point.frame);
  return std::min(plan.done_by + outlook_.patience(), final - outlook_.patience());
}

bool Plans::withhold(HypothesisId track, std::uint32_t link, Rating rating) {
  const DataBlackboard& data = workspace_.data;
  if (!global_ || data[track].kind.level != Level::vt) return false;
  // A track makes its own beginning not worth sending.
  const TrackNode& last = data.tracks()[data[track].track_node];
  std::erase_if(withheld_, [&](const Withheld& old) {
    const TrackNodeId end = data[old.track].track_node;
    return old.link == link && (end == last.parent || (last.is_assigned && data.tracks()[end].is_assigned &&
                                                       data.tracks()[end].first == last.first &&
                                                       data.tracks()[end].frame() <= last.frame()));
  });
  const std::optional<Tick> until = withheld_until(data[track], links_[link].to);
  if (until) withheld_.push_back({track, link, rating, *until});
  return until.has_value();
}

std::vector<Dispatch> Plans::release_tracks(Tick now) {
  const auto is_due = [&](const Withheld& held) { return ranked_.empty() || held.until <= now; };
  std::vector<Dispatch> released;
  for (const Withheld& held : withheld_) {
    if (!is_due(held)) continue;
    if (released.empty() || released.back().track != held.track)
      released.push_back({{}, held.rating, held.track});
    released.back().links.push_back(held.link);
  }
  std::erase_if(withheld_, is_due);
  return released;
}

}  // namespace dvmt
