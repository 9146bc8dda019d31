#include "experiments/report/seen_world.hpp"

#include <algorithm>

#include "base/version.hpp"
#include "traces/reader.hpp"
#include "world/truth.hpp"

namespace dvmt {
namespace {

/// Later signals may have been fused with others, and so lie where no sensor reported one.
std::optional<Point> first_signal_in(const std::filesystem::path& file) {
  TraceReader trace(file);
  while (trace.header().detail == TraceDetail::full && trace.next()) {
    if (trace.event() != "hypothesis") continue;
    const std::vector<Point> points = trace.fields().points("points");
    if (trace.fields().text("level") == "sl" && !points.empty()) return points.front();
    break;
  }
  return std::nullopt;
}

bool has_signal_at(const World& world, Point point) {
  return std::ranges::any_of(world.signals, [&](const std::vector<Signal>& signals) {
    return std::ranges::binary_search(signals, point, {}, &Signal::point);
  });
}

}  // namespace

std::optional<World> world_seen_by(const Database& database, std::int64_t run, const Environment& environment,
                                   const std::optional<std::filesystem::path>& trace) {
  World world = make_world(environment);
  Statement stored = database.prepare("SELECT version, vehicles FROM runs WHERE id = ?");
  stored.with(run).next();
  if (stored.text(0) == version()) return world;

  if (!stored.is_null(1) && stored.integer(1) != Truth(environment).count_targets()) return std::nullopt;
  const std::optional<Point> signal = trace ? first_signal_in(*trace) : std::nullopt;
  if (signal && !has_signal_at(world, *signal)) return std::nullopt;
  return world;
}

}  // namespace dvmt
