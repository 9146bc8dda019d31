#include "experiments/report/map_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "experiments/compare/catalogue.hpp"
#include "experiments/report/page.hpp"

namespace dvmt {
namespace {

/// In each layer.
constexpr std::size_t most_map_points = 250'000;
constexpr std::size_t most_outages = 20'000;

struct MapPath {
  std::string name;
  std::span<const Point> points;
};

/// The middle of the node's first sensor, or of the world.
Place map_focus(const Environment& environment, const NodeSpec& node) {
  const Area area =
      node.sensors.empty() ? environment.world.area : environment.sensors[node.sensors.front()].area;
  return {std::midpoint(area.low.x, area.high.x), std::midpoint(area.low.y, area.high.y)};
}

class MapData {
 public:
  MapData(const Database& database, std::int64_t run, const Environment& environment,
          const std::optional<World>& world, Place focus, std::vector<std::string>& left_out)
      : database_(database),
        run_(run),
        environment_(environment),
        world_(world),
        focus_(focus),
        left_out_(left_out) {}

  std::string json(std::span<const NodeSpec* const> nodes) {
    std::string members = R"("world":)" + world_json(nodes);
    members += R"(,"failures":)" + failures_json();
    members += R"(,"answer":)" + tracks_json("track_points", "tracks of the answer");
    members += R"(,"pictures":)" + pictures_json();
    return members;
  }

 private:
  /// Each as [name, path]. If they are too many, those that come nearest to the focus are kept, so that all
  /// layers are complete around it. A sample of each would show tracks without their vehicles.
  std::string paths_json(std::span<const MapPath> paths, std::string_view what) {
    std::vector<std::pair<std::int64_t, std::size_t>> by_distance;
    for (std::size_t i = 0; i < paths.size(); ++i) {
      std::int64_t nearest = INT64_MAX;
      for (const Point& point : paths[i].points) {
        nearest = std::min(nearest, std::max(std::abs(std::int64_t{point.place.x} - focus_.x),
                                             std::abs(std::int64_t{point.place.y} - focus_.y)));
      }
      by_distance.emplace_back(nearest, i);
    }
    std::ranges::sort(by_distance);
    std::vector<std::size_t> kept;
    std::size_t points = 0;
    for (const auto& [distance, index] : by_distance) {
      if (points >= most_map_points) {
        left_out_.push_back(
            fmt::format("{} of the {} {}, on the map. It has all that come nearer than {} to ({}, {}).",
                        paths.size() - kept.size(), paths.size(), what, distance, focus_.x, focus_.y));
        break;
      }
      points += paths[index].points.size();
      kept.push_back(index);
    }
    std::ranges::sort(kept);
    JsonList list;
    for (const std::size_t index : kept)
      list.add(fmt::format("[{},{}]", json_string(paths[index].name), json_steps(paths[index].points)));
    return list.json();
  }

  template <class Moving>
  std::string movers_json(const std::vector<Moving>& movers, std::string_view what) {
    std::vector<MapPath> paths;
    paths.reserve(movers.size());
    for (const Moving& mover : movers) paths.push_back({mover.name, mover.path});
    return paths_json(paths, what);
  }

  std::string signals_json(std::span<const NodeSpec* const> nodes) {
    std::vector<std::uint32_t> sensors;
    for (const NodeSpec* node : nodes)
      sensors.insert(sensors.end(), node->sensors.begin(), node->sensors.end());
    std::vector<bool> taken(environment_.sensors.size());
    std::vector<Point> points;
    std::size_t omitted = 0;
    for (const std::uint32_t sensor : sensors) {
      if (taken[sensor]) continue;
      taken[sensor] = true;
      std::optional<Point> last;
      for (const Signal& signal : world_->signals[sensor]) {
        if (std::exchange(last, signal.point) == signal.point) continue;
        points.size() < most_map_points ? points.push_back(signal.point) : void(++omitted);
      }
    }
    if (omitted > 0)
      left_out_.push_back(fmt::format("{} signals of the outer sensors, on the map.", omitted));
    std::ranges::sort(points);
    points.erase(std::unique(points.begin(), points.end()), points.end());
    return json_steps(points);
  }

  /// Null for a rectangle that scans every frame and errs alike in all directions.
  static std::string view_json(const SensorSpec& sensor) {
    if (sensor.is_rectangle() && sensor.has_round_error() && sensor.period == 1) return "null";
    JsonList path;
    for (Frame frame(1); frame.value <= std::max<std::int64_t>(std::ssize(sensor.path), 1); ++frame)
      path.add(fmt::format("[{},{}]", sensor.place_in(frame).x, sensor.place_in(frame).y));
    const std::optional<Area>& carried = sensor.carried_area;
    return fmt::format(
        R"({{"path":{},"period":{},"phase":{},"range":{},"sector":{},"carried":{}}})", path.json(),
        sensor.period, sensor.phase, sensor.range ? fmt::format("{}", *sensor.range) : "null",
        sensor.sector ? fmt::format("[{},{}]", sensor.sector->from(), sensor.sector->width()) : "null",
        carried
            ? fmt::format("[{},{},{},{}]", carried->low.x, carried->low.y, carried->high.x, carried->high.y)
            : "null");
  }

  std::string scene_json(std::span<const NodeSpec* const> by_interest) {
    constexpr std::string_view members = R"("vehicle_count":{},"vehicles":{},"ghosts":{},"signals":{})";
    if (!world_) {
      left_out_.emplace_back(
          "The true vehicles, the ghosts and the signals. Another release made this run, and its stored "
          "input "
          "does not give this one the world that the run saw.");
      Statement count = database_.prepare("SELECT ifnull(vehicles, 0) FROM runs WHERE id = ?");
      count.with(run_).next();
      return fmt::format(members, count.integer(0), "[]", "[]", "[]");
    }
    const std::string vehicles = movers_json(world_->vehicles, "true vehicles");
    const std::string ghosts = movers_json(make_ghosts(environment_), "ghosts");
    return fmt::format(members, world_->vehicles.size(), vehicles, ghosts, signals_json(by_interest));
  }

  std::string world_json(std::span<const NodeSpec* const> by_interest) {
    const auto corners = [](const Area& area) {
      return fmt::format("{},{},{},{}", area.low.x, area.low.y, area.high.x, area.high.y);
    };
    JsonList sensors;
    JsonList views;
    for (const SensorSpec& sensor : environment_.sensors) {
      sensors.add(fmt::format("[{},{}]", sensor.id.value, corners(sensor.area)));
      views.add(view_json(sensor));
    }
    JsonList nodes;
    for (const NodeSpec& node : environment_.nodes) {
      JsonList entry;
      entry.add(std::to_string(node.id.value));
      for (const std::uint32_t sensor : node.sensors) entry.add(std::to_string(sensor));
      nodes.add(entry.json());
    }
    const std::string scene = scene_json(by_interest);
    const WorldSpec& spec = environment_.world;
    return fmt::format(
        R"({{"area":[{}],"length_unit":{},"frames":{},"frame_interval":{},"sensors":{},"views":{},"nodes":{},{}}})",
        corners(spec.area), json_string(length_unit(spec.projection.has_value())), spec.frames.value,
        spec.frame_interval.value, sensors.json(), views.json(), nodes.json(), scene);
  }

  std::string failures_json() {
    std::size_t count = 0;
    const auto add = [&](JsonList& list, const std::string& subject, Outage outage) {
      if (++count > most_outages) return;
      list.add(fmt::format("[{},{},{}]", subject, outage.at.value,
                           outage.until == never ? "null" : std::to_string(outage.until.value)));
    };
    JsonList nodes;
    for (const NodeSpec& node : environment_.nodes) {
      for (const Outage outage : node.outages) add(nodes, std::to_string(node.id.value), outage);
    }
    JsonList links;
    const auto id = [&](UnitIndex node) { return environment_.nodes[node.value].id.value; };
    for (const LinkSpec& link : environment_.links) {
      for (const Outage outage : link.outages)
        add(links, fmt::format("{},{}", id(link.from), id(link.to)), outage);
    }
    if (count > most_outages)
      left_out_.push_back(fmt::format("All but {} of the {} failures.", most_outages, count));
    return fmt::format(R"({{"nodes":{},"links":{}}})", json_table({"node", "at", "until"}, nodes),
                       json_table({"from", "to", "at", "until"}, links));
  }

  /// The tracks of a table of points, named by their numbers.
  std::string tracks_json(std::string_view table, std::string_view what) {
    Statement rows =
        database_.prepare(fmt::format("SELECT track, frame, x, y FROM {} WHERE run_id = ?", table));
    rows.with(run_);
    const auto column = [&](int index) { return static_cast<std::int32_t>(rows.integer(index)); };
    std::map<std::int64_t, std::vector<Point>> tracks;
    while (rows.next()) tracks[rows.integer(0)].push_back({Frame(column(1)), {column(2), column(3)}});
    std::vector<MapPath> paths;
    for (auto& [track, points] : tracks) {
      std::ranges::sort(points);
      paths.push_back({std::to_string(track), points});
    }
    return paths_json(paths, what);
  }

  std::string pictures_json() {
    Statement run = database_.prepare(
        "SELECT pictures, version, (SELECT value FROM parameters WHERE run_id = id AND key = "
        "'scoring.viewpoint') FROM runs WHERE id = ?");
    run.with(run_).next();
    if (run.text(1) == "1.0.0")
      left_out_.emplace_back("The live pictures and their scores, which release 1.0.0 did not take.");
    if (run.is_null(0)) return "null";
    return fmt::format(R"({{"last_frame":{},"deadline":{},"viewpoint":{},"tracks":{}}})", run.integer(0),
                       environment_.scoring.deadline.value, json_string(run.text(2)),
                       tracks_json("picture_points", "tracks of the live pictures"));
  }

  const Database& database_;
  std::int64_t run_;
  const Environment& environment_;
  const std::optional<World>& world_;
  Place focus_;
  std::vector<std::string>& left_out_;
};

}  // namespace

std::string map_json(const Database& database, std::int64_t run, const Environment& environment,
                     const std::optional<World>& world, std::span<const NodeSpec* const> nodes,
                     std::vector<std::string>& left_out) {
  return MapData(database, run, environment, world, map_focus(environment, *nodes.front()), left_out)
      .json(nodes);
}

}  // namespace dvmt
