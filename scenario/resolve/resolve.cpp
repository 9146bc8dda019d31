#include "scenario/resolve/resolve.hpp"

#include <fmt/format.h>

#include <cmath>

#include "scenario/format/formats.hpp"
#include "scenario/limits.hpp"

namespace dvmt {
namespace {

WorldSpec read_world(const Value& world) {
  WorldSpec spec{area_from(world["area"]), world["frames"].as<Frame>(), world["frame_interval"].as<Tick>(),
                 world["max_speed"].number, world["max_acceleration"].number};
  if (const Value& origin = world["origin"]; origin.given()) {
    spec.projection = Projection({origin["latitude"].number, origin["longitude"].number});
  }
  if (world["start_time"].given()) spec.start_time = world["start_time"].number;
  if (world["frame_seconds"].given()) spec.frame_seconds = world["frame_seconds"].number;
  if (const Value& units = world["recording"]; units.given()) {
    spec.recording = {units["scale"].number, units["first_frame"].whole(), units["frame_step"].whole()};
  }
  return spec;
}

Timing read_timing(const Value& timing) {
  Timing spec{timing["local"].as<Tick>(), timing["send"].as<Tick>(), timing["receive"].as<Tick>()};
  for (const Value& cost : timing["costs"].items) {
    spec.costs.push_back({pattern_from(cost["source"]), cost["ticks"].as<Tick>(), cost["per_point"].number});
  }
  spec.plan = timing["plan"].as<Tick>();
  spec.per_candidate = timing["per_candidate"].number;
  spec.sleep_ms = timing["sleep_ms"].number;
  return spec;
}

PlannerSpec read_planner(const Value& planner) {
  PlannerSpec spec{weight_from(planner["goal_share"]), weight_from(planner["subgoal_weight"]),
                   static_cast<int>(planner["rivals"].number)};
  spec.kind = static_cast<PlannerKind>(planner["kind"].whole());
  spec.meta_organization = static_cast<MetaOrganization>(planner["meta_organization"].whole());
  spec.time_cushion = planner["time_cushion"].as<Tick>();
  if (planner["horizon"].text != "unlimited") spec.horizon = planner["horizon"].as<Frame>();
  const Value& goals = planner["goal_processing"];
  spec.goal_processing = goals.given() ? goals.text == "true" : spec.kind != PlannerKind::reactive;
  if (planner["rating_policy"].given()) spec.rating_policy = pattern_from(planner["rating_policy"]);
  for (const Value& entry : planner["resolving_power"].items) {
    spec.resolving_power.push_back({pattern_from(entry["source"]), entry["power"].number});
  }
  return spec;
}

StopSpec read_stop(const Value& stop, bool has_truth) {
  return {has_truth && stop["when"].text == "solved",
          stop["max_time"].given() ? stop["max_time"].as<Tick>() : never, stop["min_belief"].as<Belief>(),
          stop["coverage"].number, stop["tolerance"].number};
}

ScoringSpec read_scoring(const Value& tree, const IdList& nodes, Faults& faults) {
  const Value& scoring = tree["scoring"];
  ScoringSpec spec{scoring["cutoff"].number, scoring["live"].text == "true", scoring["deadline"].as<Tick>()};
  const Value& viewpoint = scoring["viewpoint"];
  for (const std::uint32_t node : nodes.pick(viewpoint, faults)) spec.viewpoint.emplace_back(node);
  if (viewpoint.is_list() && viewpoint.items.empty())
    fault_at(viewpoint, faults, "scoring.viewpoint needs at least one node");
  // These organizations add their root after all other nodes.
  const std::string& kind = tree["organization"]["kind"].text;
  if (viewpoint.text == "top" && (kind == "hierarchical" || kind == "central"))
    spec.viewpoint.emplace_back(static_cast<std::uint32_t>(nodes.ids.size() - 1));
  return spec;
}

}  // namespace

Environment resolve(Value& tree, FileCache& file_cache, Faults& faults) {
  conform(tree, environment_shape(), faults);
  derive_defaults(tree);
  settle_strategy_parameters(tree);
  // This only puts the derived values in canonical form.
  Faults already_known;
  conform(tree, environment_shape(), already_known);

  Environment environment;
  environment.name = tree["name"].text;
  environment.seed = std::stoull(tree["seed"].text);
  environment.world = read_world(tree["world"]);
  environment.grammar = read_grammar(tree["grammar"], faults);
  const IdList sensors = read_sensors(tree["sensors"], environment, faults);
  environment.scene =
      std::make_shared<const Scene>(read_scene(tree, environment, sensors, file_cache, faults));
  environment.has_truth =
      !environment.scene->vehicles->movers.empty() || environment.scene->traffic.count > 0;
  environment.planner = read_planner(tree["planner"]);
  environment.planner.plan_loss = tree["network"]["plan_loss"].number;
  const IdList nodes = read_nodes(tree, sensors, environment, faults);
  read_network(tree, nodes, environment, faults);
  environment.timing = read_timing(tree["timing"]);

  environment.stop = read_stop(tree["stop"], environment.has_truth);
  environment.scoring = read_scoring(tree, nodes, faults);
  if (environment.scoring.live && environment.deadline_of(Frame(1)) >= environment.final_from(Frame(1))) {
    fault_at(tree["planner"]["horizon"], faults,
             "frames would be retired before their pictures are taken: lengthen planner.horizon, shorten "
             "scoring.deadline, or set scoring.live to false");
  }
  for (const Value& path : tree["plugins"].items) {
    const std::shared_ptr<const SpooledBytes> code = file_cache.bytes(path, faults);
    environment.plugins.push_back(
        {path.text, code ? std::make_shared<const std::string>(code->view()) : nullptr, path.where.text()});
  }
  return environment;
}

void limit_named(std::size_t named, const Value& entry, Faults& faults) {
  if (named <= limits::named_in_all) return;
  faults.fail(entry.where,
              fmt::format("with those before it, this entry names more than the limit of {} nodes or links",
                          limits::named_in_all));
}

Place place_from(const Value& pair) {
  return {static_cast<std::int32_t>(pair.items[0].number), static_cast<std::int32_t>(pair.items[1].number)};
}

Area area_from(const Value& corners) {
  return {place_from(corners),
          {static_cast<std::int32_t>(corners.items[2].number),
           static_cast<std::int32_t>(corners.items[3].number)}};
}

Weight weight_from(const Value& number) {
  return Weight(static_cast<std::int32_t>(std::lround(number.number * full_weight.value)));
}

std::vector<ClassId> classes_from(const Value& list) {
  std::vector<ClassId> classes;
  classes.reserve(list.items.size());
  for (const Value& item : list.items) classes.push_back(item.as<ClassId>());
  return classes;
}

SourcePattern pattern_from(const Value& text) {
  return {text.text, text.where.text()};
}

const Value& either_of(const Value& first, const Value& second) {
  return first.given() ? first : second;
}

}  // namespace dvmt
