#include "distributor/meter.hpp"

#include <sys/resource.h>

#include <utility>

namespace dvmt {

Meter::Meter(RunClock clock)
    : clock_(clock), cpu_at_start_(seconds_on(CLOCK_THREAD_CPUTIME_ID)), working_since_(clock.now()) {}

void Meter::work() {
  if (!std::exchange(working_, true)) working_since_ = clock_.now();
}

void Meter::wait() {
  if (!std::exchange(working_, false)) return;
  const double now = clock_.now();
  add_span(spans_, {working_since_, now, now - working_since_}, grain_);
  while (spans_.size() > most_busy_spans) {
    grain_ *= 2;
    for (const BusySpan& span : std::exchange(spans_, {})) add_span(spans_, span, grain_);
  }
}

void Meter::read(ProcessStats& stats) {
  wait();
  stats.cpu_seconds = seconds_on(CLOCK_THREAD_CPUTIME_ID) - cpu_at_start_;
  stats.spans = spans_;
  for (const BusySpan& span : spans_) stats.busy_seconds += span.busy;
  stats.blocked_seconds = std::max(0.0, spans_.back().end - spans_.front().start - stats.busy_seconds);
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  stats.peak_memory_kb = usage.ru_maxrss;
}

}  // namespace dvmt
