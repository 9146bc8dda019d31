#include "scenario/import/times.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <vector>

#include "scenario/text/characters.hpp"
#include "scenario/text/number.hpp"

namespace dvmt {
namespace {

bool take_prefix(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::string_view take_while(std::string_view& text, bool (*belongs)(char)) {
  const std::string_view run = text.substr(0, std::ranges::find_if_not(text, belongs) - text.begin());
  text.remove_prefix(run.size());
  return run;
}

/// -1 unless it is 1 to 4 digits.
int small_number(std::string_view digits) {
  if (digits.empty() || digits.size() > 4 || !std::ranges::all_of(digits, is_digit)) return -1;
  return std::stoi(std::string(digits));
}

/// Seconds east of UTC.
std::optional<int> zone_offset(std::string_view text) {
  for (const std::string_view name : {"z", "utc", "gmt"}) take_prefix(text, name);
  if (text.empty()) return 0;
  const int sign = take_prefix(text, "-") ? -1 : take_prefix(text, "+") ? 1 : 0;
  const int hours = small_number(text.substr(0, text.find(':') == 1 ? 1 : 2));
  text.remove_prefix(std::min<std::size_t>(text.size(), text.find(':') == 1 ? 1 : 2));
  take_prefix(text, ":");
  if (text.ends_with(" utc")) text.remove_suffix(4);
  const int minutes = text.empty() ? 0 : small_number(text);
  if (sign == 0 || hours < 0 || hours > 14 || minutes < 0 || minutes > 59) return std::nullopt;
  return sign * (hours * 3600 + minutes * 60);
}

/// Seconds from midnight UTC, which a zone may put outside the day.
std::optional<double> time_of_day(std::string_view text) {
  int hour = small_number(take_while(text, is_digit));
  take_prefix(text, ":");
  const int minute = small_number(take_while(text, is_digit));
  double second = 0;
  if (take_prefix(text, ":")) {
    std::string digits(take_while(text, [](char c) { return is_digit(c) || c == '.' || c == ','; }));
    std::ranges::replace(digits, ',', '.');
    second = parse_number(digits, DecimalMark::point).value_or(-1);
  }
  text = trimmed(text);
  if (const bool pm = take_prefix(text, "pm"); pm || take_prefix(text, "am")) {
    hour = hour < 1 || hour > 12 ? -1 : hour % 12 + (pm ? 12 : 0);
  }
  const std::optional<int> offset = zone_offset(trimmed(text));
  if (!offset || hour < 0 || hour > 24 || minute < 0 || minute > 59 || second < 0 || second >= 61) return {};
  return hour * 3600 + minute * 60 + second - *offset;
}

/// `year` is as written.
std::optional<double> midnight(std::string_view year, int month, int day) {
  int full = small_number(year);
  if (full < 0 || month < 1 || month > 12 || day < 1 || day > 31 || year.size() % 2 == 1) return std::nullopt;
  if (year.size() == 2) full += full < 70 ? 2000 : 1900;
  const std::chrono::year_month_day date = std::chrono::year(full) / month / day;
  if (!date.ok()) return std::nullopt;
  return static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count()) * 86400;
}

Timestamp date_of(std::string_view text, DottedDates dots) {
  constexpr std::array<std::string_view, 12> months{"jan", "feb", "mar", "apr", "may", "jun",
                                                    "jul", "aug", "sep", "oct", "nov", "dec"};
  const bool day_leads = dots == DottedDates::day_first && text.find('.') != std::string_view::npos;
  std::vector<std::string_view> numbers;
  int named_month = 0;
  while (!text.empty()) {
    if (is_digit(text.front())) {
      numbers.push_back(take_while(text, is_digit));
    } else if (is_letter(text.front())) {
      // Other words are weekdays, "th", "at" and ISO's "T".
      const auto* const month = std::ranges::find(months, take_while(text, is_letter).substr(0, 3));
      if (month != months.end()) named_month = static_cast<int>(month - months.begin()) + 1;
    } else {
      text.remove_prefix(1);
    }
  }
  if (numbers.size() != (named_month > 0 ? 2U : 3U)) return {};
  const bool year_first = numbers.front().size() == 4;
  const std::string_view year = year_first ? numbers.front() : numbers.back();
  const int a = small_number(numbers[year_first ? 1 : 0]);
  if (named_month > 0) return {midnight(year, named_month, a), midnight(year, named_month, a)};
  const int b = small_number(numbers[year_first ? 2 : 1]);
  return {year_first ? midnight(year, a, b) : midnight(year, b, a),
          day_leads && !year_first ? midnight(year, b, a) : midnight(year, a, b)};
}

/// 20240102T030405Z and 20240102030405 with their punctuation put in.
std::string spelt_out(std::string text) {
  const auto digits = [&](std::size_t from, std::size_t count) {
    return text.size() >= from + count && std::ranges::all_of(text.substr(from, count), is_digit);
  };
  if (!digits(0, 8)) return text;
  if (digits(8, 1)) text.insert(8, " ");
  if (digits(9, 6)) text.insert(13, ":");
  if (digits(9, 4)) text.insert(11, ":");
  return text.insert(6, "-").insert(4, "-");
}

}  // namespace

Timestamp parse_timestamp(std::string_view text, DottedDates dots) {
  const std::string plain = spelt_out(lower_case(text));
  const std::size_t colon = plain.find(':');
  if (colon == std::string::npos) return date_of(plain, dots);
  const std::size_t start = colon == 0 ? 0 : plain.find_last_not_of("0123456789", colon - 1) + 1;
  const std::optional<double> time = time_of_day(std::string_view(plain).substr(start));
  if (!time) return {};
  if (start == 0) return {time, time, false};
  Timestamp stamp = date_of(std::string_view(plain).substr(0, start), dots);
  stamp.add(*time);
  return stamp;
}

}  // namespace dvmt
