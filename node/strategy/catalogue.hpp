// Finds the strategies that an environment names, among the built-in ones and those of its plug-ins.
#pragma once

#include "dvmt/strategy.hpp"
#include "knowledge_sources/registry.hpp"

namespace dvmt {

std::string_view strategy_name_of(const NodeSpec& node);

/// Null for the default strategy. Throws InputError if the name is unknown.
const strategy::StrategyType* strategy_type_of(const NodeSpec& node, const Registry& registry);

/// Throws InputError if a name or a parameter is unknown, or a value is out of its range.
void check_strategies(const Environment& environment, const Registry& registry);

/// Throws InputError for a strategy of the environment that cannot be saved.
void check_strategies_can_be_saved(const Environment& environment, const Registry& registry);

/// Never null. Throws whatever the strategy throws, or RunError.
std::unique_ptr<strategy::Strategy> make_object(const strategy::StrategyType& type);

}  // namespace dvmt
