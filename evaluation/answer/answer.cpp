#include "evaluation/answer/answer.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <tuple>

#include "tracking/smoothing.hpp"

namespace dvmt {
namespace {

/// A long track is given in parts of at least so many points. Each part is smoothed with a margin of points
/// on either side, beyond which a point has next to no effect.
constexpr std::size_t shortest_part = 48;
constexpr std::size_t smoothing_margin = 16;

Evidence worth_of(std::span<const CandidatePoint> points) {
  Evidence worth;
  for (const CandidatePoint& point : points) worth += point.gain;
  return worth;
}

}  // namespace

AnswerChooser::AnswerChooser(const Environment& environment, const Domain& domain)
    : domain_(domain),
      look_ahead_(std::max(2 * environment.planner.horizon.value_or(Frame()).value / 3, 8)),
      // A node cannot join a point to one that it has retired.
      longest_wait_(std::min(Frame(domain.longest_bridge()),
                             environment.planner.horizon.value_or(environment.world.frames))),
      candidates_(domain, longest_wait_) {}

std::vector<AnswerPart> AnswerChooser::advance(Frame last, Threads threads) {
  const bool is_last = last >= domain_.world().frames;
  // A later run may bring points of these last frames: the first of a pair, and those between scans.
  const Frame end = last + Frame(1) - Frame(is_last ? 0 : domain_.longest_gap());
  const Frame decided_before = is_last ? end : end - look_ahead_;
  if (!is_last && decided_before < first_ + look_ahead_) return {};

  candidates_.extend_window(end, threads);
  choose(decided_before, threads);
  first_ = decided_before;
  if (is_last) {
    std::ranges::move(std::exchange(tracks_, {}), std::back_inserter(ended_));
  } else {
    end_tracks(end - longest_wait_);
    candidates_.move_window(first_, threads);
  }
  std::vector<AnswerPart> parts = give_parts(threads);
  complete_before_ = first_;
  for (const OpenTrack& track : tracks_)
    complete_before_ =
        std::min(complete_before_, std::max(track.given_before, track.points.front().point.frame));
  return parts;
}

std::size_t AnswerChooser::points_before(const OpenTrack& track, const Candidate& candidate) {
  std::size_t count = 0;
  while (count < track.points.size() && track.points[count].point.frame < candidate.first_frame) ++count;
  // What has been given cannot be cut off again.
  return count > 0 && track.points[count - 1].point.frame >= track.given_before ? count : 0;
}

void AnswerChooser::set_items(const Candidate& candidate, std::span<Selection::Item> items) const {
  if (items.empty()) return;
  Evidence before;
  // How many of the points open a track at what they gain. Others gain by points before them.
  std::uint32_t as_offered = candidate.points.front().point.frame == candidate.first_frame ? 2 : 0;
  if (candidate.follows != 0) {
    const OpenTrack& track = tracks_[candidate.follows - 1];
    const std::size_t lost = points_before(track, candidate);
    before = lost == 0 ? track.worth : worth_of(std::span(track.points).subspan(lost));
    items.front() = {before, {}, candidates_.things() + candidate.follows - 1, true};
    items = items.subspan(1);
    as_offered = 1;
  }
  for (std::uint32_t i = 0; i < candidate.in_window; ++i) {
    const CandidatePoint& point = candidate.points[i];
    const Evidence both = std::exchange(before, point.gain) + point.gain;
    items[i] = {point.gain, i < as_offered ? both : std::min(both, domain_.sensor(point.sensor).pair),
                candidates_.thing_of(point)};
  }
}

void AnswerChooser::choose(Frame decided_before, Threads threads) {
  std::vector<std::uint32_t> starts{0};
  for (std::size_t number = 0; number < candidates_.size(); ++number) {
    const Candidate& candidate = candidates_[number];
    const bool has_past = candidate.in_window > 0 && candidate.follows != 0;
    starts.push_back(starts.back() + candidate.in_window + (has_past ? 1 : 0));
  }
  std::vector<Selection::Item> items(starts.back());
  candidates_.each(threads, [&](std::size_t number, const Candidate& candidate) {
    set_items(candidate, std::span(items).subspan(starts[number], starts[number + 1] - starts[number]));
  });
  const Selection selection(items, starts, candidates_.things() + tracks_.size());

  const std::span<const Selection::Stretch> pieces = selection.pieces();
  for (OpenTrack& track : tracks_) track.goes_on = false;
  std::vector<std::uint32_t> track_of(pieces.size());
  for (std::uint32_t piece = 0; piece < pieces.size(); ++piece)
    track_of[piece] =
        take(selection, piece, starts[selection.candidate_of(pieces[piece].begin) + 1], decided_before);

  // A candidate follows the track that has its last decided point, unless a piece of its own passes there.
  std::vector<std::size_t> decided_ends(candidates_.size());
  candidates_.each(threads, [&](std::size_t number, Candidate& candidate) {
    const std::size_t first = starts[number + 1] - candidate.in_window;
    std::size_t& end = decided_ends[number] = starts[number + 1];
    while (end > first && candidate.points[end - first - 1].point.frame >= decided_before) --end;
    for (std::size_t i = end; i-- > first;) {
      const std::uint32_t owner = selection.owner_of(i);
      if (owner == Selection::none || track_of[owner] == 0) continue;
      candidate.follows = track_of[owner];
      break;
    }
  });
  for (std::uint32_t piece = 0; piece < pieces.size(); ++piece) {
    const std::uint32_t number = selection.candidate_of(pieces[piece].begin);
    if (track_of[piece] != 0 && pieces[piece].begin < decided_ends[number] &&
        decided_ends[number] <= pieces[piece].end)
      candidates_[number].follows = track_of[piece];
  }
}

std::uint32_t AnswerChooser::take(const Selection& selection, std::uint32_t piece, std::size_t end,
                                  Frame decided_before) {
  const Selection::Stretch& stretch = selection.pieces()[piece];
  if (selection.owner_of(stretch.begin) != piece) return 0;
  const Candidate& candidate = candidates_[selection.candidate_of(stretch.begin)];
  const std::size_t first = end - candidate.in_window;
  std::uint32_t number = stretch.begin < first ? candidate.follows : 0;
  bool has_grown = false;
  for (std::size_t i = std::max(first, stretch.begin); i < stretch.end; ++i) {
    const CandidatePoint& point = candidate.points[i - first];
    if (point.point.frame >= decided_before) {
      if (number != 0) tracks_[number - 1].goes_on = true;
      break;
    }
    if (selection.owner_of(i) != piece || point.fused.reports == 0) continue;
    if (number == 0) {
      tracks_.emplace_back();
      number = static_cast<std::uint32_t>(tracks_.size());
    }
    OpenTrack& track = tracks_[number - 1];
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

// The first points end as a track of their own, and the others go on as a new one.
void AnswerChooser::split(OpenTrack& track, std::size_t points) {
  if (points == 0) return;
  const std::span<const CandidatePoint> rest = std::span(track.points).subspan(points);
  OpenTrack first = std::exchange(track, {track.vehicle_class, worth_of(rest), {rest.begin(), rest.end()}});
  first.points.resize(points);
  if (first.number != 0 || worth_of(first.points) >= Selection::least_worth)
    ended_.push_back(std::move(first));
}

void AnswerChooser::end_tracks(Frame last_point_before) {
  std::vector<std::uint32_t> new_numbers{0};
  for (OpenTrack& track : std::exchange(tracks_, {})) {
    const bool ends = !track.goes_on && track.points.back().point.frame < last_point_before;
    (ends ? ended_ : tracks_).push_back(std::move(track));
    new_numbers.push_back(ends ? 0 : static_cast<std::uint32_t>(tracks_.size()));
  }
  for (std::size_t number = 0; number < candidates_.size(); ++number)
    candidates_[number].follows = new_numbers[candidates_[number].follows];
}

std::vector<AnswerPart> AnswerChooser::give_parts(Threads threads) {
  std::vector<OpenTrack*> givers;
  for (OpenTrack& track : ended_) {
    if (track.points.size() > 1) givers.push_back(&track);
  }
  const std::size_t ending = givers.size();
  for (OpenTrack& track : tracks_) {
    if (track.points.size() >= shortest_part + 2 * smoothing_margin) givers.push_back(&track);
  }

  std::vector<AnswerPart> parts(givers.size());
  constexpr std::size_t tracks_a_task = 32;
  in_parts(threads, givers.size(), tracks_a_task, [&](std::size_t begin, std::size_t end) {
    Smoother smoother(domain_);
    std::vector<SensedPoint> sensed;
    for (std::size_t i = begin; i < end; ++i) {
      OpenTrack& track = *givers[i];
      sensed.clear();
      for (const CandidatePoint& point : track.points)
        sensed.push_back({point.point, point.sensor, point.fix(domain_)});
      if (track.number == 0) track.first_frame = track.given_before = sensed.front().point.frame;
      AnswerPart& part = parts[i] = {track.number, track.vehicle_class, track.first_frame, i < ending,
                                     smoother.smooth(sensed)};
      part.points.erase(part.points.begin(),
                        part.points.begin() + (track.given_before - sensed.front().point.frame).value);
      if (part.is_last) continue;
      track.points.erase(track.points.begin(), track.points.end() - 2 * smoothing_margin);
      track.given_before = track.points[smoothing_margin].point.frame;
      part.points.resize((track.given_before - part.points.front().frame).value);
    }
  });

  std::vector<std::uint32_t> order(parts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, [&](std::uint32_t a, std::uint32_t b) {
    return std::tie(parts[a].points, parts[a].vehicle_class, a) <
           std::tie(parts[b].points, parts[b].vehicle_class, b);
  });
  for (const std::uint32_t i : order) {
    if (parts[i].track == 0) parts[i].track = givers[i]->number = ++numbers_;
  }
  std::ranges::sort(parts, {}, &AnswerPart::track);
  ended_.clear();
  return parts;
}

}  // namespace dvmt
