// From a file as it was saved to UTF-8 with "\n" between lines. All text input passes through here.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "scenario/text/faults.hpp"

namespace dvmt {

/// Throws InputError, whose message starts with the file's name.
std::string read_input(const std::filesystem::path& file, std::size_t most_bytes);

/// Recognizes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark. Other text is in `encoding`, an
/// iconv name, or failing that is taken for Windows-1252 with a warning.
std::string decode_text(std::string_view bytes, std::string_view encoding, const Where& file, Faults& faults);

/// The line and column of a byte of decoded text.
Where where_in(std::string_view text, std::size_t offset, const Where& file);

struct Character {
  /// `malformed` where the bytes are not UTF-8.
  char32_t code = 0;
  std::size_t size = 1;
  static constexpr char32_t malformed = 0x110000;
};

/// The text must not be empty.
Character first_character(std::string_view text);

bool is_control(char32_t code);
/// A control, a space other than the plain one, or malformed.
bool is_invisible(char32_t code);
/// Whether the text is UTF-8 and has no control characters.
bool is_printable(std::string_view text);

/// Without the spaces of any kind at its ends.
std::string_view trimmed(std::string_view text);
/// Changes ASCII letters only.
std::string lower_case(std::string_view text);

constexpr bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

constexpr bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

}  // namespace dvmt
