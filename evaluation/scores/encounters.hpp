// For IDF1: in how many frames each vehicle and each track are near each other, and the pairing of whole
// vehicles with whole tracks that has the most such frames.
#pragma once

#include <functional>
#include <vector>

#include "base/bytes.hpp"
#include "base/number_map.hpp"
#include "evaluation/scores/matching.hpp"

namespace dvmt {

class Encounters {
 public:
  /// Tracks count from 1.
  void count(std::uint32_t vehicle, std::uint32_t track) {
    std::uint32_t& number = numbers_[word_of(vehicle, track)];
    if (number == 0) {
      pairings_.push_back({vehicle, track});
      number = static_cast<std::uint32_t>(pairings_.size());
    }
    ++pairings_[number - 1].gain;
  }

  /// Whether so many have gathered that `settle` is worth its time.
  bool is_crowded() const { return pairings_.size() > 2 * unsettled_ + 1000; }
  using HasEnded = std::function<bool(std::uint32_t)>;
  /// Forgets the pairs that a best pairing can do without, and pairs off the groups that have ended. The
  /// total stays exact. A vehicle or track that has ended must not be counted again.
  void settle(const HasEnded& vehicle_has_ended, const HasEnded& track_has_ended);

  /// How many pairs it remembers.
  std::size_t size() const { return pairings_.size(); }
  double best_total() const;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(numbers_, pairings_, unsettled_, settled_frames_);
  }

 private:
  NumberMap<std::uint64_t> numbers_;
  /// Rows are vehicles, and columns are tracks.
  std::vector<Pairing> pairings_;
  /// How many the last `settle` left.
  std::size_t unsettled_ = 0;
  double settled_frames_ = 0;
};

}  // namespace dvmt
