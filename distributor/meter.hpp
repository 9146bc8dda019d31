#pragma once

#include <vector>

#include "distributor/clock.hpp"
#include "distributor/stats.hpp"

namespace dvmt {

/// Records when a process works and when it waits, in bounded memory. It starts at work.
class Meter {
 public:
  explicit Meter(RunClock clock);

  /// Each does nothing if the process is in that state already.
  void work();
  void wait();
  /// Fills in the times, the memory and the spans.
  void read(ProcessStats& stats);

 private:
  RunClock clock_;
  double cpu_at_start_;
  double working_since_;
  bool working_ = true;
  /// Spans that start within one grain of time are joined. The grain doubles as the run grows.
  double grain_ = 1e-5;
  std::vector<BusySpan> spans_;
};

}  // namespace dvmt
