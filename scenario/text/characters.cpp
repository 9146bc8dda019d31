#include "scenario/text/characters.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

namespace dvmt {
namespace {

bool is_space(char32_t code) {
  return code == ' ' || code == '\t' || code == '\n' || code == 0xA0 || (code >= 0x2000 && code <= 0x200F) ||
         code == 0x202F || code == 0x2060 || code == 0x3000 || code == 0xFEFF;
}

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return static_cast<unsigned char>(c) < 0x80; });
}

const utf8proc_uint8_t* utf8_bytes(std::string_view text) {
  return reinterpret_cast<const utf8proc_uint8_t*>(text.data());
}

/// What is not UTF-8 stays as it is.
std::string normalized(std::string_view text, int options) {
  utf8proc_uint8_t* bytes = nullptr;
  const utf8proc_ssize_t size =
      utf8proc_map(utf8_bytes(text), std::ssize(text), &bytes,
                   static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE | options));
  const std::unique_ptr<void, void (*)(void*)> owner(bytes, std::free);
  return size < 0 ? std::string(text) : std::string(bytes, bytes + size);
}

}  // namespace

Character first_character(std::string_view text) {
  if (const auto lead = static_cast<unsigned char>(text.front()); lead < 0x80) return {lead};
  utf8proc_int32_t code = 0;
  const utf8proc_ssize_t size = utf8proc_iterate(utf8_bytes(text), std::ssize(text), &code);
  if (size < 0) return {Character::malformed};
  return {static_cast<char32_t>(code), static_cast<std::size_t>(size)};
}

bool is_part_of_word(char32_t code) {
  // The categories of letters, marks and numbers are in one run.
  const utf8proc_category_t category = utf8proc_category(static_cast<utf8proc_int32_t>(code));
  return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_NO;
}

bool is_control(char32_t code) {
  return code < 0x20 || (code >= 0x7F && code < 0xA0) || code == 0x2028 || code == 0x2029;
}

bool is_invisible(char32_t code) {
  return code != ' ' && (is_control(code) || is_space(code) || code == Character::malformed);
}

bool is_printable(std::string_view text) {
  while (!text.empty()) {
    const Character next = first_character(text);
    if (is_control(next.code) || next.code == Character::malformed) return false;
    text.remove_prefix(next.size);
  }
  return true;
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty()) {
    const Character next = first_character(text);
    if (!is_space(next.code)) break;
    text.remove_prefix(next.size);
  }
  while (!text.empty()) {
    std::size_t last = text.size() - 1;
    while (last > 0 && (static_cast<unsigned char>(text[last]) & 0xC0U) == 0x80) --last;
    if (!is_space(first_character(text.substr(last)).code)) break;
    text = text.substr(0, last);
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string composed(std::string_view text) {
  return is_ascii(text) ? std::string(text) : normalized(text, 0);
}

std::string folded(std::string_view text) {
  return is_ascii(text) ? lower_case(text)
                        : normalized(text, UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE);
}

}  // namespace dvmt
