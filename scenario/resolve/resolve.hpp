// From an environment's merged tree to its plain values. The steps go on past a fault, to find them all.
#pragma once

#include "scenario/load.hpp"
#include "scenario/resolve/file_cache.hpp"
#include "scenario/resolve/id_list.hpp"
#include "scenario/sensor_index.hpp"
#include "scenario/text/value.hpp"

namespace dvmt {

/// Leaves `tree` in canonical form. The result is of use only if no fault was added.
Environment resolve(Value& tree, FileCache& file_cache, Faults& faults);

/// Adds the bundle and the parameters.
Scenario make_scenario(Environment environment, Value tree, FileCache& file_cache);

/// Warns of what is legal but likely wrong.
void advise(const Environment& environment, const Value& tree, Faults& faults);

/// The part of `advise` on the paths of listed vehicles and ghosts.
void advise_on_paths(const Environment& environment, const SensorIndex& index, Faults& faults);

/// The part of `advise` on a horizon that is too short.
void advise_on_horizon(const Environment& environment, const Value& tree, Faults& faults);

/// The part of `advise` on settings that another setting leaves without effect.
void advise_on_unused_settings(const Environment& environment, const Value& tree, Faults& faults);

/// Rewrites the tree's organization as `custom`.
void spell_out_organization(const Environment& environment, Value& tree);

/// The values in the tree that name an input file.
std::vector<Value*> paths_in(Value& tree);

/// A value as Parameter gives it.
std::string parameter_text(const Value& value);

// The steps of `resolve`, in order.

/// Fills in the defaults that depend on other settings.
void derive_defaults(Value& tree);
Grammar read_grammar(const Value& grammar, Faults& faults);
/// The cause of a fault that names a class which the grammar lacks.
std::string undefined_vehicle_class(ClassId id, const Grammar& grammar);
IdList read_sensors(const Value& sensors, Environment& environment, Faults& faults);
Scene read_scene(const Value& tree, const Environment& environment, const IdList& sensors,
                 FileCache& file_cache, Faults& faults);
/// No shape says what type a strategy's parameter has, so what looks like a number or a flag becomes one.
void settle_strategy_parameters(Value& tree);
/// Null if none is given.
std::shared_ptr<const StrategySpec> read_strategy(const Value& strategy, Faults& faults);
/// The way back, for `spell_out_organization`.
Value strategy_value(const StrategySpec& strategy);
/// The nodes with their interests.
IdList read_nodes(const Value& tree, const IdList& sensors, Environment& environment, Faults& faults);
/// The links, and the failures of both.
void read_network(const Value& tree, const IdList& nodes, Environment& environment, Faults& faults);

/// Fails at the entry if `named`, the nodes or links that it and those before it name, is past the limit.
void limit_named(std::size_t named, const Value& entry, Faults& faults);

// Plain values from conformed ones.

Place place_from(const Value& pair);
Area area_from(const Value& corners);
Weight weight_from(const Value& number);
std::vector<ClassId> classes_from(const Value& list);
SourcePattern pattern_from(const Value& text);
/// The first of these that is given.
const Value& either_of(const Value& first, const Value& second);

}  // namespace dvmt
