// The first and last lines of a trace. docs/traces.md describes the format.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/hash.hpp"
#include "base/types.hpp"
#include "traces/detail.hpp"

namespace dvmt {

/// Rises only when an older reader would misread a trace. New fields and events do not raise it.
inline constexpr int trace_format = 1;

/// What marks the trace of one process among several.
struct TracePart {
  /// From 1 to `count`.
  std::uint32_t number = 1;
  std::uint32_t count = 1;
  std::string process;
  /// The same in all the parts of a run, such as a hash of its environment and placement.
  std::uint64_t run = 0;
  friend bool operator==(const TracePart&, const TracePart&) = default;
};

struct TraceHeader {
  std::string name;
  std::uint64_t seed = 1;
  TraceDetail detail = TraceDetail::full;
  /// Of the whole run, in a part too.
  std::int64_t nodes = 0;
  Frame frames;
  Tick frame_interval;
  /// None in the trace of a whole run.
  std::optional<TracePart> part;
  /// The release that made the run. Left empty, this one is written.
  std::string version;
  friend bool operator==(const TraceHeader&, const TraceHeader&) = default;
};

/// How the whole run ended, in a part too.
struct TraceEnd {
  /// As in the database: solved, quiescent, time_limit, failed or interrupted.
  std::string outcome;
  std::optional<Tick> solution_time;
  std::optional<Tick> end_time;
  /// Empty if the run has none.
  std::string digest;
  /// Set if the run was cut short: the trace has every execution before this tick. Parts may differ in it,
  /// and their merge stops at the least.
  std::optional<Tick> until;
  friend bool operator==(const TraceEnd&, const TraceEnd&) = default;
};

/// A summary of the event lines, kept in the end line, by which a reader knows that they are as written.
struct TraceSeal {
  std::int64_t events = 0;
  std::uint64_t checksum = 0;

  /// Takes `hash_bytes` of the next line, without its line feed.
  void add(std::uint64_t line_hash) {
    ++events;
    checksum = hash_with(checksum, line_hash);
  }
  friend bool operator==(TraceSeal, TraceSeal) = default;
};

struct EndLine {
  /// Its outcome is empty until the run is concluded.
  TraceEnd end;
  std::optional<TraceSeal> seal;
};

/// These end with a line feed.
std::string header_line(const TraceHeader& header);
std::string end_line(const EndLine& line);

/// Throws InputError with the cause but no place.
TraceHeader parse_header(std::string_view line);
/// None if it is another line.
std::optional<EndLine> parse_end(std::string_view line);

}  // namespace dvmt
