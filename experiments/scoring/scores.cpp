#include "experiments/scoring/scores.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/hash.hpp"
#include "base/number_map.hpp"
#include "experiments/scoring/matching.hpp"

namespace dvmt {
namespace {

/// A point of a vehicle or of a track, and which one that is.
struct Mark {
  Place place;
  std::uint32_t owner = 0;
};

template <class Owner>
std::vector<std::vector<Mark>> marks_by_frame(std::span<const Owner> owners,
                                              std::vector<Point> Owner::* points, FrameSpan span) {
  std::vector<std::vector<Mark>> frames((span.last - span.first).value + 1);
  for (std::uint32_t owner = 0; owner < owners.size(); ++owner) {
    for (const Point& point : owners[owner].*points) {
      if (span.contains(point.frame))
        frames[(point.frame - span.first).value].push_back({point.place, owner});
    }
  }
  return frames;
}

/// One frame's marks, hashed by square cells so wide that all within the cutoff of a place lie in four.
class MarkGrid {
 public:
  MarkGrid(std::span<const Mark> marks, double cutoff)
      : reach_(static_cast<std::int64_t>(std::ceil(cutoff))),
        shift_(std::bit_width(static_cast<std::uint64_t>(2 * reach_))),
        marks_(marks),
        first_(std::bit_ceil(4 * marks.size()), none),
        next_(marks.size()) {
    for (std::uint32_t i = 0; i < marks.size(); ++i) {
      next_[i] = std::exchange(first_[bucket(cell(marks[i].place.x), cell(marks[i].place.y))], i);
    }
  }

  /// Visits, once each, some marks that include all within the cutoff.
  template <class Visit>
  void each_near(Place place, Visit visit) const {
    for (std::int64_t x = cell(place.x - reach_); x <= cell(place.x + reach_); ++x) {
      for (std::int64_t y = cell(place.y - reach_); y <= cell(place.y + reach_); ++y) {
        for (std::uint32_t i = first_[bucket(x, y)]; i != none; i = next_[i]) {
          if (cell(marks_[i].place.x) == x && cell(marks_[i].place.y) == y) visit(i);
        }
      }
    }
  }

 private:
  static constexpr std::uint32_t none = UINT32_MAX;

  std::int64_t cell(std::int64_t coordinate) const { return coordinate >> shift_; }
  std::size_t bucket(std::int64_t x, std::int64_t y) const { return hash_with(x, y) & (first_.size() - 1); }

  std::int64_t reach_;
  std::uint64_t shift_;
  std::span<const Mark> marks_;
  std::vector<std::uint32_t> first_;
  std::vector<std::uint32_t> next_;
};

/// For each vehicle and track, the frames in which they are near each other.
class Encounters {
 public:
  void count(std::uint32_t vehicle, std::uint32_t track) {
    std::uint32_t& number = numbers_[std::uint64_t{vehicle + 1} << 32U | track];
    if (number == 0) {
      pairings_.push_back({vehicle, track});
      number = static_cast<std::uint32_t>(pairings_.size());
    }
    ++pairings_[number - 1].gain;
  }

  double best_total(std::size_t tracks) && {
    // The gains are whole numbers, so their order cannot change the sum.
    std::ranges::sort(pairings_, {}, &Pairing::row);
    return best_total_gain(pairings_, tracks);
  }

 private:
  NumberMap<std::uint64_t> numbers_;
  std::vector<Pairing> pairings_;
};

std::optional<FrameSpan> frames_of_truth(std::span<const Vehicle> truth) {
  std::optional<FrameSpan> span;
  for (const Vehicle& vehicle : truth) {
    if (vehicle.path.empty()) continue;
    const FrameSpan own{vehicle.path.front().frame, vehicle.path.back().frame};
    span = span ? FrameSpan{std::min(span->first, own.first), std::max(span->last, own.last)} : own;
  }
  return span;
}

}  // namespace

std::optional<Scores> score_answer(std::span<const Vehicle> truth, std::span<const AnswerTrack> answer,
                                   double cutoff) {
  const std::optional<FrameSpan> span = frames_of_truth(truth);
  if (!span) return std::nullopt;
  const auto real = marks_by_frame(truth, &Vehicle::path, *span);
  const auto found = marks_by_frame(answer, &AnswerTrack::points, *span);

  // Every point costs half the cutoff, and pairing two saves the cutoff less their distance.
  double cost = 0;
  double points = 0;
  Encounters encounters;
  std::vector<Pairing> near;
  for (std::size_t frame = 0; frame < real.size(); ++frame) {
    const MarkGrid grid(found[frame], cutoff);
    near.clear();
    for (std::uint32_t row = 0; row < real[frame].size(); ++row) {
      const Mark& vehicle = real[frame][row];
      grid.each_near(vehicle.place, [&](std::uint32_t column) {
        const Mark& track = found[frame][column];
        const double distance = std::sqrt(static_cast<double>(squared_distance(vehicle.place, track.place)));
        if (distance >= cutoff) return;
        near.push_back({row, column, cutoff - distance});
        encounters.count(vehicle.owner, track.owner);
      });
    }
    const auto in_frame = static_cast<double>(real[frame].size() + found[frame].size());
    points += in_frame;
    cost += std::max(0.0, in_frame * cutoff / 2 - best_total_gain(near, found[frame].size()));
  }
  return Scores{.gospa = cost / static_cast<double>(real.size()),
                .idf1 = 2 * std::move(encounters).best_total(answer.size()) / points};
}

}  // namespace dvmt
