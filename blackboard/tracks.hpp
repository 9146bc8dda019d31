// The tracks of one node, and which measurement is assigned to which. Equal tracks are stored once.
//
// A measurement belongs to one vehicle, so it is assigned to at most one track of each kind. A track is in
// one of three states:
//
// - Assigned: it is established, and all its measurements are assigned to it. Together these tracks are the
//   node's present reading of its data.
// - Tentative: it has too few points, or too little evidence, to be established. Nothing is assigned to it,
//   and several may pass through one measurement. It stands for as long as its measurements stay free and
//   gain no signals.
// - Dropped: it lost a measurement, or was received and not agreed with. It stays as a hint of how free
//   measurements might go together, but no search passes over it, so searches cost the same however often a
//   measurement has been reassigned.
//
// Under a horizon, the frames before the floor are final: their nodes keep what they were assigned, and no
// search or walk reaches them. A track that runs on from there is *anchored* at its first node within the
// horizon.
#pragma once

#include <vector>

#include "blackboard/measurements.hpp"
#include "blackboard/track_node.hpp"

namespace dvmt {

/// What the tracks of one kind make of one measurement.
struct AssociationSlot {
  Kind kind;
  Handle<AssociationSlot> next_at_measurement;
  /// The measurement's point, with the most signals that have supported the kind there.
  Detection detection;
  /// The node of the track that the measurement is assigned to. None if it is free.
  TrackNodeId assigned;
  /// The list of the tentative tracks that end here, those of one point included, and of the first nodes of
  /// tracks that were handed over.
  TrackNodeId tentative;
  /// The node here from which an established track was last seen to go on.
  TrackNodeId hint;
  /// The hypothesis that last brought a track here.
  HypothesisId latest;
  /// How many other vehicles were tracked nearby, in the scan before.
  std::uint8_t neighbours = 0;
  /// Whether a track of two or more points has ever reached here.
  bool ends_a_track = false;
  /// How often a knowledge source has broken an association to make one into here.
  std::uint16_t reassignments = 0;
};

class Tracks {
 public:
  Tracks(const Domain& domain, Measurements& measurements)
      : domain_(domain), measurements_(measurements), once_assigned_(2 * domain.range(1)) {}

  const TrackNode& operator[](TrackNodeId id) const { return nodes_[id]; }
  std::uint32_t size() const { return nodes_.size(); }
  /// Each track node that was assigned its measurement or lost it, in order.
  const Pool<TrackNodeId>& changes() const { return changes_; }
  /// The measurements that are or were assigned, which in clutter are few.
  const PlaceIndex<MeasurementId>& once_assigned() const { return once_assigned_; }
  /// In rising frames, the assigned nodes whose tracks have no point for Domain::longest_gap() frames after
  /// them, or before them. So they include the tracks' last and first nodes. Only these may border a longer
  /// gap.
  using Borders = std::vector<std::pair<Frame, TrackNodeId>>;
  const Borders& gap_starts() const { return gap_starts_; }
  const Borders& gap_ends() const { return gap_ends_; }
  /// The latest frame that has any track node.
  Frame last_frame() const { return last_frame_; }
  /// The most frames that there have been from the first point of a confirmed pair to its second.
  Frame widest_pair() const { return widest_pair_; }

  const AssociationSlot& slot_of(const TrackNode& node) const { return slots_[node.slot]; }
  /// Null if no track node of the kind is at the measurement.
  const AssociationSlot* slot_at(MeasurementId measurement, Kind kind) const {
    const Handle<AssociationSlot> id = find_slot(measurement, kind);
    return exists(id) ? &slots_[id] : nullptr;
  }

  /// Calls `visit(slot)` for each kind that has a track node at the measurement.
  template <class Visit>
  void each_slot(MeasurementId measurement, Visit&& visit) const {
    for (Handle<AssociationSlot> id = measurements_[measurement].slots; exists(id);
         id = slots_[id].next_at_measurement)
      visit(slots_[id]);
  }

  /// Calls `visit(id, node)` for the assigned track or, if there is none, for each tentative one that stands.
  template <class Visit>
  void standing(const AssociationSlot& slot, Visit&& visit) const {
    if (exists(slot.assigned)) return visit(slot.assigned, nodes_[slot.assigned]);
    for (TrackNodeId id = slot.tentative; exists(id); id = nodes_[id].next_tentative) {
      if (stands(id)) visit(id, nodes_[id]);
    }
  }
  /// The same for all the kinds at a measurement.
  template <class Visit>
  void standing(MeasurementId measurement, Visit&& visit) const {
    each_slot(measurement, [&](const AssociationSlot& slot) { standing(slot, visit); });
  }

  /// Whether the track that ends at the node is assigned, or is tentative and still possible.
  bool stands(TrackNodeId id) const {
    const TrackNode& node = nodes_[id];
    return node.is_assigned || (!node.established() && is_possible(node));
  }
  bool is_free(const TrackNode& node) const { return !exists(slot_of(node).assigned); }
  /// Whether more signals support the measurement now than when the node was made.
  bool is_superseded(const TrackNode& node) const {
    return node.detection.signals < slot_of(node).detection.signals;
  }
  /// The track node that takes `prefix`, which may be none, to the measurement on at least so many signals,
  /// if there is one.
  TrackNodeId find(TrackNodeId prefix, Kind kind, MeasurementId measurement, SignalCount signals) const;
  /// The first frame within the horizon.
  Frame floor() const { return floor_; }
  /// None if the node has no parent within the horizon.
  TrackNodeId parent_of(const TrackNode& node) const {
    return node.parent_frame >= floor_ ? node.parent : TrackNodeId();
  }
  TrackNodeId parent_of(TrackNodeId id) const { return parent_of(nodes_[id]); }
  const TrackNode* before(const TrackNode& node) const {
    return node.parent_frame >= floor_ ? &nodes_[node.parent] : nullptr;
  }
  /// Whether all of the node's track is here, and within the horizon.
  bool has_start(const TrackNode& node) const { return node.is_whole && node.first_frame >= floor_; }
  /// Whether the track comes to the node from beyond the horizon, or was handed over there.
  bool is_anchor(const TrackNode& node) const { return node.length > 1 && node.parent_frame < floor_; }
  /// The track's first node within the horizon.
  TrackNodeId earliest_of(TrackNodeId id) const;
  /// The node's state, with the reports that its measurement has gained since the node was made.
  TrackState current(const TrackNode& node) const;
  /// The second node of a track of two or more.
  TrackNodeId second_of(TrackNodeId last) const {
    return nodes_[last].length == 2 ? last : nodes_[last].second;
  }
  /// The last node of the established track that a node is on, or else the node itself.
  TrackNodeId head_of(TrackNodeId id) const;

  /// Adds the track node that takes `prefix`, which may be none, to the measurement. Nothing is assigned to
  /// it yet.
  TrackNodeId add(TrackNodeId prefix, Kind kind, MeasurementId measurement, const Detection& detection,
                  HypothesisId hypothesis);
  /// Adds the first node of a track that is handed over in mid-course. Its detection is that of the state.
  TrackNodeId add(const Handover& handover, Kind kind, MeasurementId measurement, HypothesisId hypothesis);
  void name(TrackNodeId last, HypothesisId hypothesis) { nodes_[last].hypothesis = hypothesis; }
  /// Notes that many tracks have been decided anew together.
  void note_revision() { revised_at_ = measurements_.size(); }
  std::uint32_t measurements_since_revision() const { return measurements_.size() - revised_at_; }
  /// Notes that a knowledge source is about to make the association into this track node.
  void count_reassignment(TrackNodeId id);
  /// Assigns to an established track all its measurements. Tracks that had any of them are cut there, and the
  /// nodes that those lose join `released`, each stretch in rising frames. Returns the track's last node that
  /// was assigned already.
  TrackNodeId reassign(TrackNodeId last, std::vector<TrackNodeId>& released);

  void retire_before(Frame floor);
  void measure(Extent& extent) const;
  void release(const Extent& extent);

  template <class Archive>
  void serialize(Archive& archive) {
    archive(nodes_, slots_, changes_, once_assigned_, gap_starts_, gap_ends_, last_frame_, widest_pair_,
            revised_at_, floor_);
  }

 private:
  Handle<AssociationSlot> find_slot(MeasurementId measurement, Kind kind) const {
    Handle<AssociationSlot> id = measurements_[measurement].slots;
    while (exists(id) && slots_[id].kind != kind) id = slots_[id].next_at_measurement;
    return id;
  }
  bool is_possible(const TrackNode& tentative) const;
  AssociationSlot new_slot(Kind kind, MeasurementId measurement, const Detection& detection) const;
  /// Enters a new node in the slot of its measurement.
  AssociationSlot& seat(TrackNodeId id, Kind kind, MeasurementId measurement, HypothesisId hypothesis);
  /// Brings gap_starts() up to date with the node.
  void note_gap_after(TrackNodeId id);
  void leave_hint(TrackNodeId from, TrackNodeId to);
  void set_assigned(TrackNodeId id, bool assigned);
  /// Cuts a track at one of its nodes. What is left before that gives up its measurements too, unless
  /// it is established or is `going_on`.
  void cut_at(TrackNodeId id, TrackNodeId going_on, std::vector<TrackNodeId>& released);

  const Domain& domain_;
  Measurements& measurements_;
  Pool<TrackNode> nodes_;
  Pool<AssociationSlot> slots_;
  Pool<TrackNodeId> changes_;
  PlaceIndex<MeasurementId> once_assigned_;
  Borders gap_starts_;
  Borders gap_ends_;
  Frame last_frame_;
  Frame widest_pair_;
  Frame floor_{1};
  std::uint32_t revised_at_ = 0;
};

}  // namespace dvmt
