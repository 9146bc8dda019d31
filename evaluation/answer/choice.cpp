#include "evaluation/answer/choice.hpp"

#include <algorithm>

#include "base/number_map.hpp"
#include "evaluation/answer/selection.hpp"

namespace dvmt {
namespace {

Evidence worth_of(std::span<const CandidatePoint> points) {
  Evidence worth;
  for (const CandidatePoint& point : points) worth += point.gain;
  return worth;
}

/// How many of the track's points the candidate cannot claim, because its own track began later.
std::size_t points_before(const OpenTrack& track, const Candidate& candidate) {
  std::size_t count = 0;
  while (count < track.points.size() && track.points[count].point.frame < candidate.first_frame) ++count;
  // What has been given cannot be cut off again.
  return count > 0 && track.points[count - 1].point.frame >= track.given_before ? count : 0;
}

/// The candidates as a Selection takes them. Its first things are the open tracks.
struct SelectionInput {
  SelectionInput(const Domain& domain, const Contest& candidates, Things window,
                 std::span<const OpenTrack> tracks)
      : things(static_cast<std::uint32_t>(tracks.size())) {
    std::size_t most_items = 0;
    for (const Candidate* candidate : candidates) most_items += candidate->in_window + 1;
    items.reserve(most_items);
    NumberMap<std::uint32_t> numbers(most_items);
    for (const Candidate* candidate : candidates) {
      add(domain, *candidate, tracks, [&](const CandidatePoint& point) {
        std::uint32_t& number = numbers[window.index_of(point) + 1];
        if (number == 0) number = ++things;
        return number - 1;
      });
      starts.push_back(static_cast<std::uint32_t>(items.size()));
    }
  }

  template <class ThingOf>
  void add(const Domain& domain, const Candidate& candidate, std::span<const OpenTrack> tracks,
           ThingOf&& thing_of) {
    if (candidate.in_window == 0) return;
    Evidence before;
    // How many of the points open a track at what they gain. Others gain by points before them.
    std::uint32_t as_offered = candidate.points.front().point.frame == candidate.first_frame ? 2 : 0;
    if (candidate.follows != 0) {
      const OpenTrack& track = tracks[candidate.follows - 1];
      const std::size_t lost = points_before(track, candidate);
      before = lost == 0 ? track.worth : worth_of(std::span(track.points).subspan(lost));
      items.push_back({before, {}, candidate.follows - 1, true});
      as_offered = 1;
    }
    for (std::uint32_t i = 0; i < candidate.in_window; ++i) {
      const CandidatePoint& point = candidate.points[i];
      const Evidence both = std::exchange(before, point.gain) + point.gain;
      items.push_back({point.gain, i < as_offered ? both : std::min(both, domain.sensor(point.sensor).pair),
                       thing_of(point)});
    }
  }

  std::vector<Selection::Item> items;
  std::vector<std::uint32_t> starts{0};
  std::uint32_t things;
};

class Choice {
 public:
  Choice(const Contest& candidates, const SelectionInput& input, Frame decided_before, ChosenTracks& tracks)
      : candidates_(candidates),
        starts_(input.starts),
        selection_(input.items, input.starts, input.things),
        decided_before_(decided_before),
        tracks_(tracks) {}

  void apply() {
    std::vector<std::uint32_t> track_of(selection_.pieces().size());
    for (std::uint32_t piece = 0; piece < track_of.size(); ++piece) track_of[piece] = take(piece);
    follow(track_of);
  }

 private:
  /// Adds a piece's decided points to its track, and returns 1 + that track's index, or 0 if it has none.
  std::uint32_t take(std::uint32_t piece) {
    const Selection::Stretch& stretch = selection_.pieces()[piece];
    if (selection_.owner_of(stretch.begin) != piece) return 0;
    const std::uint32_t index = selection_.candidate_of(stretch.begin);
    const Candidate& candidate = *candidates_[index];
    const std::size_t first = starts_[index + 1] - candidate.in_window;
    std::uint32_t number = stretch.begin < first ? candidate.follows : 0;
    bool has_grown = false;
    for (std::size_t i = std::max(first, stretch.begin); i < stretch.end; ++i) {
      const CandidatePoint& point = candidate.points[i - first];
      if (point.point.frame >= decided_before_) {
        if (number != 0) tracks_.open[number - 1].goes_on = true;
        break;
      }
      if (selection_.owner_of(i) != piece || point.fused.reports == 0) continue;
      if (number == 0) {
        tracks_.open.emplace_back();
        number = static_cast<std::uint32_t>(tracks_.open.size());
      }
      OpenTrack& track = tracks_.open[number - 1];
      if (!std::exchange(has_grown, true)) {
        split(track, points_before(track, candidate));
        track.vehicle_class = candidate.vehicle_class;
        track.points.reserve(track.points.size() + stretch.end - i);
      }
      track.points.push_back(point);
      track.worth += point.gain;
    }
    return number;
  }

  /// The first points end as a track of their own, and the others go on as a new one.
  void split(OpenTrack& track, std::size_t points) {
    if (points == 0) return;
    const std::span<const CandidatePoint> rest = std::span(track.points).subspan(points);
    OpenTrack first = std::exchange(track, {track.vehicle_class, worth_of(rest), {rest.begin(), rest.end()}});
    first.points.resize(points);
    if (first.number != 0 || worth_of(first.points) >= Selection::least_worth)
      tracks_.ended.push_back(std::move(first));
  }

  /// A candidate follows the track that has its last decided point, unless a piece of its own passes there.
  void follow(std::span<const std::uint32_t> track_of) {
    std::vector<std::size_t> decided_ends(candidates_.size());
    for (std::size_t number = 0; number < candidates_.size(); ++number) {
      Candidate& candidate = *candidates_[number];
      const std::size_t first = starts_[number + 1] - candidate.in_window;
      std::size_t& end = decided_ends[number] = starts_[number + 1];
      while (end > first && candidate.points[end - first - 1].point.frame >= decided_before_) --end;
      for (std::size_t i = end; i-- > first;) {
        const std::uint32_t owner = selection_.owner_of(i);
        if (owner == Selection::none || track_of[owner] == 0) continue;
        candidate.follows = track_of[owner];
        break;
      }
    }
    for (std::uint32_t piece = 0; piece < track_of.size(); ++piece) {
      const Selection::Stretch& stretch = selection_.pieces()[piece];
      const std::uint32_t number = selection_.candidate_of(stretch.begin);
      if (track_of[piece] != 0 && stretch.begin < decided_ends[number] && decided_ends[number] <= stretch.end)
        candidates_[number]->follows = track_of[piece];
    }
  }

  const Contest& candidates_;
  std::span<const std::uint32_t> starts_;
  const Selection selection_;
  Frame decided_before_;
  ChosenTracks& tracks_;
};

}  // namespace

void choose_pieces(const Domain& domain, const Contest& candidates, Things things, Frame decided_before,
                   ChosenTracks& tracks) {
  for (OpenTrack& track : tracks.open) track.goes_on = false;
  const SelectionInput input(domain, candidates, things, tracks.open);
  Choice(candidates, input, decided_before, tracks).apply();
}

void end_tracks(const Contest& candidates, Frame last_point_before, ChosenTracks& tracks) {
  std::vector<std::uint32_t> new_numbers{0};
  for (OpenTrack& track : std::exchange(tracks.open, {})) {
    const bool ends = !track.goes_on && track.points.back().point.frame < last_point_before;
    (ends ? tracks.ended : tracks.open).push_back(std::move(track));
    new_numbers.push_back(ends ? 0 : static_cast<std::uint32_t>(tracks.open.size()));
  }
  for (Candidate* candidate : candidates) candidate->follows = new_numbers[candidate->follows];
}

}  // namespace dvmt
