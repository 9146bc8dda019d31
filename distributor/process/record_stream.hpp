#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "base/bytes.hpp"

namespace dvmt {

/// A queue that is records at one end and bytes at the other, so that a record of any size passes through a
/// ring, a socket or a run of bundles in pieces (§2.8). A view lasts until the next `push` or `append`.
class RecordStream {
 public:
  /// Adds one record, made of the two parts.
  void push(std::string_view head, std::string_view tail = {});
  /// Removes the first record, if all of it is here. A length alone never makes it allocate.
  std::optional<std::string_view> pop();

  void append(std::string_view bytes);
  std::string_view bytes() const { return std::string_view(buffer_).substr(start_); }
  void consume(std::size_t count) { start_ += count; }

  std::size_t size() const { return buffer_.size() - start_; }
  bool empty() const { return size() == 0; }

  /// Appends what a descriptor has, by one read. Returns false at its end.
  bool read_from(int descriptor);
  /// Sends what a socket takes without waiting. Drops it all if the other end is gone, which its reader finds
  /// out.
  void send_to(int socket);

 private:
  Bytes buffer_;
  std::size_t start_ = 0;
};

}  // namespace dvmt
