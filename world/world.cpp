#include "world/world.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/random.hpp"
#include "scenario/sensor_index.hpp"
#include "world/sensing.hpp"
#include "world/traffic.hpp"

namespace dvmt {
namespace {

class WorldMaker {
 public:
  WorldMaker(const Environment& environment, std::span<const std::uint32_t> sensors)
      : environment_(environment),
        scene_(*environment.scene),
        index_(environment.sensors),
        wanted_(environment.sensors.size(), false),
        all_signals_(signals_of(environment.grammar)),
        simulating_(!sensors.empty() && !scene_.detections) {
    for (const std::uint32_t sensor : sensors) wanted_.at(sensor) = true;
    for (const auto& [vehicle, groups] : environment.grammar.vehicles) {
      emitted_[vehicle] = signals_of(environment.grammar, vehicle);
    }
  }

  World make(Threads threads) const {
    std::vector<World> parts(threads.value, {.signals = Signals(wanted_.size())});
    const std::size_t count = vehicle_count();
    in_parallel(threads, parts.size(), [&](std::size_t part) {
      for (std::size_t i = count * part / parts.size(); i < count * (part + 1) / parts.size(); ++i)
        add_vehicle(i, parts[part]);
    });
    World world = std::move(parts.front());
    const std::span others = std::span(parts).subspan(1);
    for (World& other : others) std::ranges::move(other.vehicles, std::back_inserter(world.vehicles));
    if (scene_.detections) replay_detections(world.signals);
    if (!simulating_) return world;

    for (std::size_t i = 0; i < scene_.ghosts->size(); ++i)
      sense((*scene_.ghosts)[i], mover_key(MoverKind::ghost, i), world.signals);
    in_parallel(threads, wanted_.size(), [&](std::size_t sensor) {
      if (!wanted_[sensor]) return;
      std::vector<Signal>& signals = world.signals[sensor];
      for (World& other : others)
        std::ranges::copy(std::exchange(other.signals[sensor], {}), std::back_inserter(signals));
      add_clutter(static_cast<std::uint32_t>(sensor), signals);
      std::ranges::sort(signals);
    });
    return world;
  }

  std::vector<Ghost> ghosts() const {
    std::vector<Ghost> ghosts;
    if (scene_.detections) return ghosts;
    const auto add = [&](Mover ghost) {
      cut_at_last_frame(ghost);
      if (!ghost.path.empty()) ghosts.push_back({std::move(ghost.name), std::move(ghost.path)});
    };
    std::ranges::for_each(*scene_.ghosts, add);
    for (std::size_t i = 0; scene_.reflections.rate > 0 && i < vehicle_count(); ++i) {
      const auto [mover, key] = vehicle_and_key(i);
      std::ranges::for_each(reflections_of(environment_, mover, key), add);
    }
    return ghosts;
  }

 private:
  /// By sensor.
  using Signals = std::vector<std::vector<Signal>>;

  std::size_t vehicle_count() const { return scene_.vehicles->size() + scene_.traffic.count; }

  void cut_at_last_frame(Mover& mover) const {
    std::erase_if(mover.path, [&](const Point& point) { return point.frame > environment_.world.frames; });
  }

  /// `index` counts the listed vehicles from 0, and then the traffic.
  std::pair<Mover, std::uint64_t> vehicle_and_key(std::size_t index) const {
    const std::int64_t traffic_number = static_cast<std::int64_t>(index) + 1 - std::ssize(*scene_.vehicles);
    const bool listed = traffic_number < 1;
    Mover mover = listed ? (*scene_.vehicles)[index] : traffic_vehicle(environment_, traffic_number);
    cut_at_last_frame(mover);
    return {std::move(mover),
            listed ? mover_key(MoverKind::vehicle, index) : mover_key(MoverKind::traffic, traffic_number)};
  }

  void add_vehicle(std::size_t index, World& world) const {
    auto [mover, key] = vehicle_and_key(index);
    fade(environment_, mover, key);
    std::vector<bool> reported =
        scene_.detections ? match_detections(mover) : sense(mover, key, world.signals);
    if (simulating_) {
      for (const Mover& ghost : reflections_of(environment_, mover, key)) {
        sense(ghost, hash_with(key, ghost.path.front().frame.value), world.signals);
      }
    }
    if (mover.path.empty()) return;
    world.vehicles.push_back(
        {std::move(mover.name), mover.vehicle_class, std::move(mover.path), std::move(reported)});
  }

  /// Returns, for each point, whether any sensor reported it.
  std::vector<bool> sense(const Mover& mover, std::uint64_t key, Signals& sensed) const {
    const std::vector<ClassId>& signals = emitted_.at(mover.vehicle_class);
    std::vector<bool> reported(mover.path.size(), false);
    for (std::size_t i = 0; i < mover.path.size() && mover.path[i].frame <= environment_.world.frames; ++i) {
      bool seen = false;
      index_.each_seeing(mover.path[i], [&](std::uint32_t sensor) {
        if (wanted_[sensor] || !seen)
          seen |= sense_point(sensor, key, mover.path[i], signals, mover.strengths[i], sensed[sensor]);
      });
      reported[i] = seen;
    }
    return reported;
  }

  bool sense_point(std::uint32_t sensor, std::uint64_t mover, Point point, std::span<const ClassId> signals,
                   Belief strength, std::vector<Signal>& sensed) const {
    const SensorSpec& spec = environment_.sensors[sensor];
    const SensingDraws draws{environment_.seed, mover, spec};
    if (spec.miss_run && draws.is_hidden(point.frame)) return false;
    Random detection = draws.stream(point.frame, Sensing::detection);
    bool seen = false;
    for (ClassId signal : signals) {
      if (!spec.miss_run && !detection.chance(spec.detection_rate)) continue;
      if (!wanted_[sensor]) return true;
      if (!seen) point.place = draws.reported_place(point);
      seen = true;
      if (spec.confusion > 0 && all_signals_.size() > 1) {
        Random confusion = draws.stream(point.frame, Sensing::confusion, signal.value);
        if (confusion.chance(spec.confusion)) {
          const ClassId other = all_signals_[confusion.between(0, std::ssize(all_signals_) - 2)];
          signal = other == signal ? all_signals_.back() : other;
        }
      }
      sensed.push_back({point, signal, strength, sensor});
    }
    return seen;
  }

  void add_clutter(std::uint32_t sensor, std::vector<Signal>& sensed) const {
    const SensorSpec& spec = environment_.sensors[sensor];
    if (spec.clutter == 0) return;
    for (Frame frame(1 + spec.phase); frame <= environment_.world.frames; frame += Frame(spec.period)) {
      Random random(environment_.seed, Draw::clutter, spec.id.value, frame.value);
      for (std::int64_t left = random.poisson(spec.clutter); left > 0; --left) {
        const std::optional<Place> place = place_in_view(spec, frame, random);
        if (!place) break;
        const ClassId signal = all_signals_[random.between(0, std::ssize(all_signals_) - 1)];
        sensed.push_back({{frame, *place}, signal, usual_strength, sensor});
      }
    }
  }

  template <class Visit>
  void each_reporting(const RecordedSignal& detection, Visit visit) const {
    index_.each_seeing(detection.point, [&](std::uint32_t sensor) {
      if (!detection.sensor || *detection.sensor == environment_.sensors[sensor].id) visit(sensor);
    });
  }

  /// The rows are in the signals' order already. Of those that differ only in strength, or in whether they
  /// name the sensor, the last is taken: they are more likely one report than two vehicles.
  void replay_detections(Signals& sensed) const {
    for (const RecordedSignal& row : scene_.detections->rows) {
      if (row.point.frame > environment_.world.frames) break;
      each_reporting(row, [&](std::uint32_t sensor) {
        if (!wanted_[sensor]) return;
        std::vector<Signal>& own = sensed[sensor];
        if (!own.empty() && own.back().point == row.point && own.back().signal_class == row.signal_class)
          own.pop_back();
        own.push_back({row.point, row.signal_class, row.strength, sensor});
      });
    }
  }

  /// A recording does not say what caused a signal, so one of the vehicle's classes within the tolerance
  /// counts.
  std::vector<bool> match_detections(const Mover& vehicle) const {
    const std::vector<RecordedSignal>& rows = scene_.detections->rows;
    const std::vector<ClassId>& signals = emitted_.at(vehicle.vehicle_class);
    const double tolerance = environment_.stop.tolerance;
    std::vector<bool> reported;
    for (const Point& point : vehicle.path) {
      const Point from{point.frame, place_near(point.place.x - tolerance - 1, -max_coordinate)};
      const Point to{point.frame, place_near(point.place.x + tolerance + 1, max_coordinate)};
      bool seen = false;
      for (auto row = std::ranges::lower_bound(rows, from, {}, &RecordedSignal::point);
           !seen && row != rows.end() && row->point <= to; ++row) {
        if (static_cast<double>(squared_distance(row->point.place, point.place)) <= tolerance * tolerance &&
            std::ranges::binary_search(signals, row->signal_class)) {
          each_reporting(*row, [&](std::uint32_t /*sensor*/) { seen = true; });
        }
      }
      reported.push_back(seen);
    }
    return reported;
  }

  const Environment& environment_;
  const Scene& scene_;
  SensorIndex index_;
  std::vector<bool> wanted_;
  std::vector<ClassId> all_signals_;
  /// Whether any signals have to be drawn.
  bool simulating_;
  std::map<ClassId, std::vector<ClassId>> emitted_;
};

}  // namespace

World make_world(const Environment& environment, std::span<const std::uint32_t> sensors, Threads threads) {
  return WorldMaker(environment, sensors).make(threads);
}

World make_world(const Environment& environment, Threads threads) {
  std::vector<std::uint32_t> all(environment.sensors.size());
  std::iota(all.begin(), all.end(), 0);
  return make_world(environment, all, threads);
}

World make_truth(const Environment& environment) {
  return WorldMaker(environment, {}).make(one_thread);
}

std::vector<Ghost> make_ghosts(const Environment& environment) {
  return WorldMaker(environment, {}).ghosts();
}

std::vector<std::uint32_t> sensors_of(const Environment& environment, std::span<const UnitIndex> nodes) {
  std::vector<std::uint32_t> sensors;
  for (const UnitIndex node : nodes) {
    const NodeSpec& spec = environment.nodes.at(node.value);
    sensors.insert(sensors.end(), spec.sensors.begin(), spec.sensors.end());
    sensors.insert(sensors.end(), spec.standby_sensors.begin(), spec.standby_sensors.end());
  }
  return sensors;
}

}  // namespace dvmt
