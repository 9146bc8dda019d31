#pragma once

#include "traces/filter.hpp"
#include "traces/text.hpp"

namespace dvmt {

/// Prints a trace for people, one block a node execution, after the thesis's appendix B. If the trace is
/// damaged, what precedes the damage is printed before the InputError.
void show_trace(TraceReader& trace, const TraceFilter& filter, const TextSink& print);

}  // namespace dvmt
