#include "distributor/process/record_stream.hpp"

#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdint>

namespace dvmt {
namespace {
constexpr std::size_t length_bytes = 4;
}

void RecordStream::push(std::string_view head, std::string_view tail) {
  const std::size_t length = head.size() + tail.size();
  if (length > UINT32_MAX) throw RunError("cannot pass 4 GB or more between processes in one piece");
  std::array<char, length_bytes> prefix{};
  for (std::size_t i = 0; i < length_bytes; ++i) prefix[i] = static_cast<char>(length >> (8 * i));
  append({prefix.data(), prefix.size()});
  buffer_.append(head).append(tail);
}

std::optional<std::string_view> RecordStream::pop() {
  const std::string_view all = bytes();
  if (all.size() < length_bytes) return std::nullopt;
  std::size_t length = 0;
  for (std::size_t i = 0; i < length_bytes; ++i) {
    length |= std::size_t{static_cast<unsigned char>(all[i])} << (8 * i);
  }
  if (all.size() - length_bytes < length) return std::nullopt;
  consume(length_bytes + length);
  return all.substr(length_bytes, length);
}

void RecordStream::append(std::string_view bytes) {
  if (start_ >= size()) {
    buffer_.erase(0, start_);
    start_ = 0;
  }
  buffer_.append(bytes);
}

bool RecordStream::read_from(int descriptor) {
  std::array<char, 1 << 17> piece;
  const ssize_t count = read(descriptor, piece.data(), piece.size());
  if (count > 0) append({piece.data(), static_cast<std::size_t>(count)});
  return count > 0 || (count < 0 && (errno == EINTR || errno == EAGAIN));
}

void RecordStream::send_to(int socket) {
  if (empty()) return;
  const ssize_t count = send(socket, bytes().data(), size(), MSG_DONTWAIT | MSG_NOSIGNAL);
  if (count >= 0) {
    consume(static_cast<std::size_t>(count));
  } else if (errno != EINTR && errno != EAGAIN) {
    consume(size());
  }
}

}  // namespace dvmt
