#include "knowledge_sources/support.hpp"

#include <limits>

namespace dvmt {
namespace {

struct FoundPart {
  HypothesisId hypothesis;
  SiteId site;
  Belief belief;
  SignalCount signals = 0;
};

FoundPart part_at(const DataBlackboard& board, Kind kind, SiteId site) {
  FoundPart part;
  if (!is_track(kind.level)) {
    const HypothesisId id = board.location(site, kind);
    if (exists(id)) part = {id, site, board[id].belief, board[id].signals};
    return part;
  }
  const Tracks& tracks = board.tracks();
  const Berth* berth = tracks.berth_at(site, kind);
  if (berth == nullptr) return part;
  const auto offer = [&](const Step& track) {
    if (track.confirmed()) part = {track.hypothesis, site, berth->sighting.belief, berth->sighting.signals};
  };
  tracks.standing(*berth, [&](StepId, const Step& step) {
    if (step.confirmed()) return offer(step);
    // The first points of a track are supported by what came of them.
    for (StepId id = step.first_child; exists(id); id = tracks[id].next_sibling) {
      if (tracks.stands(id)) offer(tracks[id]);
    }
    if (step.holds && !exists(part.hypothesis)) offer(tracks[tracks.head_of(step.successor)]);
  });
  return part;
}

Place shifted(Place place, Place plus, Place minus) {
  if (plus == minus) return place;
  const auto along = [](double at, double more, double less) { return nearest_coordinate(at + more - less); };
  return {along(place.x, plus.x, minus.x), along(place.y, plus.y, minus.y)};
}

/// The nearest part within the sensors' error of a point, at any site but `other_than`.
FoundPart part_near(const DataBlackboard& board, Kind kind, Point point, SiteId other_than) {
  FoundPart nearest;
  std::int64_t least = std::numeric_limits<std::int64_t>::max();
  board.sites().index().near(point, board.domain().widest_slack(), [&](SiteId site, std::int64_t distance) {
    if (site == other_than || distance >= least) return;
    const FoundPart part = part_at(board, kind, site);
    if (!exists(part.hypothesis)) return;
    nearest = part;
    least = distance;
  });
  return nearest;
}

}  // namespace

std::optional<DraftPoint> supported_point(const DataBlackboard& board, Level level, SiteId site,
                                          const Whole& whole, std::size_t role,
                                          std::vector<HypothesisId>* used) {
  const Point point = board.sites()[site].point;
  const Place own_offset = whole.parts[role].offset;
  std::int64_t beliefs = 0;
  std::int64_t signals = 0;
  std::size_t found = 0;
  // The whole is placed by its first part, so that it is the same whichever part was the stimulus.
  SiteId anchor = site;
  for (const Part& part : whole.parts) {
    const Kind kind{level, part.class_id};
    const FoundPart there =
        part.offset == own_offset
            ? part_at(board, kind, site)
            : part_near(board, kind, {point.frame, shifted(point.place, part.offset, own_offset)}, site);
    if (!exists(there.hypothesis)) {
      if (is_pattern(level_above(level))) return std::nullopt;
      continue;
    }
    if (&part == &whole.parts.front()) anchor = there.site;
    if (used != nullptr) used->push_back(there.hypothesis);
    beliefs += there.belief.value;
    signals += there.signals;
    ++found;
  }
  if (found == 0) return std::nullopt;
  const Site& first = board.sites()[anchor];
  const Place offset = whole.parts.front().offset;
  const Sighting sighting{
      {point.frame, shifted(first.point.place, {}, offset)},
      offset == Place{} ? first.sensor : first.sensor.displaced(),
      synthesized_belief(beliefs, found, whole.parts.size()),
      static_cast<SignalCount>(std::min<std::int64_t>(signals, std::numeric_limits<SignalCount>::max()))};
  return DraftPoint{sighting, offset == Place{} ? anchor : SiteId()};
}

SiteId existing_site(const DataBlackboard& board, const DraftPoint& point) {
  return exists(point.site) ? point.site : board.sites().find(point.sighting.point, point.sighting.sensor);
}

}  // namespace dvmt
