#include "evaluation/scores/encounters.hpp"

#include <algorithm>

namespace dvmt {

void Encounters::settle(const std::function<bool(std::uint32_t, std::uint32_t)>& have_ended) {
  // All the frames of each vehicle and of each track, or 0 once it is paired off.
  NumberMap<std::uint32_t> of_vehicle(pairings_.size());
  NumberMap<std::uint32_t> of_track(pairings_.size());
  for (const auto& [vehicle, track, frames] : pairings_) {
    of_vehicle[vehicle + 1] += static_cast<std::uint32_t>(frames);
    of_track[track] += static_cast<std::uint32_t>(frames);
  }
  const auto is_open = [&](const Pairing& pairing) {
    return of_vehicle.at(pairing.row + 1) != 0 && of_track.at(pairing.column) != 0;
  };
  for (const Pairing& pairing : pairings_) {
    const auto [vehicle, track, frames] = pairing;
    const double with_others = (of_vehicle.at(vehicle + 1) - frames) + (of_track.at(track) - frames);
    if (!is_open(pairing) || frames < with_others || !have_ended(vehicle, track)) continue;
    settled_frames_ += frames;
    of_vehicle[vehicle + 1] = 0;
    of_track[track] = 0;
  }
  std::erase_if(pairings_, [&](const Pairing& pairing) { return !is_open(pairing); });
  unsettled_ = pairings_.size();
  numbers_ = NumberMap<std::uint64_t>(3 * unsettled_);
  for (std::uint32_t i = 0; i < unsettled_; ++i)
    numbers_[word_of(pairings_[i].row, pairings_[i].column)] = i + 1;
}

double Encounters::best_total() const {
  std::vector<Pairing> pairings = pairings_;
  NumberMap<std::uint32_t> columns(pairings.size());
  std::uint32_t count = 0;
  for (Pairing& pairing : pairings) {
    std::uint32_t& column = columns[pairing.column];
    if (column == 0) column = ++count;
    pairing.column = column - 1;
  }
  // The gains are whole numbers, so their order cannot change the sum.
  std::ranges::sort(pairings, {}, &Pairing::row);
  return settled_frames_ + best_total_gain(pairings, count);
}

}  // namespace dvmt
