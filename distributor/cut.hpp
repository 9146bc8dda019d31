// A run at a *cut*: exactly the executions before one tick are made and committed, and no message is in
// flight. Each unit's state stands by itself, so the run can go on from there on any placement.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/bytes.hpp"
#include "scheduler/stop_times.hpp"

namespace dvmt {

/// What one process's units saved, one after the other.
struct StateFile {
  struct Entry {
    UnitIndex unit;
    std::uint64_t size = 0;
    std::uint64_t checksum = 0;
  };

  /// Within Cut::folder.
  std::string name;
  std::vector<Entry> entries;
};

struct Cut {
  /// At 0 the run has yet to begin, and the rest is empty.
  Tick tick{0};
  /// They decide when each unit stops.
  std::vector<Find> finds;
  /// By process: from Share::mark_trace, and for ShareOrder::trace_mark.
  std::vector<Bytes> trace_marks;
  /// A launched machine is told of no files: its processes ask the master for their units' states.
  std::vector<StateFile> files;
  std::string folder;
};

}  // namespace dvmt
