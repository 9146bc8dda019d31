#include "scenario/text/gzip.hpp"

#include <fmt/format.h>
#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <new>

namespace dvmt {
namespace {

/// Gives `take` the unpacked bytes, a block at a time.
template <class Take>
void inflate_members(std::string_view bytes, const Where& file, Faults& faults, Take take) {
  constexpr int gzip_wrapper = 16;
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + gzip_wrapper) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> owner(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  std::array<char, 16384> block{};
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = static_cast<uInt>(block.size());
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status != Z_OK && status != Z_STREAM_END) {
      faults.fail(file, status == Z_BUF_ERROR ? "this gzip file is cut short" : "this gzip file is damaged");
    }
    take(std::string_view(block.data(), block.size() - stream.avail_out));
    if (status == Z_OK) continue;
    // Zeros may pad the last member.
    if (bytes.find_first_not_of('\0', bytes.size() - stream.avail_in) == std::string_view::npos) return;
    inflateReset(&stream);
  }
}

}  // namespace

void gunzip(std::string_view bytes, std::size_t most_bytes, const Where& file, Faults& faults,
            const std::function<void(std::string_view)>& take) {
  std::size_t size = 0;
  inflate_members(bytes, file, faults, [&](std::string_view block) {
    size += block.size();
    if (size > most_bytes)
      faults.fail(file, fmt::format("unpacked, this is larger than the limit of {} MiB", most_bytes >> 20U));
    take(block);
  });
}

}  // namespace dvmt
