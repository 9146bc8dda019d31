#include "knowledge_sources/association/revision.hpp"

#include <algorithm>
#include <cmath>

#include "knowledge_sources/association/association.hpp"
#include "tracking/hypothesis_tree.hpp"

namespace dvmt {
namespace {

int period_at(const DataBlackboard& board, const TrackNode& node) {
  return board.domain().sensor(node.detection.sensor).period;
}

/// The slots of a kind near a point, the nearest first.
std::vector<std::pair<std::int64_t, MeasurementId>> slots_near(const DataBlackboard& board, Kind kind,
                                                               Point point, double radius, std::size_t most) {
  std::vector<std::pair<std::int64_t, MeasurementId>> found;
  board.measurements().index().near(point, radius, [&](MeasurementId id, std::int64_t distance) {
    if (board.tracks().slot_at(id, kind) != nullptr) found.emplace_back(distance, id);
  });
  std::ranges::sort(found);
  found.resize(std::min(found.size(), most));
  return found;
}

/// How far a revision reaches: in scans, in one scan's ranges, and in measurements of a frame.
struct Scope {
  int scans;
  double ranges;
  std::size_t measurements;
};

/// A row of tracks that has slipped loses only at its ends, so it takes many frames to tell.
Scope scope_of(Doubt doubt) {
  return doubt == Doubt::queue ? Scope{16, 6, 32} : Scope{7, 1, 8};
}

/// How much worse other points may fit, and still put a track in doubt.
constexpr Evidence rival_margin = nats(3);

/// Asks whether other triples of measurements fit about as well as a track's first three.
class Rivals {
 public:
  Rivals(const DataBlackboard& board, const TrackNode& third)
      : board_(board),
        domain_(board.domain()),
        third_(third),
        second_(board.tracks()[third.parent]),
        first_(board.tracks()[second_.parent]) {}

  Doubt doubt() const {
    // Two or three vehicles are sorted out by the search for one association.
    if (around(second_, 4).size() < 4 || !has_rival()) return Doubt::none;
    const bool in_line = is_in_line(first_) && is_in_line(second_) && is_in_line(third_);
    return in_line || is_unsettled() ? Doubt::queue : Doubt::local;
  }

 private:
  std::vector<std::pair<std::int64_t, MeasurementId>> near(const TrackNode& node, Frame frame) const {
    return slots_near(board_, node.kind, {frame, node.place()},
                      domain_.range(std::abs((frame - node.frame()).value)), 8);
  }

  bool fits_as_well(MeasurementId from, const TrackNode& through, MeasurementId to) const {
    const Measurements& measurements = board_.measurements();
    const TrackState start = start_track(domain_, board_.tracks().slot_at(from, third_.kind)->detection,
                                         measurements.fix(from), third_.emitted);
    const TrackState pair =
        extend_track(domain_, nullptr, start, through.detection, measurements.fix(through.measurement));
    const Detection& detection = board_.tracks().slot_at(to, third_.kind)->detection;
    return may_follow(domain_, &start, pair, detection) &&
           extend_track(domain_, &start, pair, detection, measurements.fix(to)).evidence + rival_margin >
               third_.evidence;
  }

  bool has_rival() const {
    const auto later = near(second_, third_.frame());
    for (const auto& [distance, from] : near(second_, first_.frame())) {
      for (const auto& [further, to] : later) {
        if (from != first_.measurement && to != third_.measurement && fits_as_well(from, second_, to))
          return true;
      }
    }
    return std::ranges::any_of(
        near(first_, first_.frame() - Frame(period_at(board_, first_))), [&](const auto& found) {
          return exists(board_.tracks().slot_at(found.second, third_.kind)->assigned) &&
                 fits_as_well(found.second, first_, second_.measurement);
        });
  }

  std::vector<std::pair<std::int64_t, MeasurementId>> around(const TrackNode& node, std::size_t most) const {
    return slots_near(board_, node.kind, node.detection.point, 3 * domain_.range(period_at(board_, node)),
                      most);
  }

  /// Whether most of the tracks around are short, as they are when sensing begins, or when a row has slipped.
  bool is_unsettled() const {
    constexpr int short_track = 6;
    int balance = 0;
    for (const auto& [distance, id] : around(second_, 24)) {
      const TrackNodeId assigned = board_.tracks().slot_at(id, second_.kind)->assigned;
      if (exists(assigned)) balance += board_.tracks()[assigned].length <= short_track ? 1 : -1;
    }
    return balance > 1;
  }

  /// Whether at least two other measurements of the node's frame lie on the track's line.
  bool is_in_line(const TrackNode& node) const {
    const Vector2 course = offset_between(first_.place(), third_.place());
    const double width = domain_.gate(node.detection.sensor, node.detection.sensor) / 2 + 1;
    return std::ranges::count_if(around(node, 24), [&](const auto& found) {
             const Vector2 offset =
                 offset_between(node.place(), board_.measurements()[found.second].point.place);
             const double across = offset.x * course.y - offset.y * course.x;
             return across * across <= width * width * dot(course, course);
           }) > 2;
  }

  const DataBlackboard& board_;
  const Domain& domain_;
  const TrackNode& third_;
  const TrackNode& second_;
  const TrackNode& first_;
};

Doubt doubt_about(const DataBlackboard& board, const TrackNode& head) {
  // When it had three points, the other signals of its last frame may not have come yet. So four count too.
  if (!head.is_assigned || exists(head.successor) || head.length > 4 || !board.tracks().has_start(head))
    return Doubt::none;
  return Rivals(board, head.length == 4 ? board.tracks()[head.parent] : head).doubt();
}

/// A wide revision of many points waits for new measurements in proportion, which bounds the cost for each.
bool can_afford_wide_revision(const DataBlackboard& board, const TrackNode& centre) {
  constexpr std::int64_t free_points = 150;
  constexpr std::int64_t points_per_measurement = 3;
  const Scope scope = scope_of(Doubt::queue);
  const int period = period_at(board, centre);
  const TrackNode* before = board.tracks().before(centre);
  const Point earlier = (before != nullptr ? *before : centre).detection.point;
  const std::int64_t points =
      std::min(scope.scans, ((centre.frame() - board.floor()).value + 1) / period) *
      std::ssize(slots_near(board, centre.kind, earlier, scope.ranges * board.domain().range(period),
                            scope.measurements));
  return points <= free_points + points_per_measurement * board.tracks().measurements_since_revision();
}

/// The last few frames around a place, as the hypothesis trees take them.
class Window {
 public:
  Window(const DataBlackboard& board, const TrackNode& centre, Scope scope)
      : board_(board), tracks_(board.tracks()), kind_(centre.kind) {
    const int period = period_at(board, centre);
    frames_ = {tracks_.last_frame() - Frame(scope.scans * period - 1), tracks_.last_frame()};
    if (!frames_.contains(centre.frame())) return;
    const std::size_t most = scope.measurements;
    double radius = scope.ranges * board.domain().range(period);
    if (const auto near = slots_near(board, kind_, centre.detection.point, radius, most); near.size() == most)
      radius = std::sqrt(static_cast<double>(near.back().first));
    for (Frame frame = frames_.first; frame <= frames_.last; ++frame) {
      for (const auto& [distance, id] : slots_near(board, kind_, {frame, centre.place()}, radius, 2 * most))
        include(id);
    }
    std::ranges::sort(firsts_);
    firsts_.erase(std::ranges::unique(firsts_).begin(), firsts_.end());
    for (const TrackNodeId first : firsts_) {
      for (TrackNodeId id = first; exists(id); id = tracks_[id].successor)
        members_.emplace_back(tracks_[id].frame(), tracks_[id].measurement);
    }
    std::ranges::sort(members_);
  }

  void revise(Drafts& drafts) const {
    const SignalCount emitted = board_.domain().grammar().signals_of(kind_);
    std::vector<WindowPoint> points;
    points.reserve(members_.size());
    for (const auto& [frame, id] : members_) {
      const AssociationSlot& slot = *tracks_.slot_at(id, kind_);
      const Evidence crowding = crowding_at(board_, slot);
      points.push_back(
          {slot.detection, board_.measurements().fix(id), crowding, worth_alone(board_, slot, crowding)});
    }
    std::vector<TrackNodeId> stem_nodes;
    std::vector<Stem> stems;
    std::vector<WindowTrack> present;
    for (const TrackNodeId first : firsts_) {
      WindowTrack& track = present.emplace_back();
      for (TrackNodeId id = first; exists(id); id = tracks_[id].successor) {
        const auto member =
            std::ranges::lower_bound(members_, std::pair(tracks_[id].frame(), tracks_[id].measurement));
        track.points.push_back(static_cast<int>(member - members_.begin()));
      }
      const TrackNode* stem = tracks_.before(tracks_[first]);
      if (stem == nullptr) continue;
      track.stem = static_cast<int>(stems.size());
      stem_nodes.push_back(tracks_[first].parent);
      stems.push_back(
          {tracks_.current(*stem), tracks_.before(*stem), worth_if_ended(board_, *stem) - stem->evidence});
    }

    for (const WindowTrack& track : better_tracks(board_.domain(), points, stems, present, emitted)) {
      drafts.start(kind_, track.stem < 0 ? TrackNodeId() : stem_nodes[track.stem]);
      if (track.stem >= 0) drafts.support(tracks_[stem_nodes[track.stem]].hypothesis);
      for (const int point : track.points) {
        drafts.add({points[point].detection, members_[point].second});
        drafts.support(tracks_.slot_at(members_[point].second, kind_)->latest);
      }
    }
  }

 private:
  /// A free measurement comes in by itself, and an assigned one with all that its track has in these frames.
  void include(MeasurementId measurement) {
    TrackNodeId id = tracks_.slot_at(measurement, kind_)->assigned;
    if (!exists(id)) {
      members_.emplace_back(board_.measurements()[measurement].point.frame, measurement);
      return;
    }
    while (exists(tracks_.parent_of(id)) && tracks_[id].parent_frame >= frames_.first)
      id = tracks_[id].parent;
    // An anchor is final, and so is the stem of what follows.
    if (tracks_.is_anchor(tracks_[id])) id = tracks_[id].successor;
    if (exists(id)) firsts_.push_back(id);
  }

  const DataBlackboard& board_;
  const Tracks& tracks_;
  Kind kind_;
  FrameSpan frames_;
  /// Rising.
  std::vector<std::pair<Frame, MeasurementId>> members_;
  /// Each assigned track's first node in the frames.
  std::vector<TrackNodeId> firsts_;
};

}  // namespace

Doubt call_for_revision(const DataBlackboard& board, TrackNodeId last) {
  const Tracks& tracks = board.tracks();
  const TrackNode& node = tracks[last];
  const Doubt doubt = doubt_about(board, node);
  if (doubt == Doubt::none) return doubt;
  const Scope scope = scope_of(doubt);
  const double radius = scope.ranges / 2 * board.domain().range(period_at(board, node));
  for (const auto& [distance, id] :
       slots_near(board, node.kind, node.detection.point, radius, scope.measurements / 2)) {
    const TrackNodeId other = tracks.slot_at(id, node.kind)->assigned;
    if (exists(other) && other < last && doubt_about(board, tracks[other]) >= doubt) return Doubt::none;
  }
  return doubt;
}

void revise(const DataBlackboard& board, TrackNodeId around, Doubt doubt, Drafts& drafts) {
  const TrackNode& centre = board.tracks()[around];
  const bool wide = doubt == Doubt::queue && can_afford_wide_revision(board, centre);
  Window(board, centre, scope_of(wide ? Doubt::queue : Doubt::local)).revise(drafts);
  if (wide) drafts.start(centre.kind, {}, Claim::none);
}

}  // namespace dvmt
