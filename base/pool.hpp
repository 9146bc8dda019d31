#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "base/types.hpp"

namespace dvmt {

/// Names an item of a Pool<T>. Handles count from 1 in the order of making; the default one names nothing.
template <class T>
using Handle = Quantity<T, std::uint32_t>;

template <class T>
constexpr bool exists(Handle<T> handle) {
  return handle.value != 0;
}

/// An append-only store whose items never move, so references outlive later additions and growth copies
/// nothing.
template <class T>
class Pool {
  static_assert(std::is_trivially_destructible_v<T>);

 public:
  Handle<T> add(const T& item) {
    if (size_ % chunk_size == 0) chunks_.emplace_back(std::allocator<T>().allocate(chunk_size));
    std::construct_at(chunks_.back().get() + size_ % chunk_size, item);
    return Handle<T>(++size_);
  }

  T& operator[](Handle<T> handle) { return *at(handle.value - 1); }
  const T& operator[](Handle<T> handle) const { return *at(handle.value - 1); }

  std::uint32_t size() const { return size_; }
  /// The handle that the next item will get.
  Handle<T> next() const { return Handle<T>(size_ + 1); }

  /// Only an empty pool can be restored into.
  template <class Archive>
  void serialize(Archive& archive) {
    size_ = static_cast<std::uint32_t>(archive.length(size_));
    for (std::uint32_t first = 0; first < size_; first += chunk_size) {
      if (first / chunk_size == chunks_.size())
        chunks_.emplace_back(std::allocator<T>().allocate(chunk_size));
      archive.items(at(first), std::min(chunk_size, size_ - first));
    }
  }

 private:
  /// Small chunks put what thousands of pools have added lately on few pages.
  static constexpr auto chunk_size =
      static_cast<std::uint32_t>(std::bit_ceil(std::max<std::size_t>(8, 256 / sizeof(T))));
  struct Release {
    void operator()(T* chunk) const { std::allocator<T>().deallocate(chunk, chunk_size); }
  };

  T* at(std::uint32_t index) const { return chunks_[index / chunk_size].get() + index % chunk_size; }

  std::vector<std::unique_ptr<T, Release>> chunks_;
  std::uint32_t size_ = 0;
};

}  // namespace dvmt
