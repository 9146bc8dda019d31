#include "evaluation/sorting.hpp"

#include <bit>

namespace dvmt {

void sort_by_keys(std::vector<std::uint32_t>& order, std::span<const std::int64_t> keys) {
  if (keys.empty()) return;
  const auto [least, most] = std::ranges::minmax(keys);
  const auto above_least = [low = static_cast<std::uint64_t>(least)](std::int64_t key) {
    return static_cast<std::uint64_t>(key) - low;
  };
  const auto bits = static_cast<unsigned>(std::bit_width(above_least(most)));
  // A digit has no more values than there are keys, nor than the processor's nearest cache can count.
  const unsigned digit_bits = std::min({bits, static_cast<unsigned>(std::bit_width(keys.size())), 12U});
  std::vector<std::uint32_t> starts;
  std::vector<std::uint32_t> sorted(order.size());
  for (unsigned shift = 0; shift < bits; shift += digit_bits) {
    starts.assign(std::size_t{1} << digit_bits, 0);
    const auto digit_of = [shift, mask = starts.size() - 1, above_least](std::int64_t key) {
      return above_least(key) >> shift & mask;
    };
    for (const std::int64_t key : keys) ++starts[digit_of(key)];
    for (std::uint32_t before = 0; std::uint32_t& start : starts) before += std::exchange(start, before);
    for (const std::uint32_t index : order) sorted[starts[digit_of(keys[index])]++] = index;
    order.swap(sorted);
  }
}

}  // namespace dvmt
