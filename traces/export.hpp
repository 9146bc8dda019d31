#pragma once

#include "traces/filter.hpp"
#include "traces/text.hpp"

namespace dvmt {

/// Writes Chrome trace events, which Perfetto reads: a node is a process, its processors are threads, a KSI
/// is a slice, a message is a flow, and a tick is a millisecond.
void export_trace(TraceReader& trace, const TraceFilter& filter, const TextSink& write);

}  // namespace dvmt
