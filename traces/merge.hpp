#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <span>
#include <string_view>

namespace dvmt {

/// Merges all the parts of a run, in any order, into the trace that one process would have written, and
/// returns the number of events. Each part needs its end line. `out` appears whole or not at all, and is
/// compressed if its name ends in ".zst". Throws InputError for parts that are damaged, missing, repeated or
/// of different runs, and RunError if `out` cannot be written.
std::int64_t merge_traces(std::span<const std::filesystem::path> parts, const std::filesystem::path& out);

using LineSink = std::function<void(std::string_view lines)>;
/// The same, but it only hands the event lines to `take`, in order, and perhaps on another thread.
void merge_events(std::span<const std::filesystem::path> parts, const LineSink& take);

}  // namespace dvmt
