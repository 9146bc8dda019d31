#include "scenario/load.hpp"

#include "scenario/format/layers.hpp"
#include "scenario/resolve/resolve.hpp"
#include "scenario/text/yaml.hpp"

namespace dvmt {
namespace {

/// An environment file, read and found sound.
struct Reading {
  Reading(const std::filesystem::path& file, std::span<const std::string> overrides)
      : tree(read_layers(file, nullptr, faults, sources)) {
    for (const std::string& option : overrides) apply_override(tree, option, faults);
    environment = resolve(tree, shelf, faults);
    faults.raise();
  }

  Faults faults;
  std::vector<std::filesystem::path> sources;
  Value tree;
  Shelf shelf;
  Environment environment;
};

}  // namespace

Scenario load_scenario(const std::filesystem::path& file, std::span<const std::string> overrides) {
  Reading reading(file, overrides);
  advise(reading.environment, reading.tree, reading.faults);
  Scenario scenario = make_scenario(std::move(reading.environment), std::move(reading.tree), reading.shelf);
  scenario.warnings = reading.faults.warnings();
  scenario.sources = reading.shelf.sources();
  scenario.sources.insert(scenario.sources.begin(), reading.sources.begin(), reading.sources.end());
  return scenario;
}

Scenario load_scenario(const Bundle& bundle) {
  Faults faults;
  Shelf shelf(bundle);
  Value tree = parse_document(bundle.yaml, Where::start_of("environment.yaml"), faults);
  if (tree["extends"].given()) faults.add(tree["extends"].where, "a stored environment extends no other");
  Environment environment = resolve(tree, shelf, faults);
  faults.raise();
  return make_scenario(std::move(environment), std::move(tree), shelf);
}

std::string explain_scenario(const std::filesystem::path& file, std::span<const std::string> overrides) {
  Reading reading(file, overrides);
  // The text may be saved anywhere.
  for (Value* path : paths_in(reading.tree)) path->text = weakly_canonical(absolute(path_of(*path)));
  spell_out_organization(reading.environment, reading.tree);
  return yaml_document(reading.tree);
}

}  // namespace dvmt
