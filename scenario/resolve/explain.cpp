#include "scenario/resolve/ready_made.hpp"
#include "scenario/resolve/resolve.hpp"

namespace dvmt {
namespace {

template <class Items, class Make>
Value list_from(const Items& items, Make make) {
  Value list(Value::Kind::list);
  for (const auto& item : items) list.items.push_back(make(item));
  return list;
}

Value list_of_numbers(std::initializer_list<std::int32_t> numbers) {
  return list_from(numbers, [](std::int32_t number) { return Value::of(number); });
}

Value explain_area(const InterestArea& area, const Activity& activity, const Environment& environment) {
  constexpr std::array<std::string_view, 3> policies{"all", "complete", "first_and_last"};
  Value map(Value::Kind::map);
  if (area.levels != every_level) {
    Value& levels = map.set("levels", Value(Value::Kind::list));
    for (const Level level : all_levels) {
      if (area.levels.contains(level)) levels.items.push_back(Value::of(name_of(level)));
    }
  }
  if (!area.classes.empty())
    map.set("classes", list_from(area.classes, [](ClassId id) { return Value::of(id.value); }));
  if (area.area)
    map.set("area",
            list_of_numbers({area.area->low.x, area.area->low.y, area.area->high.x, area.area->high.y}));
  if (area.reach != 0) map.set("reach", Value::of(area.reach));
  if (area.frames) map.set("frames", list_of_numbers({area.frames->first.value, area.frames->last.value}));
  if (area.weight != full_weight || map.items.empty()) {
    map.set("weight", Value::of(static_cast<double>(area.weight.value) / full_weight.value));
  }
  if (area.threshold.value != 0) map.set("threshold", Value::of(area.threshold.value));
  if (!area.peers.empty()) {
    map.set(activity.peers, list_from(area.peers, [&](UnitIndex peer) {
              return Value::of(environment.nodes[peer.value].id.value);
            }));
  }
  if (area.policy != SendPolicy::all) map.set("policy", Value::of(policies[static_cast<int>(area.policy)]));
  if (area.relay) map.set("relay", Value::of("true")).kind = Value::Kind::flag;
  return map;
}

/// The activities that differ from `before`, or with none, all that `custom` would not leave empty by itself.
Value explain_interests(const Interests& interests, const Interests* before, const Environment& environment) {
  Value map(Value::Kind::map);
  for (const Activity& activity : activities) {
    const std::vector<InterestArea>& areas = interests.*activity.areas;
    const bool sends = activity.peers == "to" || activity.areas == &Interests::request;
    if (before != nullptr ? areas == before->*activity.areas : areas.empty() && sends) continue;
    map.set(activity.key, list_from(areas, [&](const InterestArea& area) {
              return explain_area(area, activity, environment);
            }));
  }
  return map;
}

}  // namespace

void spell_out_organization(const Environment& environment, Value& tree) {
  Value nodes(Value::Kind::list);
  Value changes(Value::Kind::list);
  for (const NodeSpec& node : environment.nodes) {
    Value& entry = nodes.items.emplace_back(Value::Kind::map);
    entry.set("id", Value::of(node.id.value));
    entry.set("sensors", list_from(node.sensors, [&](std::uint32_t i) {
                return Value::of(environment.sensors[i].id.value);
              }));
    if (node.speed != 1) entry.set("speed", Value::of(node.speed));
    if (node.knowledge_sources) {
      entry.set("knowledge_sources", list_from(*node.knowledge_sources, [](const SourcePattern& name) {
                  return Value::of(name.pattern);
                }));
    }
    entry.set("interests", explain_interests(node.periods[0].interests, nullptr, environment));
    for (std::size_t i = 1; i < node.periods.size(); ++i) {
      Value& change = changes.items.emplace_back(Value::Kind::map);
      change.set("at", Value::of(static_cast<double>(node.periods[i].from.value)));
      change.set("nodes", list_of_numbers({node.id.value}));
      change.set("interests",
                 explain_interests(node.periods[i].interests, &node.periods[i - 1].interests, environment));
    }
  }
  for (const std::string_view key : {"organization", "nodes", "roles", "changes"}) tree.erase(key);
  tree.set("organization", Value(Value::Kind::map)).set("kind", Value::of("custom"));
  tree.set("nodes", std::move(nodes));
  if (!changes.items.empty()) tree.set("changes", std::move(changes));
}

}  // namespace dvmt
