#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "traces/filter.hpp"

namespace dvmt {

using TextSink = std::function<void(std::string_view text)>;

/// Prints a trace for people, one block a node execution, after the thesis's appendix B. If the trace is
/// damaged, what precedes the damage is printed before the InputError.
void show_trace(TraceReader& trace, const TraceFilter& filter, const TextSink& print);

/// The text with control characters spelled out, so that a file cannot drive the terminal.
std::string printable(std::string_view text);

}  // namespace dvmt
