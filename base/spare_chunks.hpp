// Memory that the pools of a thread have released, for the next that needs some. Under a horizon they release
// as fast as they grow, and what they release has long left the cache. An allocator keeps its lists inside
// such memory, and so waits for it on every call; this list lies apart from it.
#pragma once

#include <array>
#include <cstddef>
#include <new>

#include "base/prefetch.hpp"

namespace dvmt {

template <std::size_t Bytes>
class SpareChunks {
 public:
  static void* take() {
    SpareChunks& spare = own();
    if (spare.count_ == 0) return ::operator new(Bytes);
    // The next one may then have come by the time that it is taken.
    if (spare.count_ > 1) prefetch_bytes(spare.chunks_[spare.count_ - 2], Bytes);
    return spare.chunks_[--spare.count_];
  }

  static void give(void* chunk) {
    SpareChunks& spare = own();
    if (spare.count_ == most) return ::operator delete(chunk);
    spare.chunks_[spare.count_++] = chunk;
  }

  ~SpareChunks() {
    while (count_ > 0) ::operator delete(chunks_[--count_]);
  }

 private:
#ifdef DVMT_SANITIZE
  /// So that a look at a released item is caught.
  static constexpr std::size_t most = 0;
#else
  static constexpr std::size_t most = 256;
#endif

  static SpareChunks& own() {
    thread_local SpareChunks spare;
    return spare;
  }

  std::size_t count_ = 0;
  std::array<void*, most + 1> chunks_{};
};

}  // namespace dvmt
