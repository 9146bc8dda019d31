// Hints that ask the processor for memory before it is needed. They change nothing but the speed.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace dvmt {

/// An address can be asked for only once the memory that holds it has come, so prefetching goes in rounds: an
/// object, the arrays that it points to, and what those point to.
enum class Round : std::uint8_t { object, arrays, items };

inline void prefetch_bytes(const void* start, std::size_t size) {
  constexpr std::size_t cache_line = 64;
  const char* const bytes = static_cast<const char*>(start);
  if (size == 0) return;
  for (std::size_t at = 0; at < size - 1; at += cache_line) __builtin_prefetch(bytes + at);
  __builtin_prefetch(bytes + size - 1);
  // Without this g++ finds that the function has no effect, and removes the calls.
  asm volatile("");
}

/// The last few items of a vector, and the place of the next.
template <class Vector>
void prefetch_tail(const Vector& items, std::size_t count = 0) {
  const std::size_t first = items.size() - std::min(count, items.size());
  const std::size_t end = std::min(items.size() + 1, items.capacity());
  prefetch_bytes(items.data() + first, (end - first) * sizeof(*items.data()));
}

}  // namespace dvmt
