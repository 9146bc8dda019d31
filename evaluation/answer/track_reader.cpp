#include "evaluation/answer/track_reader.hpp"

#include <algorithm>

namespace dvmt {

void TrackReader::open(const DataBlackboard& board, Moment moment) {
  board_ = &board;
  moment_ = moment;
  const Tracks& tracks = board.tracks();
  changed_.clear();
  first_changed_ = board.domain().world().frames;
  for (Handle<TrackNodeId> change(moment.changes + 1); change < tracks.changes().next(); ++change) {
    changed_.push_back(tracks.changes()[change]);
    first_changed_ = std::min(first_changed_, tracks[changed_.back()].frame());
  }
  // Two changes of one node undo each other.
  std::ranges::sort(changed_);
  std::size_t kept = 0;
  for (const TrackNodeId id : changed_) {
    if (kept > 0 && changed_[kept - 1] == id) {
      --kept;
    } else {
      changed_[kept++] = id;
    }
  }
  changed_.resize(kept);
}

Frame TrackReader::first_needed(Frame next) const {
  return std::min(first_changed_,
                  next - std::min(board_->tracks().widest_pair(), Frame(board_->domain().longest_gap())));
}

bool TrackReader::was_assigned(TrackNodeId id) const {
  return board_->tracks()[id].is_assigned != std::ranges::binary_search(changed_, id);
}

bool TrackReader::was_free(MeasurementId measurement) const {
  const Tracks& tracks = board_->tracks();
  const auto held_it = [&](TrackNodeId id) {
    return exists(id) && tracks[id].measurement == measurement && tracks[id].kind.level == Level::vt &&
           was_assigned(id);
  };
  bool held = std::ranges::any_of(changed_, held_it);
  tracks.each_slot(measurement, [&](const AssociationSlot& slot) { held = held || held_it(slot.assigned); });
  return !held;
}

void TrackReader::find_nodes(MeasurementId measurement, Frame earliest) {
  const Tracks& tracks = board_->tracks();
  tracks.each_slot(measurement, [&](const AssociationSlot& slot) {
    if (slot.kind.level != Level::vt) return;
    if (exists(slot.assigned) && !std::ranges::binary_search(changed_, slot.assigned))
      return assigned_.push_back(slot.assigned);
    for (TrackNodeId id = slot.tentative; exists(id); id = tracks[id].next_tentative) {
      const TrackNode& node = tracks[id];
      if (id.value <= moment_.track_nodes && node.confirmed() && !node.established() &&
          node.parent_frame >= earliest && was_free(measurement) && was_free(tracks[node.parent].measurement))
        pairs_.push_back(id);
    }
  });
}

void TrackReader::put_runs(FrameSpan frames, ByteWriter& out) {
  const Tracks& tracks = board_->tracks();
  const PlaceIndex<MeasurementId>& index = board_->measurements().index();
  const Frame earliest = std::max(Frame(1), frames.first - Frame(board_->domain().longest_gap()));
  assigned_.clear();
  pairs_.clear();
  for (Frame frame = frames.first; frame <= std::min(frames.last, index.last_frame()); ++frame)
    index.each_in(frame, [&](MeasurementId measurement) { find_nodes(measurement, earliest); });
  for (const TrackNodeId id : changed_) {
    const TrackNode& node = tracks[id];
    if (!node.is_assigned && node.kind.level == Level::vt && frames.first <= node.frame() &&
        node.frame() <= frames.last)
      assigned_.push_back(id);
  }

  // A node is made after its parent.
  std::ranges::sort(assigned_);
  next_.assign(assigned_.size(), 0);
  starts_.clear();
  for (std::uint32_t i = 0; i < assigned_.size(); ++i) {
    const TrackNodeId parent = tracks[assigned_[i]].parent;
    const auto at = std::lower_bound(assigned_.begin(), assigned_.begin() + i, parent) - assigned_.begin();
    if (assigned_[at] == parent && next_[at] == 0) {
      next_[at] = i;
    } else {
      starts_.push_back(i);
    }
  }
  for (const std::uint32_t start : starts_) {
    add_point(assigned_[start]);
    for (std::uint32_t i = next_[start]; i != 0; i = next_[i]) add_point(assigned_[i]);
    end_run(out);
  }
  std::ranges::sort(pairs_);
  for (const TrackNodeId id : pairs_) {
    add_point(tracks[id].parent);
    add_point(id);
    end_run(out);
  }
}

void TrackReader::add_point(TrackNodeId id) {
  const TrackNode& node = board_->tracks()[id];
  if (run_.points.empty()) {
    run_.parent = node.parent;
    run_.vehicle_class = node.kind.class_id;
    run_.first_frame = node.first_frame;
    run_.origin = node.origin;
  }
  run_.last = id;
  const Measurements& measurements = board_->measurements();
  run_.points.push_back({node.detection.point, node.detection.sensor, node.gain(),
                         measurements[node.measurement].reports > 1
                             ? measurements.fix(node.measurement, moment_.reports)
                             : PositionFix()});
}

void TrackReader::end_run(ByteWriter& out) {
  put(out, run_);
  run_.points.clear();
}

}  // namespace dvmt
