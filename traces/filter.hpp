#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/level.hpp"
#include "traces/reader.hpp"

namespace dvmt {

/// A set of numbers, as in "1,4-6,90-". It starts out as all of them.
class NumberSet {
 public:
  /// Narrows the set to the listed numbers, or adds them to those listed before. Throws InputError.
  void add(std::string_view list);
  bool contains(std::int64_t number) const;
  bool has_any_from(std::int64_t number) const;

 private:
  struct Range {
    std::int64_t low;
    std::int64_t high;
  };
  std::vector<Range> ranges_;
};

/// Which events of a trace are wanted. Whatever is left empty passes everything.
struct TraceFilter {
  NumberSet nodes;
  NumberSet times;
  /// An event is at its `level`, or else at those in the name of its knowledge source.
  LevelSet levels;
  std::vector<std::string> events;

  /// These take names with commas between them. Throws InputError for an unknown level.
  void add_levels(std::string_view list);
  void add_events(std::string_view list);

  /// Moves to the next wanted event and returns its fields; null if there is none. It may stop before the
  /// trace's end.
  const JsonLine* next(TraceReader& trace) const;
};

}  // namespace dvmt
