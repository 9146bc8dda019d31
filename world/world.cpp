#include "world/world.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "world/signal_stream.hpp"
#include "world/truth.hpp"

namespace dvmt {

World make_truth(const Environment& environment) {
  const Truth truth(environment);
  World world;
  for (VehicleIndex vehicle; vehicle.value < truth.vehicle_count(); ++vehicle)
    world.vehicles.push_back({truth.name_of(vehicle), truth.class_of(vehicle)});
  for (TruthStream stream(truth); stream.frame() <= environment.world.frames;) {
    const Frame frame = stream.frame();
    for (const TruePoint& point : stream.next()) {
      Vehicle& vehicle = world.vehicles[point.vehicle.value];
      vehicle.path.push_back({frame, point.place});
      vehicle.reported.push_back(point.reported);
    }
  }
  return world;
}

World make_world(const Environment& environment) {
  World world = make_truth(environment);
  std::vector<std::uint32_t> all(environment.sensors.size());
  std::iota(all.begin(), all.end(), 0);
  const Sensors sensors(environment);
  const SensorSelection selection(environment, all);
  world.signals.resize(all.size());
  for (SignalStream stream(sensors, selection, Frame(1)); stream.frame() <= environment.world.frames;) {
    for (const Signal& signal : stream.next()) world.signals[signal.sensor].push_back(signal);
  }
  for (std::vector<Signal>& signals : world.signals) std::ranges::sort(signals);
  return world;
}

std::vector<Ghost> make_ghosts(const Environment& environment) {
  const Scene& scene = *environment.scene;
  if (scene.detections || (scene.ghosts->movers.empty() && scene.reflections.rate == 0)) return {};
  std::map<std::uint32_t, Ghost> listed;
  // By vehicle and first frame; and that frame by the reflection's key.
  std::map<std::pair<std::uint32_t, Frame>, Ghost> reflections;
  std::map<std::uint64_t, Frame> first_frames;
  Emitters emitters(environment, Frame(1), everywhere);
  for (Frame frame(1); frame <= environment.world.frames; ++frame) {
    emitters.next();
    for (const Position& ghost : emitters.listed_ghosts())
      listed[ghost.mover].path.push_back({frame, ghost.place});
    for (const Position& ghost : emitters.reflections()) {
      const Frame first = first_frames.emplace(ghost.key, frame).first->second;
      reflections[{ghost.mover, first}].path.push_back({frame, ghost.place});
    }
  }
  std::vector<Ghost> ghosts;
  ghosts.reserve(listed.size() + reflections.size());
  for (auto& [index, ghost] : listed)
    ghosts.push_back({scene.ghosts->movers[index].name, std::move(ghost.path)});
  for (auto& [start, ghost] : reflections) ghosts.push_back(std::move(ghost));
  return ghosts;
}

}  // namespace dvmt
