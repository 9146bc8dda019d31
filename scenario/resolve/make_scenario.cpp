#include <fmt/format.h>

#include <algorithm>

#include "base/hash.hpp"
#include "scenario/limits.hpp"
#include "scenario/resolve/resolve.hpp"
#include "scenario/text/characters.hpp"
#include "scenario/text/yaml.hpp"

namespace dvmt {
namespace {

/// Its ending keeps it apart from all else in a run's folder.
std::string name_in_bundle(const std::string& path, std::string_view ending,
                           const std::vector<InputFile>& taken) {
  std::string stem = path.substr(path.find_last_of("/\\") + 1);
  if (lower_case(stem).ends_with(ending)) stem.resize(stem.size() - ending.size());
  stem.resize(std::min<std::size_t>(stem.size(), 100));
  std::ranges::replace_if(stem, [](char c) { return !is_letter(c) && !is_digit(c) && c != '-'; }, '_');
  std::string name = fmt::format("{}{}", stem.empty() ? "input" : stem, ending);
  for (int n = 2; std::ranges::find(taken, name, &InputFile::name) != taken.end(); ++n) {
    name = fmt::format("{}-{}{}", stem, n, ending);
  }
  return name;
}

void list_parameters(const Value& map, const std::string& stem, std::vector<Parameter>& parameters) {
  for (const Value& entry : map.items) {
    if (entry.is_map()) {
      list_parameters(entry, stem + entry.key + '.', parameters);
    } else {
      parameters.push_back({stem + entry.key, parameter_text(entry)});
    }
  }
}

std::size_t most_keys(const Value& value) {
  std::size_t most = value.is_map() ? value.items.size() : 0;
  for (const Value& item : value.items) most = std::max(most, most_keys(item));
  return most;
}

}  // namespace

std::vector<Value*> paths_in(Value& tree) {
  std::vector<Value*> paths;
  for (Value& plugin : tree.find("plugins")->items) paths.push_back(&plugin);
  for (const std::string_view key : {"vehicles", "ghosts", "detections"}) {
    if (tree[key].is_map()) paths.push_back(tree.find(key)->find("file"));
  }
  return paths;
}

std::string parameter_text(const Value& value) {
  if (value.is_scalar()) return value.text;
  std::string line = yaml_line(value);
  if (line.size() <= 200) return line;
  return fmt::format("{}, {:016x}", count_of(value.items.size(), "item"), hash_bytes(line));
}

Scenario make_scenario(Environment environment, Value tree, FileCache& file_cache) {
  Scenario scenario{std::move(environment)};
  std::vector<InputFile>& files = scenario.bundle.files;
  std::vector<Plugin>& plugins = scenario.environment.plugins;
  Faults faults;
  const std::vector<Value*> paths = paths_in(tree);
  for (std::size_t i = 0; i < paths.size(); ++i) {
    const std::shared_ptr<const SpooledBytes> bytes = file_cache.bytes(*paths[i], faults);
    auto file = std::ranges::find(files, bytes, &InputFile::bytes);
    if (file == files.end()) {
      const std::string_view ending = i >= plugins.size()                           ? ".csv"
                                      : lower_case(paths[i]->text).ends_with(".py") ? ".py"
                                                                                    : ".so";
      file = files.insert(file, {name_in_bundle(paths[i]->text, ending, files), bytes});
    }
    paths[i]->text = file->name;
    if (i < plugins.size()) plugins[i].name = file->name;
  }
  scenario.bundle.yaml = yaml_document(tree);
  // Every process of a run, and every later report, reads this text.
  if (scenario.bundle.yaml.size() > limits::yaml_bytes || written_values(tree) > limits::yaml_values ||
      most_keys(tree) > limits::yaml_keys) {
    faults.add(
        tree.where,
        fmt::format("with its defaults and all that it extends, the environment is past the limit of {} "
                    "values, {} keys in a map or {} MiB; bulk data belongs in a CSV file",
                    limits::yaml_values, limits::yaml_keys, limits::yaml_bytes >> 20U));
  }
  faults.raise();
  list_parameters(tree, "", scenario.parameters);
  std::ranges::sort(scenario.parameters, {}, &Parameter::key);
  return scenario;
}

}  // namespace dvmt
