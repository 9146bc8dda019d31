#include "evaluation/candidate_tracks.hpp"

namespace dvmt {

std::vector<CandidateTrack> candidate_tracks(const DataBlackboard& board, Moment moment) {
  const Tracks& tracks = board.tracks();
  std::vector<bool> assigned(moment.track_nodes + 1);
  for (Handle<TrackNodeId> change(1); change.value <= moment.changes; ++change)
    assigned[tracks.changes()[change].value].flip();
  std::vector<bool> continued(moment.track_nodes + 1);
  std::vector<bool> measurement_assigned(board.measurements().size() + 1);
  std::vector<TrackNodeId> ends;
  for (TrackNodeId id(moment.track_nodes); exists(id); id = id - TrackNodeId(1)) {
    const TrackNode& track_node = tracks[id];
    if (track_node.kind.level != Level::vt) continue;
    if (assigned[id.value])
      continued[track_node.parent.value] = measurement_assigned[track_node.measurement.value] = true;
    if (assigned[id.value] ? !continued[id.value] : track_node.confirmed() && !track_node.established())
      ends.push_back(id);
  }

  std::vector<CandidateTrack> candidates;
  for (const TrackNodeId end : ends) {
    const TrackNode* track_node = &tracks[end];
    if (!assigned[end.value] &&
        (measurement_assigned[track_node->measurement.value] || !exists(track_node->parent) ||
         measurement_assigned[tracks[track_node->parent].measurement.value]))
      continue;
    CandidateTrack& candidate = candidates.emplace_back();
    for (TrackNodeId id = end; exists(id); id = track_node->parent) {
      track_node = &tracks[id];
      candidate.push_back({track_node->detection.point, track_node->detection.sensor, track_node->gain(),
                           track_node->kind.class_id,
                           board.measurements().fix(track_node->measurement, moment.reports)});
    }
    std::ranges::reverse(candidate);
  }
  return candidates;
}

}  // namespace dvmt
