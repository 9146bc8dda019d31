// What the layers of a run's map draw, apart from the nodes' hypotheses, which come from the trace.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "experiments/store/sqlite.hpp"
#include "world/world.hpp"

namespace dvmt {

/// Members of a JSON object, as `Replay` in web/run/replay.js reads them. If there is too much, what lies
/// around the first of `nodes` is kept. Adds a sentence to `left_out` for whatever did not fit, and if there
/// is no `world`.
std::string map_json(const Database& database, std::int64_t run, const Environment& environment,
                     const std::optional<World>& world, std::span<const NodeSpec* const> nodes,
                     std::vector<std::string>& left_out);

}  // namespace dvmt
