#pragma once

#include <bit>
#include <cstdint>
#include <utility>
#include <vector>

namespace dvmt {

/// A flat hash map from non-zero keys to numbers, where a missing key reads as 0. It cannot be iterated, so
/// no result can depend on its order. (Boost has a flat map only from 1.81.)
template <class Key>
class NumberMap {
 public:
  NumberMap() = default;
  /// With room for so many keys.
  explicit NumberMap(std::size_t keys) : slots_(std::bit_ceil(keys + keys / 2 + 2)) {}

  std::uint32_t at(Key key) const { return slots_.empty() ? 0 : slots_[slot_of(key)].second; }

  std::uint32_t& operator[](Key key) {
    if (4 * (size_ + 1) > 3 * slots_.size()) grow();
    auto& slot = slots_[slot_of(key)];
    size_ += slot.first == 0 ? 1 : 0;
    slot.first = key;
    return slot.second;
  }

  /// Makes room by dropping the keys for which `is_spent(key)`, if it would otherwise soon have to grow. They
  /// must not be looked up again.
  template <class IsSpent>
  void make_room(IsSpent&& is_spent) {
    if (2 * size_ <= slots_.size()) return;
    auto kept = std::exchange(slots_, {});
    std::erase_if(kept, [&](const auto& slot) { return slot.first == 0 || is_spent(slot.first); });
    *this = NumberMap(2 * kept.size() + 4);
    for (const auto& [key, number] : kept) (*this)[key] = number;
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(slots_, size_);
  }

 private:
  std::size_t slot_of(Key key) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = ((std::uint64_t{key} * 0x9E3779B97F4A7C15ULL) >> 32U) & mask;
    while (slots_[slot].first != 0 && slots_[slot].first != key) slot = (slot + 1) & mask;
    return slot;
  }
  void grow() {
    const auto old = std::exchange(slots_, {});
    slots_.resize(old.empty() ? 32 : 4 * old.size());
    for (const auto& slot : old) {
      if (slot.first != 0) slots_[slot_of(slot.first)] = slot;
    }
  }

  std::vector<std::pair<Key, std::uint32_t>> slots_;
  std::size_t size_ = 0;
};

}  // namespace dvmt
