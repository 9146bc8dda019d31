// What a run cost. These figures describe the simulator, so they alone depend on the distribution.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace dvmt {

/// A stretch of wall time, in seconds since the run began, that starts and ends with the process at work. It
/// was blocked between stretches. To keep them few, close ones are joined: then `busy` is less than the
/// length.
struct BusySpan {
  double start = 0;
  double end = 0;
  double busy = 0;
};

inline constexpr std::size_t most_busy_spans = 512;

/// Joins it to the last one if they start within `grain` seconds.
inline void add_span(std::vector<BusySpan>& spans, BusySpan span, double grain) {
  if (spans.empty() || span.start - spans.back().start > grain) {
    spans.push_back(span);
  } else {
    spans.back().end = span.end;
    spans.back().busy += span.busy;
  }
}

/// What a process sent to others. A bundle is the messages handed to one process at one time.
struct Crossings {
  std::uint64_t messages = 0;
  std::uint64_t bundles = 0;
  /// Every packet that is not a bundle: promises and the tree's packets, or lockstep's windows and reports.
  std::uint64_t updates = 0;
  std::uint64_t bytes = 0;
};

struct ProcessStats {
  std::string process;
  /// Empty if the distribution names no machines.
  std::string machine;
  double cpu_seconds = 0;
  /// Wall time spent at work, and waiting for other processes.
  double busy_seconds = 0;
  double blocked_seconds = 0;
  std::int64_t peak_memory_kb = 0;
  /// Committed executions, and those made past a stop and trimmed.
  std::uint64_t executions = 0;
  std::uint64_t trimmed = 0;
  /// To all other processes, and the part of that which went to other machines.
  Crossings to_processes;
  Crossings to_machines;
  /// At most `most_busy_spans`, in order.
  std::vector<BusySpan> spans;
};

}  // namespace dvmt
