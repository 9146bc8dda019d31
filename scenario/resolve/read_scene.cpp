// What the sensors sense: vehicles, ghosts, traffic, or recorded detections.
#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <set>

#include "scenario/limits.hpp"
#include "scenario/resolve/resolve.hpp"
#include "scenario/text/characters.hpp"

namespace dvmt {
namespace {

class SceneReader {
 public:
  SceneReader(const Value& tree, const Environment& environment, FileCache& file_cache, Faults& faults)
      : tree_(tree), environment_(environment), file_cache_(file_cache), faults_(faults) {}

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
    if (const Value& fading = tree_["fading"]; fading.given()) {
      scene.fading = {fading["rate"].number, between<std::int64_t>(fading["frames"]),
                      fading["strength"].as<Belief>()};
    }
    if (tree_["detections"].given()) scene.detections = detections(sensors);
    check_traffic_names(scene);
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
    faults_.add(where, undefined_vehicle_class(id, environment_.grammar));
  }

  std::shared_ptr<const MoverTable> movers(const Value& given, std::string_view noun) {
    if (given.is_map()) {
      std::shared_ptr<const MoverTable> all = file_cache_.movers(given, faults_);
      std::set<ClassId> checked;
      for (const ListedMover& mover : all->movers) {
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
    return std::make_shared<const MoverTable>(tabulated(all));
  }

  Mover listed_mover(const Value& item) {
    Mover mover{composed(item["name"].text), item["class"].as<ClassId>(), {}, {}, item.where};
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

  std::shared_ptr<const RecordedSignals> detections(const IdList& sensors) {
    std::shared_ptr<const RecordedSignals> all = file_cache_.detections(tree_["detections"], faults_);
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

  /// Results know a vehicle only by its name.
  void check_traffic_names(const Scene& scene) {
    for (const ListedMover& vehicle : scene.vehicles->movers) {
      const std::int64_t number =
          std::strtoll(vehicle.name.c_str() + (vehicle.name.rfind('-') + 1), nullptr, 10);
      if (number < 1 || number > scene.traffic.count || vehicle.name != traffic_name(number)) continue;
      faults_.add(vehicle.where, fmt::format("{} is the name of a vehicle of `traffic`; choose another",
                                             excerpt(vehicle.name)));
    }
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
    points += static_cast<double>(scene.vehicles->rows.size());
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
  FileCache& file_cache_;
  Faults& faults_;
};

}  // namespace

Scene read_scene(const Value& tree, const Environment& environment, const IdList& sensors,
                 FileCache& file_cache, Faults& faults) {
  return SceneReader(tree, environment, file_cache, faults).read(sensors);
}

}  // namespace dvmt
