#pragma once

#include <cstdint>

namespace dvmt {

/// How much of a run its trace keeps.
enum class TraceDetail : std::uint8_t { none, executions, full };

}  // namespace dvmt
