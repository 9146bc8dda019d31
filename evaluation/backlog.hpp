#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace dvmt {

/// A list that is added to at its end and harvested from its start. Counts are of all the items there have
/// been.
template <class T>
class Backlog {
 public:
  void add(const T& item) { items_.push_back(item); }
  std::uint32_t count() const { return dropped_ + static_cast<std::uint32_t>(items_.size()); }

  /// Of the items that have not been dropped: those among the first `count`, and those after them.
  std::span<const T> up_to(std::uint32_t count) const { return std::span(items_).first(count - dropped_); }
  std::span<const T> after(std::uint32_t count) const { return std::span(items_).subspan(count - dropped_); }

  void drop_up_to(std::uint32_t count) {
    items_.erase(items_.begin(), items_.begin() + (count - dropped_));
    dropped_ = count;
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(items_, dropped_);
  }

 private:
  std::vector<T> items_;
  std::uint32_t dropped_ = 0;
};

}  // namespace dvmt
