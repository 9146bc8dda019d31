// The grammar, the sensors, and what they sense.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "scenario/limits.hpp"
#include "scenario/resolve/resolve.hpp"

namespace dvmt {
namespace {

template <class Parts>
std::string undefined_class(ClassId id, std::string_view level, const std::map<ClassId, Parts>& defined) {
  std::vector<std::int32_t> ids;
  for (auto entry = defined.begin(); entry != defined.end() && ids.size() < 1000; ++entry) {
    ids.push_back(entry->first.value);
  }
  return fmt::format("class {} is not in grammar.{}, which has {}", id.value, level,
                     ids.empty() ? "none" : ids_text(ids));
}

SensorSpec sensor_from(SensorId id, Area area, const Value& own, const Value& all) {
  const auto figure = [&](std::string_view key) { return either_of(own[key], all[key]).number; };
  return {
      id, area, figure("detection_rate"), figure("position_error"), figure("clutter"), figure("confusion")};
}

/// Part `i` of `count` equal parts of a side, neighbours sharing `overlap`.
Between<std::int32_t> grid_part(std::int64_t low, std::int64_t high, std::int64_t i, std::int64_t count,
                                std::int64_t overlap) {
  const std::int64_t free = high - low - overlap;
  return {static_cast<std::int32_t>(low + free * i / count),
          static_cast<std::int32_t>(low + free * (i + 1) / count + overlap)};
}

void read_grid(const Value& sensors, Environment& environment, IdList& list, Faults& faults) {
  const Value& grid = sensors["grid"];
  const Area& world = environment.world.area;
  const std::int64_t columns = grid["columns"].whole();
  const std::int64_t rows = grid["rows"].whole();
  std::int64_t overlap = grid["overlap"].whole();
  list.complete = grid["columns"].sound && grid["rows"].sound;
  if (columns * rows > limits::sensors) {
    faults.add(grid.where,
               fmt::format("{} sensors are past the limit of {}", columns * rows, limits::sensors));
    return;
  }
  if ((columns > 1 && overlap > world.high.x - world.low.x) ||
      (rows > 1 && overlap > world.high.y - world.low.y)) {
    if (world != Area{}) faults.add(grid["overlap"].where, "sensors.grid.overlap is wider than the world");
    overlap = 0;
  }
  SensorSpec sensor = sensor_from({}, {}, sensors, sensors);
  for (std::int64_t row = 0; row < rows; ++row) {
    const auto y = grid_part(world.low.y, world.high.y, row, rows, overlap);
    for (std::int64_t column = 0; column < columns; ++column) {
      const auto x = grid_part(world.low.x, world.high.x, column, columns, overlap);
      sensor.area = {{x.least, y.least}, {x.most, y.most}};
      list.ids.push_back((++sensor.id).value);
      environment.sensors.push_back(sensor);
    }
  }
}

class SceneReader {
 public:
  SceneReader(const Value& tree, const Environment& environment, Shelf& shelf, Faults& faults)
      : tree_(tree), environment_(environment), shelf_(shelf), faults_(faults) {}

  Scene read(const IdList& sensors) {
    Scene scene{movers(tree_["vehicles"], "vehicle"), movers(tree_["ghosts"], "ghost")};
    if (const Value& traffic = tree_["traffic"]; traffic.given()) {
      scene.traffic = {traffic["count"].whole(),          between<std::int64_t>(traffic["frames"]),
                       between<double>(traffic["speed"]), traffic["turn"].number,
                       classes_from(traffic["class"]),    traffic["strength"].as<Belief>()};
      for (const Value& id : traffic["class"].items) {
        if (id.sound) check_class(id.as<ClassId>(), id.where);
      }
    }
    if (const Value& ghosts = tree_["reflections"]; ghosts.given()) {
      scene.reflections = {ghosts["rate"].number, between<std::int64_t>(ghosts["frames"]),
                           between<double>(ghosts["distance"]), ghosts["strength"].as<Belief>()};
    }
    if (tree_["detections"].given()) scene.detections = detections(sensors);
    check_size(scene);
    return scene;
  }

 private:
  template <class T>
  static Between<T> between(const Value& pair) {
    return {static_cast<T>(pair.items[0].number), static_cast<T>(pair.items[1].number)};
  }

  void check_class(ClassId id, const Where& where) {
    if (environment_.grammar.vehicles.contains(id) || !tree_["grammar"].sound) return;
    faults_.add(where, undefined_class(id, "vehicles", environment_.grammar.vehicles));
  }

  std::shared_ptr<const Movers> movers(const Value& given, std::string_view noun) {
    if (given.is_map()) {
      std::shared_ptr<const Movers> all = shelf_.movers(given, faults_);
      std::set<ClassId> checked;
      for (const Mover& mover : *all) {
        if (checked.insert(mover.vehicle_class).second) check_class(mover.vehicle_class, mover.where);
      }
      return all;
    }
    Movers all;
    std::map<std::string, int> lines;
    for (const Value& item : given.items) {
      Mover& mover = all.emplace_back(listed_mover(item));
      if (mover.name.empty()) mover.name = fmt::format("{}-{}", noun, all.size());
      if (const auto [first, fresh] = lines.emplace(mover.name, item.where.line); !fresh) {
        faults_.add(either_of(item["name"], item).where,
                    fmt::format("there is a {} called {} already, on line {}", noun, excerpt(mover.name),
                                first->second));
      }
    }
    return std::make_shared<const Movers>(std::move(all));
  }

  Mover listed_mover(const Value& item) {
    Mover mover{item["name"].text, item["class"].as<ClassId>(), {}, {}, item.where};
    if (item["class"].sound) check_class(mover.vehicle_class, item["class"].where);
    auto frame = item["first_frame"].as<Frame>();
    for (const Value& place : item["path"].items) {
      mover.path.push_back({frame, place_from(place)});
      ++frame;
    }
    const Value& strength = item["strength"];
    for (const Value& each : strength.items) mover.strengths.push_back(each.as<Belief>());
    if (strength.is_list() && mover.strengths.size() != mover.path.size() && item["path"].sound) {
      faults_.add(strength.where, fmt::format("{} for a path of {}; give one number, or one for each point",
                                              count_of(mover.strengths.size(), "strength"),
                                              count_of(mover.path.size(), "point")));
    }
    mover.strengths.resize(mover.path.size(), strength.as<Belief>());
    return mover;
  }

  std::shared_ptr<const Detections> detections(const IdList& sensors) {
    std::shared_ptr<const Detections> all = shelf_.detections(tree_["detections"], faults_);
    const std::vector<ClassId> signals = signals_of(environment_.grammar);
    for (const auto& [id, where] : all->classes) {
      if (std::ranges::binary_search(signals, id) || !tree_["grammar"].sound) continue;
      faults_.add(where, fmt::format("signal class {} is part of none of grammar.groups", id.value));
    }
    for (const auto& [id, where] : all->sensors) {
      if (!std::ranges::binary_search(sensors.ids, id.value))
        sensors.report_missing(id.value, where, faults_);
    }
    return all;
  }

  void check_size(const Scene& scene) {
    const auto check = [&](double count, std::string_view what, const Value& cause) {
      if (count <= limits::generated_points) return;
      faults_.add(cause.where, fmt::format("this makes up to {:.0f} {}, past the limit of {}", count, what,
                                           limits::generated_points));
    };
    const std::int64_t frames = environment_.world.frames.value;
    auto points = static_cast<double>(scene.traffic.count * std::min(scene.traffic.frames.most, frames));
    check(points, "points of traffic", tree_["traffic"]);
    if (scene.detections) return;
    for (const Mover& vehicle : *scene.vehicles) points += static_cast<double>(vehicle.path.size());
    check(points * scene.reflections.rate *
              static_cast<double>(std::min(scene.reflections.frames.most, frames)),
          "points of reflections", tree_["reflections"]);
    double clutter = 0;
    for (const SensorSpec& sensor : environment_.sensors) {
      if (sensor.clutter > 0) clutter += std::max(sensor.clutter, 1.0);
    }
    check(clutter * static_cast<double>(frames), "draws of clutter", tree_["sensors"]["clutter"]);
  }

  const Value& tree_;
  const Environment& environment_;
  Shelf& shelf_;
  Faults& faults_;
};

}  // namespace

Grammar read_grammar(const Value& given, Faults& faults) {
  const auto class_of = [](const Value& entry) { return ClassId(std::stoi(entry.key)); };
  Grammar grammar;
  for (const Value& group : given["groups"].items) grammar.groups[class_of(group)] = classes_from(group);
  if (grammar.groups.empty()) fault_at(given["groups"], faults, "grammar.groups needs at least one class");
  for (const Value& vehicle : given["vehicles"].items) {
    grammar.vehicles[class_of(vehicle)] = classes_from(vehicle);
    for (const Value& group : vehicle.items) {
      if (grammar.groups.contains(group.as<ClassId>()) || !given["groups"].sound) continue;
      fault_at(group, faults, undefined_class(group.as<ClassId>(), "groups", grammar.groups));
    }
  }
  for (const Value& pattern : given["patterns"].items) {
    std::set<std::pair<ClassId, Place>> seen;
    for (const Value& item : pattern.items) {
      const PatternPart part{item["vehicle"].as<ClassId>(), place_from(item["offset"])};
      grammar.patterns[class_of(pattern)].push_back(part);
      if (!grammar.vehicles.contains(part.vehicle) && given["vehicles"].sound) {
        fault_at(item["vehicle"], faults, undefined_class(part.vehicle, "vehicles", grammar.vehicles));
      }
      if (!seen.emplace(part.vehicle, part.offset).second) {
        fault_at(item, faults, "the pattern has this vehicle at this offset already");
      }
    }
  }
  return grammar;
}

IdList read_sensors(const Value& sensors, Environment& environment, Faults& faults) {
  IdList list{"sensor"};
  if (sensors["list"].given() && sensors["grid"].given()) {
    fault_at(sensors["grid"], faults, "give sensors.list or sensors.grid, not both");
  }
  if (sensors["list"].given()) {
    for (const Value* own : list.take_from(sensors["list"], faults)) {
      environment.sensors.push_back(
          sensor_from((*own)["id"].as<SensorId>(), area_from((*own)["area"]), *own, sensors));
    }
  } else if (sensors["grid"].given()) {
    read_grid(sensors, environment, list, faults);
  } else {
    fault_at(sensors, faults, "sensors needs a list, or a grid such as {columns: 2, rows: 2}");
  }
  // The later steps count on there being one.
  if (environment.sensors.empty()) {
    environment.sensors.push_back({SensorId(1)});
    list = {list.noun, {1}, false};
  }
  return list;
}

Scene read_scene(const Value& tree, const Environment& environment, const IdList& sensors, Shelf& shelf,
                 Faults& faults) {
  return SceneReader(tree, environment, shelf, faults).read(sensors);
}

}  // namespace dvmt
