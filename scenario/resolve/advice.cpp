#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/hash.hpp"
#include "base/math.hpp"
#include "scenario/resolve/resolve.hpp"
#include "scenario/sensor_index.hpp"
#include "scenario/text/number.hpp"

namespace dvmt {
namespace {

void advise_on_traffic(const Environment& environment, const Value& tree, Faults& faults) {
  const WorldSpec& world = environment.world;
  const Traffic& traffic = environment.scene->traffic;
  if (traffic.speed.most > world.max_speed) {
    faults.warn(tree["traffic"]["speed"].where, "traffic can move faster than world.max_speed");
  }
  if (2 * traffic.speed.most * portable::sin(traffic.turn_degrees * portable::pi / 360) >
      world.max_acceleration) {
    faults.warn(tree["traffic"]["turn"].where,
                "traffic can turn more sharply than world.max_acceleration allows");
  }
  if (tree["stop"]["when"].text == "solved" && !environment.has_truth) {
    faults.warn(tree["stop"]["when"].where,
                "there is no vehicle to find, so the run ends when it is quiescent");
  }
}

/// Whether a fair share of the vehicles' points have a detection near them.
bool fits_detections(const Environment& environment) {
  const double reach = std::max(environment.scoring.cutoff, environment.stop.tolerance);
  const FrameRows<MoverRow>& points = environment.scene->vehicles->rows;
  FrameRows<RecordedSignal>::Reader reader(environment.scene->detections->rows, Frame(1));
  // A sample of the points is enough to tell.
  const std::size_t one_in = points.size() / 1000 + 1;
  std::size_t passed = 0;
  std::size_t tried = 0;
  std::size_t near = 0;
  Frame frame;
  std::span<const RecordedSignal> scan;
  points.each([&](const MoverRow& vehicle) {
    while (frame < std::min(vehicle.point.frame, environment.world.frames)) scan = reader.in(++frame);
    if (hash_with(0, passed++) % one_in != 0 || vehicle.point.frame != frame) return;
    const auto is_near = [&](const RecordedSignal& row) {
      return static_cast<double>(squared_distance(row.point.place, vehicle.point.place)) <= reach * reach;
    };
    ++tried;
    near += std::ranges::any_of(scan, is_near) ? 1 : 0;
  });
  return 5 * near >= tried;
}

void advise_on_detections(const Environment& environment, const Value& tree, const SensorIndex& index,
                          Faults& faults) {
  const Where& where = tree["detections"]["file"].where;
  const FrameRows<RecordedSignal>& rows = environment.scene->detections->rows;
  std::size_t unreported = 0;
  rows.each([&](const RecordedSignal& row) {
    bool reported = false;
    index.each_seeing(row.point, [&](std::uint32_t sensor) {
      reported = reported || !row.sensor || *row.sensor == environment.sensors[sensor].id;
    });
    if (!reported || row.point.frame > environment.world.frames) ++unreported;
  });
  if (rows.size() == 0) faults.warn(where, "the file has no detections");
  if (unreported > 0) {
    faults.warn(where,
                fmt::format("{} of {} dropped, as outside the sensors' areas or scans, or past world.frames",
                            unreported, count_of(rows.size(), "detection")));
  }
  if (!environment.scene->ghosts->movers.empty() || environment.scene->reflections.rate > 0) {
    faults.warn(where, "sensors report only the detections, so ghosts and reflections have no effect");
  }
  if (environment.scene->traffic.count > 0) {
    faults.warn(tree["traffic"].where,
                "sensors report only the detections, so `traffic` adds vehicles that nothing senses, and the "
                "scores count them all as missed; remove it, or set traffic=null");
  }
  if (rows.size() > 0 && !fits_detections(environment)) {
    faults.warn(where,
                "few points of `vehicles` have a detection within scoring.cutoff, so the scores mean little; "
                "check that the two tables count frames alike, and have the same units and origin");
  }
  if (environment.has_truth && environment.stop.tolerance == 0) {
    faults.warn(where, "a detection counts for a vehicle only at its very place; set sensors.position_error");
  }
}

/// Settings that make the outcome or the scores say more about themselves than about the nodes.
void advise_on_scoring(const Environment& environment, const Value& tree, Faults& faults) {
  if (!environment.has_truth) return;
  const WorldSpec& world = environment.world;
  const double error = std::ranges::min(environment.sensors, {}, &SensorSpec::position_error).position_error;
  // Three sensed places in five lie farther off than the deviation on one axis.
  if (environment.scoring.cutoff <= error) {
    faults.warn(
        tree["scoring"]["cutoff"].where,
        fmt::format("scoring.cutoff, {}, is within the sensors' position_error, so the scores count many "
                    "points of a right track as wrong",
                    number_text(environment.scoring.cutoff)));
  }
  if (environment.stop.when_solved && environment.stop.tolerance < error) {
    faults.warn(tree["stop"]["tolerance"].where,
                "stop.tolerance is less than the sensors' position_error, so a right track will hardly count "
                "as found");
  }
  if (environment.stop.max_time < world.due(world.frames)) {
    faults.warn(
        tree["stop"]["max_time"].where,
        fmt::format("stop.max_time comes before the last frame, at tick {}, and the scores count what "
                    "is never sensed as missed",
                    world.due(world.frames).value));
  }
  const auto is_blind = [](const SensorSpec& sensor) { return sensor.detection_rate == 0; };
  if (!environment.scene->detections && std::ranges::all_of(environment.sensors, is_blind)) {
    faults.warn(tree["sensors"]["detection_rate"].where,
                "with a detection_rate of 0, no vehicle is ever sensed");
  }
}

void advise_on_network(const Environment& environment, const Value& tree, Faults& faults) {
  std::vector<bool> linked(environment.nodes.size(), false);
  for (const LinkSpec& link : environment.links) linked[link.from.value] = linked[link.to.value] = true;
  std::vector<bool> read(environment.sensors.size(), false);
  std::vector<std::int32_t> alone;
  for (std::size_t i = 0; i < environment.nodes.size(); ++i) {
    if (!linked[i]) alone.push_back(environment.nodes[i].id.value);
    for (const std::uint32_t sensor : environment.nodes[i].sensors) read[sensor] = true;
    for (const std::uint32_t sensor : environment.nodes[i].standby_sensors) read[sensor] = true;
  }
  const Value& kind = tree["organization"]["kind"];
  if (!alone.empty() && environment.nodes.size() > 1 && kind.text != "none") {
    faults.warn(kind.where,
                fmt::format("no link reaches node{} {}{}", alone.size() > 1 ? "s" : "", ids_text(alone),
                            kind.text == "lateral"
                                ? "; organization.neighbour_gap links peers whose sensors lie apart"
                                : ""));
  }
  std::vector<std::int32_t> unread;
  for (std::size_t i = 0; i < read.size(); ++i) {
    if (!read[i]) unread.push_back(environment.sensors[i].id.value);
  }
  if (!unread.empty()) {
    faults.warn(tree["nodes"].where,
                fmt::format("no node reads sensor{} {}", unread.size() > 1 ? "s" : "", ids_text(unread)));
  }
}

void advise_on_route(const Value& weights, Faults& faults) {
  // A level is filled from the same kind of level below it, and tracks from their own locations too.
  LevelSet filled{Level::sl};
  for (const Level level : all_levels) {
    const bool from_below = index_of(level) >= 2 && filled.contains(all_levels[index_of(level) - 2]);
    if (weights[name_of(level)].number > 0 && (from_below || filled.contains(locations_of(level))))
      filled.add(level);
  }
  if (filled.contains(Level::vt)) return;
  faults.warn(weights.where,
              "planner.weights has no route from sl to vt, so nodes that use it make no vehicle tracks");
}

}  // namespace

void advise(const Environment& environment, const Value& tree, Faults& faults) {
  const SensorIndex index(environment.sensors);
  advise_on_paths(environment, index, faults);
  advise_on_traffic(environment, tree, faults);
  if (environment.scene->detections) advise_on_detections(environment, tree, index, faults);
  advise_on_scoring(environment, tree, faults);
  advise_on_network(environment, tree, faults);
  advise_on_horizon(environment, tree, faults);
  advise_on_unused_settings(environment, tree, faults);
  // A plug-in may add a route of its own.
  if (tree["plugins"].items.empty()) advise_on_route(tree["planner"]["weights"], faults);
  if (tree["sensors"]["confusion"].number > 0 && signals_of(environment.grammar).size() == 1) {
    faults.warn(tree["sensors"]["confusion"].where,
                "the grammar has one signal class, so there is none to confuse it with");
  }
}

}  // namespace dvmt
