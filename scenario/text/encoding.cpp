#include "scenario/text/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <optional>

#include "base/error.hpp"
#include "scenario/limits.hpp"
#include "scenario/text/characters.hpp"
#include "scenario/text/gzip.hpp"

namespace dvmt {
namespace {

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

std::size_t utf8_prefix(std::string_view bytes) {
  std::size_t size = 0;
  while (size < bytes.size()) {
    if (static_cast<unsigned char>(bytes[size]) < 0x80) {
      ++size;
      continue;
    }
    const Character next = first_character(bytes.substr(size));
    if (next.code == Character::malformed) break;
    size += next.size;
  }
  return size;
}

/// Without a mark, wide text shows in the zero bytes of its first character, which is ASCII in our formats.
std::optional<std::string> wide_encoding(std::string_view bytes) {
  if (bytes.size() < 2) return std::nullopt;
  const bool little = bytes.starts_with("\xFF\xFE") || (bytes[0] != 0 && bytes[1] == 0);
  const auto zeros_at = [&](std::size_t i) {
    return bytes.size() >= 4 && bytes[i] == 0 && bytes[i + 1] == 0;
  };
  if (little) return zeros_at(2) ? "UTF-32LE" : "UTF-16LE";
  if (zeros_at(0)) return "UTF-32BE";
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == 0) return "UTF-16BE";
  return std::nullopt;
}

std::string to_utf8(std::string_view bytes, const std::string& encoding, const Where& file, Faults& faults) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    faults.fail(file, fmt::format("unknown encoding {}; `iconv -l` lists the known ones", excerpt(encoding)));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  std::string text;
  char* in = const_cast<char*>(bytes.data());
  std::size_t in_left = bytes.size();
  while (in_left > 0) {
    std::array<char, 16384> block{};
    char* out = block.data();
    std::size_t out_left = block.size();
    const bool stuck = iconv(opened, &in, &in_left, &out, &out_left) == SIZE_MAX && errno != E2BIG;
    text.append(block.data(), out);
    if (stuck) {
      faults.fail(where_in(text, text.size(), file),
                  fmt::format("this is not {} text; save the file as UTF-8", encoding));
    }
  }
  return text;
}

void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t i = kept; i < text.size(); ++i) {
    if (text[i] != '\r') {
      text[kept++] = text[i];
    } else if (text[i + 1] != '\n' && text.compare(i, 3, "\r\r\n") != 0) {
      text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

/// Text copied from a web page may keep its Markdown fence. Its lines stay, so that the others keep their
/// numbers.
void drop_fence(std::string& text) {
  if (!text.starts_with("```")) return;
  text.erase(0, text.find('\n'));
  const std::size_t close = text.rfind("\n```");
  if (close != std::string::npos && trimmed(std::string_view(text).substr(close + 4)).empty())
    text.resize(close + 1);
}

/// The code page that XML names in its first line, if any.
std::string_view declared_encoding(std::string_view bytes) {
  if (!bytes.starts_with("<?xml")) return "";
  const std::string_view declaration = bytes.substr(0, bytes.find('>'));
  const std::size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (open == std::string_view::npos) return "";
  const std::string_view name =
      declaration.substr(open + 1, declaration.find(declaration[open], open + 1) - open - 1);
  // Unicode is known by its bytes, and is often declared wrongly.
  return lower_case(name).starts_with("utf") || utf8_prefix(bytes) == bytes.size() ? "" : name;
}

/// The text with its line ends unified, if it is UTF-8 and that is all the decoding it needs.
std::optional<SpooledBytes> decoded_by_blocks(const SpooledBytes& bytes) {
  const std::string_view all = bytes.view();
  const std::size_t start = all.starts_with(utf8_mark) ? utf8_mark.size() : 0;
  if (all.substr(start).starts_with("```") || all.ends_with('\x1A') || all.starts_with("PK\x03\x04"))
    return std::nullopt;
  Spool text;
  for (std::size_t at = start; at < all.size(); bytes.release()) {
    const std::size_t end = std::min(all.find('\n', at + SpooledBytes::block_size), all.size() - 1) + 1;
    std::string lines(all.substr(at, end - at));
    if (utf8_prefix(lines) < lines.size() || lines.find('\0') != std::string::npos) return std::nullopt;
    unify_line_ends(lines);
    text.append(lines);
    at = end;
  }
  return text.finish();
}

/// Gives `take` the file's bytes, a block at a time.
template <class Take>
void read_blocks(const std::filesystem::path& file, std::size_t most_bytes, Take take) {
  const auto refuse = [&](std::string_view why) {
    return InputError(fmt::format("{}: {}", file.string(), why));
  };
  const std::string too_large = fmt::format("is larger than the limit of {} MiB", most_bytes >> 20U);
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::status(file, error);
  if (error) throw refuse(error.message());
  if (is_directory(status)) throw refuse("is a folder, not a file");
  if (!is_regular_file(status) && !is_fifo(status)) throw refuse("is not an ordinary file");
  if (const std::uintmax_t size = file_size(file, error); !error && size > most_bytes)
    throw refuse(too_large);
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(std::fopen(file.c_str(), "rbe"), std::fclose);
  if (!stream) throw refuse(std::strerror(errno));
  std::array<char, 16384> block{};
  std::size_t size = 0;
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), stream.get())) {
    size += count;
    if (size > most_bytes) throw refuse(too_large);
    take(std::string_view(block.data(), count));
  }
  if (std::ferror(stream.get()) != 0) throw refuse(std::strerror(errno));
}

}  // namespace

std::string read_input(const std::filesystem::path& file, std::size_t most_bytes) {
  std::string bytes;
  std::error_code error;
  if (const std::uintmax_t size = file_size(file, error); !error && size <= most_bytes) bytes.reserve(size);
  read_blocks(file, most_bytes, [&](std::string_view block) { bytes += block; });
  return bytes;
}

SpooledBytes spool_input(const std::filesystem::path& file, std::size_t most_bytes) {
  Spool spool;
  read_blocks(file, most_bytes, [&](std::string_view block) { spool.append(block); });
  return spool.finish();
}

std::string decode_text(std::string_view bytes, std::string_view encoding, const Where& file,
                        Faults& faults) {
  if (is_gzip(bytes)) faults.fail(file, "this file is compressed; unpack it with gunzip first");
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    faults.fail(file, "this is a workbook or an archive, not text; save or unpack it as CSV");
  }
  std::string text;
  if (const std::optional<std::string> wide = wide_encoding(bytes)) {
    text = to_utf8(bytes, *wide, file, faults);
  } else if (!encoding.empty() && !bytes.starts_with(utf8_mark)) {
    text = to_utf8(bytes, std::string(encoding), file, faults);
  } else if (const std::size_t good = utf8_prefix(bytes); good == bytes.size()) {
    text = bytes;
  } else if (bytes.find('\0') != std::string_view::npos) {
    faults.fail(file, "this is not a text file");
  } else {
    text = to_utf8(bytes, bytes.starts_with(utf8_mark) ? "UTF-8" : "WINDOWS-1252", file, faults);
    faults.warn(where_in(bytes, good, file),
                "this is not UTF-8, so it is read as Windows-1252; if names look wrong, save it as UTF-8");
  }
  if (text.starts_with(utf8_mark)) text.erase(0, utf8_mark.size());
  // DOS ends a file with Ctrl-Z.
  if (text.ends_with('\x1A')) text.pop_back();
  unify_line_ends(text);
  drop_fence(text);
  if (const std::size_t zero = text.find('\0'); zero != std::string::npos) {
    faults.fail(where_in(text, zero, file), "a zero byte: the file is damaged, or is not text");
  }
  return text;
}

DataText decode_data(std::string_view bytes, std::string_view encoding, const Where& file, Faults& faults) {
  std::string unpacked;
  if (is_gzip(bytes)) {
    // Measuring first refuses a file that is too large without the room that it would take.
    std::size_t size = 0;
    gunzip(bytes, limits::data_bytes, file, faults, [&](std::string_view block) { size += block.size(); });
    unpacked.reserve(size);
    gunzip(bytes, size, file, faults, [&](std::string_view block) { unpacked += block; });
    bytes = unpacked;
  }
  return {decode_text(bytes, encoding.empty() ? declared_encoding(bytes) : encoding, file, faults)};
}

SpooledBytes decode_data(const SpooledBytes& bytes, std::string_view encoding, const Where& file,
                         Faults& faults) {
  SpooledBytes plain = bytes;
  if (is_gzip(bytes.view())) {
    gunzip(bytes.view(), limits::data_bytes, file, faults,
           [&](std::string_view /*block*/) { bytes.release(); });
    Spool unpacked;
    gunzip(bytes.view(), limits::data_bytes, file, faults, [&](std::string_view block) {
      unpacked.append(block);
      bytes.release();
    });
    plain = unpacked.finish();
  }
  if (encoding.empty() || lower_case(encoding) == "utf-8") {
    if (std::optional<SpooledBytes> text = decoded_by_blocks(plain)) return std::move(*text);
  }
  SpooledBytes text(
      decode_text(plain.view(), encoding.empty() ? declared_encoding(plain.view()) : encoding, file, faults));
  plain.release();
  return text;
}

Where where_in(std::string_view text, std::size_t offset, const Where& file) {
  const std::string_view before = text.substr(0, offset);
  const std::string_view line = before.substr(before.rfind('\n') + 1);
  const auto starts_character = [](char c) { return (static_cast<unsigned char>(c) & 0xC0U) != 0x80; };
  return {file.origin, 1 + static_cast<int>(std::ranges::count(before, '\n')),
          1 + static_cast<int>(std::ranges::count_if(line, starts_character))};
}

}  // namespace dvmt
