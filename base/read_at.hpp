#pragma once

#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <span>

namespace dvmt {

/// Fills `bytes` from that offset of an open file. Returns false if it could not: errno is then the cause, or
/// 0 if the file is too short.
inline bool try_to_read_at(int descriptor, std::uint64_t offset, std::span<char> bytes) {
  while (!bytes.empty()) {
    errno = 0;
    const ssize_t count = ::pread(descriptor, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return false;
    offset += static_cast<std::uint64_t>(count);
    bytes = bytes.subspan(static_cast<std::size_t>(count));
  }
  return true;
}

}  // namespace dvmt
