#include "scenario/text/number.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "scenario/text/characters.hpp"

namespace dvmt {
namespace {

std::optional<double> plain_number(std::string_view text) {
  double number = 0;
  const char* const last = text.data() + text.size();
  const auto [end, error] = std::from_chars(std::to_address(text.begin()), last, number);
  if (error != std::errc() || end != last || !std::isfinite(number)) return std::nullopt;
  return number + 0.0;  // -0 becomes 0.
}

bool sets_thousands_apart(char32_t code, char decimal_mark) {
  return code == (decimal_mark == '.' ? U',' : U'.') || code == ' ' || code == '_' || code == '\'' ||
         code == 0xA0 || code == 0x2009 || code == 0x202F || code == 0x2019;
}

std::optional<double> number_with_mark(std::string_view text, char mark) {
  constexpr std::string_view minus_sign = "\xE2\x88\x92";
  std::string plain;
  if (text.starts_with('-') || text.starts_with(minus_sign)) plain = "-";
  if (!plain.empty() || text.starts_with('+')) text.remove_prefix(first_character(text).size);
  const bool leading_zero = text.starts_with('0');
  std::size_t digits = 0;
  char32_t separator = 0;
  while (!text.empty() && text.front() != mark && !is_letter(text.front())) {
    const Character next = first_character(text);
    if (is_digit(text.front())) {
      plain += text.front();
      ++digits;
    } else {
      const bool fits = separator == 0 ? digits >= 1 && digits <= 3 : digits == 3 && next.code == separator;
      if (!fits || leading_zero || !sets_thousands_apart(next.code, mark)) return std::nullopt;
      separator = next.code;
      digits = 0;
    }
    text.remove_prefix(next.size);
  }
  if (separator != 0 && digits != 3) return std::nullopt;
  if (text.starts_with(mark)) {
    plain += '.';
    text.remove_prefix(1);
  }
  return plain_number(plain.append(text));
}

}  // namespace

DecimalMark decimal_mark_named(std::string_view name) {
  return name == "point" ? DecimalMark::point : name == "comma" ? DecimalMark::comma : DecimalMark::unknown;
}

std::optional<double> parse_number(std::string_view text, DecimalMark mark) {
  if (mark == DecimalMark::point || text.find('.') == std::string_view::npos) {
    if (const std::optional<double> number = plain_number(text)) return number;
  }
  if (mark != DecimalMark::unknown) return number_with_mark(text, mark == DecimalMark::point ? '.' : ',');
  const std::optional<double> with_point = number_with_mark(text, '.');
  const std::optional<double> with_comma = number_with_mark(text, ',');
  if (with_point && with_comma && *with_point != *with_comma) return std::nullopt;
  return with_point ? with_point : with_comma;
}

DecimalMark decimal_mark_of(std::string_view text) {
  if (text.find_first_of(".,") == std::string_view::npos) return DecimalMark::unknown;
  const bool point = number_with_mark(text, '.').has_value();
  const bool comma = number_with_mark(text, ',').has_value();
  if (point == comma) return DecimalMark::unknown;
  return point ? DecimalMark::point : DecimalMark::comma;
}

std::string number_text(double number) {
  // Room for the smallest double.
  std::array<char, 360> text;
  return {text.data(), std::to_chars(text.begin(), text.end(), number, std::chars_format::fixed).ptr};
}

}  // namespace dvmt
