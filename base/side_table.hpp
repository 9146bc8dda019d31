// What one part of a program keeps about the items of another's Pool. It slides along with that pool.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <span>
#include <vector>

namespace dvmt {

/// One value for each handle, which is the default until it is set.
template <class Key, class T>
class SideTable {
 public:
  T& operator[](Key key) {
    assert(key.value >= first_);
    if (key >= next()) values_.resize(key.value - first_ + 1);
    return values_[key.value - first_];
  }
  T at(Key key) const {
    assert(key.value >= first_);
    return key < next() ? values_[key.value - first_] : T();
  }
  /// One past the last handle that has been set.
  Key next() const { return Key(first_ + static_cast<std::uint32_t>(values_.size())); }

  /// The handles before this one will not be looked up again.
  void release_before(Key key) {
    if (key.value <= first_) return;
    const std::size_t dead = std::min<std::size_t>(key.value - first_, values_.size());
    // Waiting for a quarter of them bounds how often a value is moved.
    if (4 * dead < values_.size()) return;
    values_.erase(values_.begin(), values_.begin() + static_cast<std::ptrdiff_t>(dead));
    first_ = key.value;
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(values_, first_);
  }

 private:
  std::vector<T> values_;
  std::uint32_t first_ = 1;
};

/// A list for each handle. The lists are made in the order of the handles, and never change.
template <class Key, class T>
class SideLists {
 public:
  std::span<const T> operator[](Key key) const {
    assert(key.value >= first_ && key < next());
    const std::uint32_t begin = starts_[key.value - first_];
    return std::span(items_).subspan(begin, starts_[key.value - first_ + 1] - begin);
  }
  /// The handle whose list comes next.
  Key next() const { return Key(first_ + static_cast<std::uint32_t>(starts_.size()) - 1); }
  /// `fill` appends that list to the vector that it is given.
  template <class Fill>
  void add(Fill&& fill) {
    fill(items_);
    starts_.push_back(static_cast<std::uint32_t>(items_.size()));
  }

  /// The lists before this one, which must have been made, will not be looked up again.
  void release_before(Key key) {
    if (key.value <= first_ || 4 * std::size_t{key.value - first_} < starts_.size()) return;
    starts_.erase(starts_.begin(), starts_.begin() + (key.value - first_));
    const std::uint32_t dead = starts_.front();
    items_.erase(items_.begin(), items_.begin() + dead);
    for (std::uint32_t& start : starts_) start -= dead;
    first_ = key.value;
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(items_, starts_, first_);
  }

 private:
  std::vector<T> items_;
  std::vector<std::uint32_t> starts_{0};
  std::uint32_t first_ = 1;
};

}  // namespace dvmt
