// Dates and times as loggers and spreadsheets write them.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace dvmt {

/// Seconds since 1970 (UTC), under each reading of a date such as 01/02/2024. The two are equal where the
/// text leaves no doubt, and one is missing where that reading is no date.
struct Timestamp {
  std::optional<double> day_first;
  std::optional<double> month_first;
  /// False for a time of day alone, which counts from midnight.
  bool has_date = true;

  bool is_readable() const { return day_first || month_first; }
  void add(double seconds) {
    if (day_first) *day_first += seconds;
    if (month_first) *month_first += seconds;
  }
};

/// By custom, 01.02.2024 has its day first.
enum class DottedDates : std::uint8_t { day_first, either_way };

/// Takes ISO 8601, dates with slashes, dots or English month names, AM and PM, and offsets from UTC. A time
/// without a zone is UTC.
Timestamp parse_timestamp(std::string_view text, DottedDates dots = DottedDates::day_first);

}  // namespace dvmt
