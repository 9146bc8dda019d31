// Sorts by keys of whole numbers, in a time that grows only with the number of items. A frame has as many
// items as the world has vehicles, and comparing them makes the processor guess wrongly half of the time.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

namespace dvmt {

/// Sorts indexes of `keys` by those keys, and keeps equal ones in their order. It is a radix sort.
void sort_by_keys(std::vector<std::uint32_t>& order, std::span<const std::int64_t> keys);

/// The items' indexes, by rising `key_of(item)`, which is a tuple of numbers. Equal ones keep their order.
template <class T, class KeyOf>
std::vector<std::uint32_t> order_by(std::span<const T> items, KeyOf&& key_of) {
  std::vector<std::uint32_t> order(items.size());
  std::iota(order.begin(), order.end(), 0);
  if (constexpr std::size_t few = 100; items.size() < few) {
    std::ranges::sort(order, {}, [&](std::uint32_t i) { return std::pair(key_of(items[i]), i); });
    return order;
  }
  std::vector<std::int64_t> keys(items.size());
  const auto sort_by_part = [&]<std::size_t Part> {
    for (std::size_t i = 0; i < items.size(); ++i) keys[i] = std::get<Part>(key_of(items[i]));
    sort_by_keys(order, keys);
  };
  constexpr std::size_t parts = std::tuple_size_v<std::remove_cvref_t<decltype(key_of(items[0]))>>;
  [&]<std::size_t... Part>(std::index_sequence<Part...>) {
    (sort_by_part.template operator()<parts - 1 - Part>(), ...);
  }(std::make_index_sequence<parts>());
  return order;
}

template <class T, class KeyOf>
std::vector<T> sorted_by(std::span<const T> items, KeyOf&& key_of) {
  std::vector<T> sorted;
  sorted.reserve(items.size());
  for (const std::uint32_t index : order_by(items, key_of)) sorted.push_back(items[index]);
  return sorted;
}

}  // namespace dvmt
