#pragma once

#include <cmath>
#include <cstdint>

namespace dvmt {

/// For a product or quotient of the user's decimals, which binary numbers only come near: 0.07 of 100 frames
/// is 7, not 8, and 21 ticks at a speed of 0.7 are 30, not 31.
inline std::int64_t rounded_up(double amount) {
  return static_cast<std::int64_t>(std::ceil(amount - 1e-9));
}

}  // namespace dvmt
