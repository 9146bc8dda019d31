#include "evaluation/scores/scorers.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dvmt {
namespace {

/// A frame with fewer is scored before another thread could start.
constexpr std::size_t fewest_vehicles_for_threads = 200;

}  // namespace

void FrameScorer::score_before(Frame end, const TracksOf& tracks_of, const Scored& scored, Threads threads) {
  // Enough to keep many threads busy, and few enough to take little memory.
  constexpr Frame at_a_time(16);
  end = std::min(end, truth_.span().last + Frame(1));
  while (next_ < end) {
    std::vector<FramePairs> frames(std::min(end - next_, at_a_time).value);
    const bool is_large = truth_[next_].vehicles.size() >= fewest_vehicles_for_threads;
    in_parts(threads, frames.size(), is_large ? 1 : frames.size(), [&](std::size_t begin, std::size_t stop) {
      for (std::size_t i = begin; i < stop; ++i) {
        const Frame frame = next_ + Frame(static_cast<std::int32_t>(i));
        frames[i] = pair_up(frame, tracks_of(frame));
      }
    });
    for (const FramePairs& pairs : frames) scored(add(pairs), pairs);
  }
}

FramePairs FrameScorer::pair_up(Frame frame, Places tracks) const {
  const Places& vehicles = truth_[frame].vehicles;
  FramePairs pairs{tracks};
  for (std::uint32_t column = 0; column < tracks.size(); ++column) tracks[column].item = column;
  const PlaceTable<std::uint32_t> table(tracks, cutoff_);
  for (std::uint32_t row = 0; row < vehicles.size(); ++row) {
    table.near(vehicles[row].place, [&](std::uint32_t column, std::int64_t squared) {
      const double distance = std::sqrt(static_cast<double>(squared));
      if (distance < cutoff_) pairs.near.push_back({row, column, cutoff_ - distance});
    });
  }
  pairs.paired = best_pairings(pairs.near, tracks.size());
  return pairs;
}

FrameScore FrameScorer::add(const FramePairs& pairs) {
  const auto& [tracks, near, paired] = pairs;
  const Frame frame = std::exchange(next_, next_ + Frame(1));
  const Places& vehicles = truth_[frame].vehicles;
  for (const Pairing& pair : near) encounters_.count(vehicles[pair.row].item, tracks[pair.column].item);

  // Every point costs half the cutoff, and pairing two saves the cutoff less their distance.
  double saved = 0;
  for (const Pairing& pair : paired) saved += pair.gain;
  const auto in_frame = static_cast<double>(vehicles.size() + tracks.size());
  const double cost = std::max(0.0, in_frame * cutoff_ / 2 - saved);
  points_ += in_frame;
  cost_ += cost;
  return {frame, cost, std::ssize(vehicles) - std::ssize(paired), std::ssize(tracks) - std::ssize(paired)};
}

void FrameScorer::settle(std::vector<std::uint32_t> open) {
  std::ranges::sort(open);
  encounters_.settle(
      [&](std::uint32_t vehicle) { return truth_.has_left(VehicleIndex(vehicle), next_ - Frame(1)); },
      [&](std::uint32_t track) { return !std::ranges::binary_search(open, track); });
}

std::optional<Scores> FrameScorer::total() const {
  const std::int32_t frames = (next_ - truth_.span().first).value;
  if (frames == 0) return std::nullopt;
  return Scores{.gospa = cost_ / frames, .idf1 = 2 * encounters_.best_total() / points_};
}

void AnswerScorer::add(std::span<const AnswerPart> parts) {
  for (const AnswerPart& part : parts) {
    for (const auto& [frame, place] : part.points) {
      if (frame < span_.first || frame > span_.last) continue;
      const auto ahead = static_cast<std::size_t>((frame - next()).value);
      if (ahead >= waiting_.size()) waiting_.resize(ahead + 1);
      waiting_[ahead].push_back({place, part.track});
    }
  }
}

void AnswerScorer::score_before(Frame end, Threads threads) {
  const auto tracks_of = [this](Frame frame) {
    const auto ahead = static_cast<std::size_t>((frame - next()).value);
    return ahead < waiting_.size() ? std::move(waiting_[ahead]) : Places();
  };
  const auto scored = [this](const FrameScore& /*score*/, const FramePairs& pairs) {
    if (!waiting_.empty()) waiting_.pop_front();
    if (!scorer_.is_crowded()) return;
    // A track of the answer skips no frame, so one that is not in this frame has ended.
    std::vector<std::uint32_t> open;
    for (const Placed<std::uint32_t>& track : pairs.tracks) open.push_back(track.item);
    scorer_.settle(std::move(open));
  };
  scorer_.score_before(end, tracks_of, scored, threads);
}

PictureScorer::PictureScorer(const Truth& truth, const TrueFrames& frames)
    : environment_(truth.environment()),
      truth_(frames),
      scorer_(frames, environment_.scoring.cutoff),
      vehicles_(environment_.scoring.live ? truth.vehicle_count() : 0) {}

std::vector<FrameScore> PictureScorer::add(const PictureRun& pictures, Threads threads) {
  const auto tracks_of = [&](Frame frame) {
    Places tracks;
    for (const auto& [point, track] : std::ranges::equal_range(
             pictures.points, frame, {}, [](const PicturePoint& shown) { return shown.point.frame; }))
      tracks.push_back({point.place, track});
    return tracks;
  };
  std::vector<FrameScore> scores;
  const auto scored = [&](const FrameScore& score, const FramePairs& pairs) {
    follow_vehicles(score.frame, pairs);
    missed_ += score.missed;
    false_tracks_ += score.false_tracks;
    scores.push_back(score);
  };
  scorer_.score_before(pictures.last + Frame(1), tracks_of, scored, threads);
  if (pictures.open_tracks && !scores.empty() && scorer_.is_crowded()) scorer_.settle(*pictures.open_tracks);
  return scores;
}

// Notes when each vehicle first comes into the pictures, and when its track changes.
void PictureScorer::follow_vehicles(Frame frame, const FramePairs& pairs) {
  const auto& [vehicles, newly_reported] = truth_[frame];
  for (const std::uint32_t vehicle : newly_reported) vehicles_[vehicle].awaited_from = frame;
  // A vehicle keeps its track while that is within the cutoff, although another may be nearer.
  std::vector<std::uint8_t> kept(vehicles.size());
  std::vector<std::uint8_t> taken(pairs.tracks.size());
  for (const Pairing& pair : pairs.near) {
    if (taken[pair.column] == 0 && vehicles_[vehicles[pair.row].item].track == pairs.tracks[pair.column].item)
      kept[pair.row] = taken[pair.column] = 1;
  }
  for (const Pairing& pair : pairs.paired) {
    History& vehicle = vehicles_[vehicles[pair.row].item];
    if (vehicle.awaited_from != Frame(0)) {
      frames_awaited_ += (frame - std::exchange(vehicle.awaited_from, Frame(0))).value;
      ++shown_;
    }
    if (kept[pair.row] != 0 || taken[pair.column] != 0) continue;
    if (std::exchange(vehicle.track, pairs.tracks[pair.column].item) != 0) ++switches_;
  }
}

std::optional<LiveScores> PictureScorer::total() const {
  const std::optional<Scores> scores = scorer_.total();
  if (!scores) return std::nullopt;
  const double frames = (scorer_.next() - truth_.span().first).value;
  LiveScores live{scores->gospa, scores->idf1, static_cast<double>(missed_) / frames,
                  static_cast<double>(false_tracks_) / frames, switches_};
  if (shown_ == 0) return live;
  const double awaited = static_cast<double>(frames_awaited_) / static_cast<double>(shown_);
  live.latency = awaited * static_cast<double>(environment_.world.frame_interval.value) +
                 static_cast<double>(environment_.scoring.deadline.value);
  return live;
}

}  // namespace dvmt
