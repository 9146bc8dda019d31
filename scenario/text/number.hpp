// Numbers as people and spreadsheets write them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace dvmt {

enum class DecimalMark : std::uint8_t { unknown, point, comma };

/// "point" or "comma"; anything else is unknown.
DecimalMark decimal_mark_named(std::string_view name);

/// Takes a sign, leading zeros, an exponent, either decimal mark, and thousands set apart. Gives none for
/// anything else, and for such as "1,234" while the mark is unknown.
std::optional<double> parse_number(std::string_view text, DecimalMark mark);

/// The decimal mark that this one number proves: "0,5" and "1.234,5" do, "12" and "1,234" do not.
DecimalMark decimal_mark_of(std::string_view text);

/// The shortest text that reads back as this number, without an exponent.
std::string number_text(double number);

}  // namespace dvmt
