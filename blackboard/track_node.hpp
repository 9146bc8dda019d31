// A node's tracks form trees, as in a multiple-hypothesis tracker. A track node is one detection and a
// pointer to the track before it, so a track is named by its last node, tracks with a common start share
// those nodes, and extending a track costs the same however long it is.
#pragma once

#include "base/hash.hpp"
#include "blackboard/hypothesis.hpp"
#include "tracking/track_state.hpp"

namespace dvmt {

struct TrackNode : TrackState {
  Kind kind;
  MeasurementId measurement;
  Handle<AssociationSlot> slot;
  /// It may have been retired, so follow it by Tracks::parent_of. The first node of a track that was handed
  /// over in mid-course has none.
  TrackNodeId parent;
  /// 0 if there is no parent.
  Frame parent_frame;
  /// Whether the measurement is assigned to this node's track. While it is, `successor` is that track's next
  /// node.
  bool is_assigned = false;
  /// Whether the track began on this blackboard with its first point, and not with a Handover.
  bool is_whole = true;
  /// Whether it is in Tracks::gap_starts().
  bool starts_gap = false;
  TrackNodeId successor;
  /// The track's first node on this blackboard, and, from its third on, its second. `first` names the track
  /// for as long as it lasts, but these two can be looked up only while Tracks::has_start.
  TrackNodeId first;
  TrackNodeId second;
  /// The list of the nodes that go on from this one.
  TrackNodeId first_child;
  TrackNodeId next_sibling;
  /// The child by which an established track last went on, though it may have lost its measurements since.
  TrackNodeId hinted_child;
  /// In the slot's list of tentative tracks.
  TrackNodeId next_tentative;
  /// The hypothesis that brought this node, which may end later.
  HypothesisId hypothesis;
  /// What this point added to the evidence, in its units.
  std::int32_t evidence_added = 0;
  /// A hash of the track's first report. It stays with the track when that is handed over.
  std::uint64_t origin = 0;

  Evidence gain() const { return Evidence(evidence_added); }
};

/// What stands for a track's past, when the track is handed over under a horizon.
struct Handover {
  /// At the first point that is handed over.
  TrackState state;
  Evidence gain;
  std::uint64_t origin = 0;
};

inline std::uint64_t origin_of(Point point, Reporter sensor) {
  return hash_with(hash_with(hash_with(sensor.value, point.place.x), point.place.y), point.frame.value);
}

}  // namespace dvmt
