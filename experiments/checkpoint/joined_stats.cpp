#include "experiments/checkpoint/joined_stats.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace dvmt {
namespace {

void add_crossings(Crossings& sum, const Crossings& more) {
  sum = {sum.messages + more.messages, sum.bundles + more.bundles, sum.updates + more.updates,
         sum.bytes + more.bytes};
}

/// Joins the spans that start within one grain of time, with the finest grain that leaves few enough.
void thin_spans(std::vector<BusySpan>& spans) {
  if (spans.size() <= most_busy_spans) return;
  const double grain = (spans.back().start - spans.front().start) / (most_busy_spans - 1);
  for (const BusySpan& span : std::exchange(spans, {})) add_span(spans, span, grain);
}

void add_earlier(ProcessStats& sum, const ProcessStats& earlier) {
  sum.cpu_seconds += earlier.cpu_seconds;
  sum.busy_seconds += earlier.busy_seconds;
  sum.blocked_seconds += earlier.blocked_seconds;
  sum.peak_memory_kb = std::max(sum.peak_memory_kb, earlier.peak_memory_kb);
  sum.executions += earlier.executions;
  sum.trimmed += earlier.trimmed;
  add_crossings(sum.to_processes, earlier.to_processes);
  add_crossings(sum.to_machines, earlier.to_machines);
  sum.spans.insert(sum.spans.begin(), earlier.spans.begin(), earlier.spans.end());
  thin_spans(sum.spans);
}

}  // namespace

std::vector<ProcessStats> joined_stats(std::vector<ProcessStats> earlier, std::vector<ProcessStats> later,
                                       double start_seconds) {
  const auto gone = std::ranges::find_if(earlier, [](const ProcessStats& one) { return one.spans.empty(); });
  const bool same_processes = std::ranges::equal(earlier.begin(), gone, later.begin(), later.end(), {},
                                                 &ProcessStats::process, &ProcessStats::process);
  for (ProcessStats& process : earlier) {
    if (!same_processes) process.spans.clear();
  }
  for (ProcessStats& process : later) {
    for (BusySpan& span : process.spans)
      span = {span.start + start_seconds, span.end + start_seconds, span.busy};
    const auto before = std::ranges::find(earlier, process.process, &ProcessStats::process);
    if (before == earlier.end()) continue;
    add_earlier(process, *before);
    earlier.erase(before);
  }
  std::ranges::move(earlier, std::back_inserter(later));
  return later;
}

}  // namespace dvmt
