#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace dvmt {

/// A row and a column that may be paired, and what that is worth (more than 0).
struct Pairing {
  std::uint32_t row = 0;
  std::uint32_t column = 0;
  double gain = 0;
};

/// The greatest total gain of pairings that share no row and no column. They must be in the order of their
/// rows. Each search stays among the pairings that compete, so sparse problems take linear time.
double best_total_gain(std::span<const Pairing> pairings, std::size_t columns);

/// The pairings that give that gain, in the order of their rows.
std::vector<Pairing> best_pairings(std::span<const Pairing> pairings, std::size_t columns);

}  // namespace dvmt
