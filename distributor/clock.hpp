#pragma once

#include <algorithm>
#include <ctime>

namespace dvmt {

inline double seconds_on(clockid_t clock) {
  timespec now{};
  clock_gettime(clock, &now);
  return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) * 1e-9;
}

/// Wall time since the run began.
class RunClock {
 public:
  explicit RunClock(double elapsed = 0) : start_(seconds_on(CLOCK_MONOTONIC) - elapsed) {}
  double now() const { return seconds_on(CLOCK_MONOTONIC) - start_; }

 private:
  double start_;
};

/// Wall time, less the stretches in which its owner was not watching. A process that was itself suspended
/// must not take that for the silence of others.
class WatchClock {
 public:
  /// To be called at least twice a second.
  double advance() {
    const double wall = wall_.now();
    watched_ += std::min(wall - last_, 0.5);
    last_ = wall;
    return watched_;
  }
  double now() const { return watched_; }

 private:
  RunClock wall_;
  double last_ = 0;
  double watched_ = 0;
};

}  // namespace dvmt
