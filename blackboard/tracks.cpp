#include "blackboard/tracks.hpp"

namespace dvmt {
namespace {

void set_border(Tracks::Borders& borders, std::pair<Frame, TrackNodeId> border, bool present) {
  const auto at = std::lower_bound(borders.begin(), borders.end(), border);
  if (present) {
    borders.insert(at, border);
  } else {
    borders.erase(at);
  }
}

}  // namespace

bool Tracks::is_possible(const TrackNode& tentative) const {
  const TrackNode* node = &tentative;
  if (!has_start(*node)) return false;
  while (node != nullptr && is_free(*node) && !is_superseded(*node)) node = before(*node);
  return node == nullptr;
}

TrackNodeId Tracks::find(TrackNodeId prefix, Kind kind, MeasurementId measurement,
                         SignalCount signals) const {
  const auto fits = [&](const TrackNode& node) {
    return node.measurement == measurement && (exists(prefix) || node.length == 1) &&
           node.detection.signals >= signals;
  };
  TrackNodeId id;
  if (exists(prefix)) {
    for (id = nodes_[prefix].first_child; exists(id) && !fits(nodes_[id]);) id = nodes_[id].next_sibling;
  } else if (const AssociationSlot* slot = slot_at(measurement, kind)) {
    for (id = slot->tentative; exists(id) && !fits(nodes_[id]);) id = nodes_[id].next_tentative;
  }
  return id;
}

TrackNodeId Tracks::head_of(TrackNodeId id) const {
  while (exists(nodes_[id].successor)) id = nodes_[id].successor;
  return id;
}

TrackNodeId Tracks::earliest_of(TrackNodeId id) const {
  if (has_start(nodes_[id])) return nodes_[id].first;
  while (exists(parent_of(id))) id = nodes_[id].parent;
  return id;
}

TrackState Tracks::current(const TrackNode& node) const {
  TrackState state = static_cast<const TrackState&>(node);
  state.reports = measurements_[node.measurement].reports;
  if (state.reports > node.reports)
    state.motion = MotionModel::refine(node.motion, measurements_.later_fix(node.measurement, node.reports));
  return state;
}

AssociationSlot Tracks::new_slot(Kind kind, MeasurementId measurement, const Detection& detection) const {
  AssociationSlot slot{kind, measurements_[measurement].slots, detection};
  int vehicles = 0;
  const Frame scan_before = detection.point.frame - Frame(domain_.sensor(detection.sensor).period);
  once_assigned_.near({scan_before, detection.point.place}, domain_.neighbourhood(detection.sensor),
                      [&](MeasurementId, std::int64_t) { ++vehicles; });
  // One of them may well be this very vehicle.
  slot.neighbours = static_cast<std::uint8_t>(std::clamp(vehicles - 1, 0, UINT8_MAX));
  return slot;
}

TrackNodeId Tracks::add(TrackNodeId prefix, Kind kind, MeasurementId measurement, const Detection& detection,
                        HypothesisId hypothesis) {
  const PositionFix fix = measurements_.fix(measurement);
  const auto extended = [&](const TrackNode& last) {
    return measurements_[last.measurement].reports > last.reports
               ? extend_track(domain_, before(last), current(last), detection, fix)
               : extend_track(domain_, before(last), last, detection, fix);
  };
  const TrackNodeId id =
      nodes_.add({exists(prefix) ? extended(nodes_[prefix])
                                 : start_track(domain_, detection, fix, domain_.grammar().signals_of(kind)),
                  exists(prefix) ? nodes_[prefix].kind : kind});
  TrackNode& node = nodes_[id];
  AssociationSlot& slot = seat(id, kind, measurement, hypothesis);
  if (!node.established()) node.next_tentative = std::exchange(slot.tentative, id);
  if (!exists(prefix)) {
    node.evidence_added = static_cast<std::int32_t>(node.evidence.value);
    node.origin = origin_of(measurements_[measurement].point, measurements_[measurement].sensor);
    return id;
  }

  TrackNode& parent = nodes_[prefix];
  slot.ends_a_track = true;
  node.parent = prefix;
  node.parent_frame = parent.frame();
  node.evidence_added = static_cast<std::int32_t>((node.evidence - parent.evidence).value);
  node.origin = parent.origin;
  node.is_whole = parent.is_whole;
  node.first = parent.first;
  node.second = parent.length == 2 ? prefix : parent.second;
  node.next_sibling = std::exchange(parent.first_child, id);
  if (node.length == 2 && node.confirmed())
    widest_pair_ = std::max(widest_pair_, node.frame() - parent.frame());
  if (node.established()) leave_hint(prefix, id);
  if (node.established() && node.length == 3 && has_start(node)) leave_hint(parent.parent, prefix);
  return id;
}

TrackNodeId Tracks::add(const Handover& handover, Kind kind, MeasurementId measurement,
                        HypothesisId hypothesis) {
  const TrackNodeId id = nodes_.add({handover.state, kind});
  TrackNode& node = nodes_[id];
  node.evidence_added = static_cast<std::int32_t>(handover.gain.value);
  node.origin = handover.origin;
  node.is_whole = false;
  AssociationSlot& slot = seat(id, kind, measurement, hypothesis);
  node.next_tentative = std::exchange(slot.tentative, id);
  slot.ends_a_track = true;
  return id;
}

AssociationSlot& Tracks::seat(TrackNodeId id, Kind kind, MeasurementId measurement, HypothesisId hypothesis) {
  TrackNode& node = nodes_[id];
  node.measurement = measurement;
  node.hypothesis = hypothesis;
  node.first = id;
  last_frame_ = std::max(last_frame_, node.frame());

  node.slot = find_slot(measurement, kind);
  if (!exists(node.slot))
    node.slot = measurements_[measurement].slots = slots_.add(new_slot(kind, measurement, node.detection));
  AssociationSlot& slot = slots_[node.slot];
  if (node.detection.signals > slot.detection.signals) slot.detection = node.detection;
  slot.latest = hypothesis;
  return slot;
}

void Tracks::leave_hint(TrackNodeId from, TrackNodeId to) {
  nodes_[from].hinted_child = to;
  slots_[nodes_[from].slot].hint = from;
}

void Tracks::count_reassignment(TrackNodeId id) {
  const TrackNode& node = nodes_[id];
  if (!exists(parent_of(node))) return;
  AssociationSlot& slot = slots_[node.slot];
  const TrackNodeId tail = nodes_[node.parent].successor;
  const bool renews = exists(tail) && tail == slot.assigned;
  if (!renews && (exists(tail) || exists(slot.assigned))) ++slot.reassignments;
}

TrackNodeId Tracks::reassign(TrackNodeId last, std::vector<TrackNodeId>& released) {
  // Chaining the nodes forward now lets the second loop walk them in order.
  TrackNodeId first = last;
  TrackNodeId kept = last;
  for (TrackNodeId later; exists(kept) && !nodes_[kept].is_assigned; later = kept, kept = parent_of(kept)) {
    nodes_[kept].successor = later;
    first = kept;
  }
  if (kept == last) return kept;
  if (exists(kept)) {
    if (exists(nodes_[kept].successor)) cut_at(nodes_[kept].successor, kept, released);
    nodes_[kept].successor = first;
    note_gap_after(kept);
  }
  for (TrackNodeId id = first; exists(id); id = nodes_[id].successor) {
    if (const TrackNodeId rival = slot_of(nodes_[id]).assigned; exists(rival)) cut_at(rival, {}, released);
    set_assigned(id, true);
  }
  return kept;
}

void Tracks::cut_at(TrackNodeId id, TrackNodeId going_on, std::vector<TrackNodeId>& released) {
  const TrackNodeId parent = parent_of(id);
  if (exists(parent) && (parent == going_on || nodes_[parent].established())) {
    nodes_[parent].successor = {};
    note_gap_after(parent);
  } else {
    id = earliest_of(id);
  }
  for (; exists(id); id = std::exchange(nodes_[id].successor, {})) {
    set_assigned(id, false);
    released.push_back(id);
    // A released stretch stays in one piece.
    if (exists(nodes_[id].successor)) leave_hint(id, nodes_[id].successor);
  }
}

void Tracks::set_assigned(TrackNodeId id, bool assigned) {
  TrackNode& node = nodes_[id];
  Measurement& measurement = measurements_[node.measurement];
  node.is_assigned = assigned;
  slots_[node.slot].assigned = assigned ? id : TrackNodeId();
  if (!std::exchange(measurement.once_assigned, true))
    once_assigned_.add(measurement.point, node.measurement);
  changes_.add(id);
  note_gap_after(id);
  const bool ends_gap = exists(node.parent) ? (node.frame() - node.parent_frame).value > domain_.longest_gap()
                                            : node.length == 1;
  if (ends_gap && domain_.longest_bridge() > domain_.longest_gap())
    set_border(gap_ends_, {node.frame(), id}, assigned);
}

void Tracks::note_gap_after(TrackNodeId id) {
  if (domain_.longest_bridge() == domain_.longest_gap()) return;
  TrackNode& node = nodes_[id];
  const bool starts_gap =
      node.is_assigned && (!exists(node.successor) ||
                           (nodes_[node.successor].frame() - node.frame()).value > domain_.longest_gap());
  if (std::exchange(node.starts_gap, starts_gap) != starts_gap)
    set_border(gap_starts_, {node.frame(), id}, starts_gap);
}

void Tracks::retire_before(Frame floor) {
  floor_ = floor;
  once_assigned_.release_before(floor);
  for (Borders* borders : {&gap_starts_, &gap_ends_})
    borders->erase(borders->begin(),
                   std::ranges::lower_bound(*borders, floor, {}, &Borders::value_type::first));
}

void Tracks::measure(Extent& extent) const {
  extent.track_nodes = nodes_.next();
  extent.slots = slots_.next();
  extent.changes = changes_.next();
}

void Tracks::release(const Extent& extent) {
  nodes_.release_before(extent.track_nodes);
  slots_.release_before(extent.slots);
  changes_.release_before(extent.changes);
}

}  // namespace dvmt
