// The characters of UTF-8 text.
#pragma once

#include <string>
#include <string_view>

namespace dvmt {

struct Character {
  /// `malformed` where the bytes are not UTF-8.
  char32_t code = 0;
  std::size_t size = 1;
  static constexpr char32_t malformed = 0x110000;
};

/// The text must not be empty.
Character first_character(std::string_view text);

/// A letter, mark or digit of any script.
bool is_part_of_word(char32_t code);
bool is_control(char32_t code);
/// A control, a space other than the plain one, or malformed.
bool is_invisible(char32_t code);
/// Whether the text is UTF-8 and has no control characters.
bool is_printable(std::string_view text);

/// Without the spaces of any kind at its ends.
std::string_view trimmed(std::string_view text);
/// Changes ASCII letters only.
std::string lower_case(std::string_view text);
/// In Unicode's form NFC, so that text that is the same has the same bytes, whichever system wrote it.
std::string composed(std::string_view text);
/// For comparing only: without differences of case or width, in any script.
std::string folded(std::string_view text);

constexpr bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

constexpr bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

}  // namespace dvmt
