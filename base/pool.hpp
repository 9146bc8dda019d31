#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "base/spare_chunks.hpp"
#include "base/types.hpp"

namespace dvmt {

/// Names an item of a Pool<T>. Handles count from 1 in the order of making; the default one names nothing.
template <class T>
using Handle = Quantity<T, std::uint32_t>;

template <class T>
constexpr bool exists(Handle<T> handle) {
  return handle.value != 0;
}

/// A store that grows at its end and may be released from its start. Its items never move, so references
/// outlive later additions and growth copies nothing. No handle is used twice.
template <class T>
class Pool {
  static_assert(std::is_trivially_destructible_v<T>);

 public:
  Handle<T> add(const T& item) {
    if (size_ % chunk_size == 0) grow();
    std::construct_at(chunks_.back().get() + size_ % chunk_size, item);
    return Handle<T>(++size_);
  }

  T& operator[](Handle<T> handle) { return *at(handle.value - 1); }
  const T& operator[](Handle<T> handle) const { return *at(handle.value - 1); }

  /// How many items it has ever had.
  std::uint32_t size() const { return size_; }
  /// The handle that the next item will get.
  Handle<T> next() const { return Handle<T>(size_ + 1); }

  /// The items before this one will not be looked at again.
  void release_before(Handle<T> handle) {
    const std::uint32_t chunk = (handle.value - 1) / chunk_size;
    if (chunk <= first_chunk_) return;
    chunks_.erase(chunks_.begin(), chunks_.begin() + (chunk - first_chunk_));
    first_chunk_ = chunk;
  }

  /// Only an empty pool can be restored into.
  template <class Archive>
  void serialize(Archive& archive) {
    archive(first_chunk_);
    const std::uint32_t released = first_chunk_ * chunk_size;
    size_ = released + static_cast<std::uint32_t>(archive.length(size_ - std::min(size_, released)));
    for (std::uint32_t first = released; first < size_; first += chunk_size) {
      if (first / chunk_size - first_chunk_ == chunks_.size()) grow();
      archive.items(at(first), std::min(chunk_size, size_ - first));
    }
  }

 private:
  /// Small chunks put what thousands of pools have added lately on few pages.
  static constexpr auto chunk_size =
      static_cast<std::uint32_t>(std::bit_ceil(std::max<std::size_t>(8, 256 / sizeof(T))));
  using Spare = SpareChunks<chunk_size * sizeof(T)>;
  struct Release {
    void operator()(T* chunk) const { Spare::give(chunk); }
  };

  [[gnu::noinline]] void grow() { chunks_.emplace_back(static_cast<T*>(Spare::take())); }
  T* at(std::uint32_t index) const {
    assert(index / chunk_size - first_chunk_ < chunks_.size());
    return chunks_[index / chunk_size - first_chunk_].get() + index % chunk_size;
  }

  std::vector<std::unique_ptr<T, Release>> chunks_;
  std::uint32_t size_ = 0;
  /// How many chunks have been released.
  std::uint32_t first_chunk_ = 0;
};

}  // namespace dvmt
