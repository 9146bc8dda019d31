#pragma once

#include <array>
#include <cstdint>

namespace dvmt {

/// How much of a run its trace keeps.
enum class TraceDetail : std::uint8_t { none, executions, full };

/// By TraceDetail.
inline constexpr std::array<const char*, 3> trace_detail_names{"none", "executions", "full"};

}  // namespace dvmt
