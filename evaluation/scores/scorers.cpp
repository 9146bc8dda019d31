#include "evaluation/scores/scorers.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dvmt {

FrameScore FrameScorer::add(const Places& tracks) {
  const Frame frame = std::exchange(next_, next_ + Frame(1));
  const Places& vehicles = truth_[frame].vehicles;
  columns_ = tracks;
  for (std::uint32_t column = 0; column < columns_.size(); ++column) columns_[column].item = column;
  const PlaceTable<std::uint32_t> table(columns_, cutoff_);
  near_.clear();
  for (std::uint32_t row = 0; row < vehicles.size(); ++row) {
    table.near(vehicles[row].place, [&](std::uint32_t column, std::int64_t squared) {
      const double distance = std::sqrt(static_cast<double>(squared));
      if (distance >= cutoff_) return;
      near_.push_back({row, column, cutoff_ - distance});
      encounters_.count(vehicles[row].item, tracks[column].item);
    });
  }
  paired_ = best_pairings(near_, tracks.size());

  // Every point costs half the cutoff, and pairing two saves the cutoff less their distance.
  double saved = 0;
  for (const Pairing& pair : paired_) saved += pair.gain;
  const auto in_frame = static_cast<double>(vehicles.size() + tracks.size());
  const double cost = std::max(0.0, in_frame * cutoff_ / 2 - saved);
  points_ += in_frame;
  cost_ += cost;
  return {frame, cost, std::ssize(vehicles) - std::ssize(paired_), std::ssize(tracks) - std::ssize(paired_)};
}

void FrameScorer::settle(std::vector<std::uint32_t> open) {
  std::ranges::sort(open);
  encounters_.settle([&](std::uint32_t vehicle, std::uint32_t track) {
    return !std::ranges::binary_search(open, track) &&
           truth_.has_left(VehicleIndex(vehicle), next_ - Frame(1));
  });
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

void AnswerScorer::score_before(Frame end) {
  for (; next() < end && next() <= span_.last; waiting_.pop_front()) {
    if (waiting_.empty()) waiting_.emplace_back();
    scorer_.add(waiting_.front());
    if (!scorer_.is_crowded()) continue;
    // A track of the answer skips no frame, so one that is not in this frame has ended.
    std::vector<std::uint32_t> open;
    for (const Placed<std::uint32_t>& track : waiting_.front()) open.push_back(track.item);
    scorer_.settle(std::move(open));
  }
}

PictureScorer::PictureScorer(const Truth& truth, const TrueFrames& frames)
    : environment_(truth.environment()),
      truth_(frames),
      scorer_(frames, environment_.scoring.cutoff),
      vehicles_(environment_.scoring.live ? truth.vehicle_count() : 0) {}

std::optional<FrameScore> PictureScorer::add(Frame frame, std::span<const PicturePoint> picture) {
  if (frame < truth_.span().first || frame > truth_.span().last) return std::nullopt;
  tracks_.clear();
  for (const auto& [point, track] : picture) tracks_.push_back({point.place, track});
  const FrameScore score = scorer_.add(tracks_);
  follow_vehicles(frame);
  missed_ += score.missed;
  false_tracks_ += score.false_tracks;
  return score;
}

// Notes when each vehicle first comes into the pictures, and when its track changes.
void PictureScorer::follow_vehicles(Frame frame) {
  const auto& [vehicles, newly_reported] = truth_[frame];
  for (const std::uint32_t vehicle : newly_reported) vehicles_[vehicle].awaited_from = frame;
  // A vehicle keeps its track while that is within the cutoff, although another may be nearer.
  std::vector<std::uint8_t> kept(vehicles.size());
  std::vector<std::uint8_t> taken(tracks_.size());
  for (const Pairing& pair : scorer_.near()) {
    if (taken[pair.column] == 0 && vehicles_[vehicles[pair.row].item].track == tracks_[pair.column].item)
      kept[pair.row] = taken[pair.column] = 1;
  }
  for (const Pairing& pair : scorer_.paired()) {
    History& vehicle = vehicles_[vehicles[pair.row].item];
    if (vehicle.awaited_from != Frame(0)) {
      frames_awaited_ += (frame - std::exchange(vehicle.awaited_from, Frame(0))).value;
      ++shown_;
    }
    if (kept[pair.row] != 0 || taken[pair.column] != 0) continue;
    if (std::exchange(vehicle.track, tracks_[pair.column].item) != 0) ++switches_;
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
