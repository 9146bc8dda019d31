// No file of a run holds its true paths or all of its signals, so a report makes them again from the stored
// settings. Another release may have read the same input files differently.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "experiments/store/sqlite.hpp"
#include "world/world.hpp"

namespace dvmt {

/// The run's world. None if another release made the run, and its number of vehicles or the first signal in
/// its trace shows that it saw a different one.
std::optional<World> world_seen_by(const Database& database, std::int64_t run, const Environment& environment,
                                   const std::optional<std::filesystem::path>& trace);

}  // namespace dvmt
