#include "node/strategy/catalogue.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "base/error.hpp"
#include "node/archives.hpp"
#include "planner/strategies/built_in.hpp"
#include "scenario/text/faults.hpp"

namespace dvmt {
namespace {

constexpr std::string_view default_strategy_name = "interest_areas";

std::vector<const strategy::StrategyType*> strategy_types(const Registry& registry) {
  static const std::array built_in{strategy::dead_reckoning(), strategy::takeover(),
                                   strategy::contract_net()};
  std::vector<const strategy::StrategyType*> types;
  types.reserve(built_in.size() + registry.strategies().size());
  for (const strategy::StrategyType& type : built_in) types.push_back(&type);
  for (const strategy::StrategyType& type : registry.strategies()) types.push_back(&type);
  return types;
}

/// What to say of a word that is not among the known ones.
std::string choices(std::string_view word, std::span<const std::string_view> known, std::string_view plural) {
  if (const auto meant = nearest_word(word, known)) return fmt::format("did you mean '{}'?", *meant);
  return known.empty() ? "it takes none" : fmt::format("the {} are {}", plural, fmt::join(known, ", "));
}

void check_settings(const StrategySpec& spec, std::span<const strategy::Parameter> parameters) {
  for (const StrategySetting& setting : spec.settings) {
    const auto parameter = std::ranges::find(parameters, setting.key, &strategy::Parameter::name);
    if (parameter == parameters.end()) {
      std::vector<std::string_view> names;
      for (const strategy::Parameter& known : parameters) names.emplace_back(known.name);
      throw InputError(fmt::format("{}: the strategy {} has no parameter '{}'; {}", setting.where, spec.name,
                                   setting.key, choices(setting.key, names, "parameters")));
    }
    if (!parameter->range) continue;
    const auto [least, most] = *parameter->range;
    if (setting.number && *setting.number >= least && *setting.number <= most) continue;
    throw InputError(fmt::format("{}: {}'s {} must be a number from {} to {}, not {}", setting.where,
                                 spec.name, setting.key, least, most, setting.json));
  }
}

}  // namespace

std::string_view strategy_name_of(const NodeSpec& node) {
  return node.strategy ? node.strategy->name : default_strategy_name;
}

const strategy::StrategyType* strategy_type_of(const NodeSpec& node, const Registry& registry) {
  if (strategy_name_of(node) == default_strategy_name) return nullptr;
  std::vector<std::string_view> names{default_strategy_name};
  for (const strategy::StrategyType* type : strategy_types(registry)) {
    if (type->name == node.strategy->name) return type;
    names.emplace_back(type->name);
  }
  throw InputError(fmt::format("{}: no strategy is named '{}'; {}", node.strategy->where, node.strategy->name,
                               choices(node.strategy->name, names, "strategies")));
}

void check_strategies(const Environment& environment, const Registry& registry) {
  std::set<std::string_view> names{default_strategy_name};
  for (const strategy::StrategyType* type : strategy_types(registry)) {
    if (names.insert(type->name).second) continue;
    throw InputError(fmt::format("{}: a plug-in adds the strategy '{}', which exists already",
                                 environment.plugins.front().where, type->name));
  }
  const bool any_standby = std::ranges::any_of(
      environment.nodes, [](const NodeSpec& node) { return !node.standby_sensors.empty(); });
  const StrategySpec* checked = nullptr;
  for (const NodeSpec& node : environment.nodes) {
    if (!node.strategy || node.strategy.get() == checked) continue;
    checked = node.strategy.get();
    const strategy::StrategyType* type = strategy_type_of(node, registry);
    check_settings(*checked, type != nullptr ? type->parameters : std::span<const strategy::Parameter>());
    if (type == nullptr || !type->needs_standby_sensors || any_standby) continue;
    throw InputError(
        fmt::format("{}: the strategy {} needs standby sensors, and no node has any; add, for example, "
                    "roles: [{{nodes: all, standby_sensors: neighbours}}]",
                    checked->where, checked->name));
  }
}

void check_strategies_can_be_saved(const Environment& environment, const Registry& registry) {
  std::set<std::string_view> checked{default_strategy_name};
  for (const NodeSpec& node : environment.nodes) {
    if (!checked.insert(strategy_name_of(node)).second) continue;
    const strategy::StrategyType* type = strategy_type_of(node, registry);
    const auto refusal = [&](std::string_view cause) {
      return InputError(fmt::format("{}: the strategy {} cannot be saved in a checkpoint: {}",
                                    node.strategy->where, type->name, cause));
    };
    ByteWriter out;
    SavingArchive archive(out);
    try {
      make_object(*type)->serialize(archive);
    } catch (const std::exception& error) {
      throw refusal(cause_of(error));
    } catch (...) {
      throw refusal("it threw something that is no std::exception");
    }
  }
}

std::unique_ptr<strategy::Strategy> make_object(const strategy::StrategyType& type) {
  std::unique_ptr<strategy::Strategy> made = type.make();
  if (!made) throw RunError("its `make` gave no object");
  return made;
}

}  // namespace dvmt
