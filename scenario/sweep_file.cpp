#include "scenario/sweep_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/hash.hpp"
#include "scenario/format/formats.hpp"
#include "scenario/format/layers.hpp"
#include "scenario/limits.hpp"
#include "scenario/resolve/resolve.hpp"
#include "scenario/text/number.hpp"

namespace dvmt {
namespace {

constexpr std::size_t most_faults_in_a_sweep = 20;

/// A value of a sweep is not conformed, so this gives its numbers their canonical form, for people to read.
Value with_numbers(Value value) {
  if (const auto number = parse_number(value.text, DecimalMark::point); number && *number < 0x1p53) {
    value.kind = Value::Kind::number;
    value.text = number_text(*number);
  }
  for (Value& item : value.items) item = with_numbers(std::move(item));
  return value;
}

std::string label_of(const Value& value) {
  return parameter_text(with_numbers(value));
}

void limit_sweep_keys(std::size_t count, const Value& latest, Faults& faults) {
  if (count <= limits::sweep_keys) return;
  faults.fail(latest.key_where(), fmt::format("past the limit of {} keys", limits::sweep_keys));
}

/// Gathers the lists under `vary`, each with its dotted path as its key.
void gather_axes(const Value& map, const std::string& stem, std::vector<Value>& axes, Faults& faults) {
  for (const Value& entry : map.items) {
    const std::string path = stem + entry.key;
    if (entry.key.starts_with("x-") || !entry.given()) continue;
    if (entry.is_map()) {
      gather_axes(entry, path + '.', axes, faults);
    } else if (entry.items.empty()) {
      faults.add(entry.where,
                 fmt::format("vary needs a list of values for {}, such as [1, 2]", excerpt(path)));
    } else if (std::ranges::find(axes, path, &Value::key) != axes.end()) {
      faults.add(entry.key_where(), fmt::format("{} is varied twice", excerpt(path)));
    } else {
      axes.emplace_back(entry).key = path;
      limit_sweep_keys(axes.size(), entry, faults);
    }
  }
}

void refuse_repeats(const Value& list, Faults& faults) {
  std::set<std::string> seen;
  for (const Value& item : list.items) {
    if (!seen.insert(label_of(item)).second)
      fault_at(item, faults, excerpt(label_of(item)) + " is in this list twice");
  }
}

}  // namespace

struct SweepFile::Parts {
  std::vector<std::string> names;
  std::vector<Value> environments;
  std::vector<Value> axes;
  /// A count, a list, or null for each environment's own seed.
  Value seeds;
  std::size_t seed_count = 1;
  std::size_t combinations = 1;
  FileCache file_cache;
  std::vector<std::string> warnings;
  std::vector<std::filesystem::path> sources;

  std::size_t environment_of(std::size_t run) const { return run / seed_count / combinations; }

  /// The run's value of each axis, keyed by its path.
  std::vector<Value> settings_of(std::size_t run) const {
    std::vector<Value> settings;
    std::size_t stride = combinations * seed_count;
    for (const Value& axis : axes) {
      stride /= axis.items.size();
      Value& value = settings.emplace_back(axis.items[run / stride % axis.items.size()]);
      value.key = axis.key;
      value.key_line = axis.key_line;
      value.key_column = axis.key_column;
    }
    return settings;
  }

  std::string seed_of(std::size_t run) const {
    return seeds.is_list() ? seeds.items[run % seed_count].text : std::to_string(run % seed_count + 1);
  }

  std::string describe_combination(std::size_t run) const {
    std::string text = names[environment_of(run)];
    for (const Value& value : settings_of(run)) text += fmt::format(" {}={}", value.key, label_of(value));
    return text;
  }

  Value tree_of(std::size_t run, Faults& faults) const {
    Value tree = environments.at(environment_of(run));
    for (const Value& value : settings_of(run)) apply_setting(tree, value, faults);
    if (seeds.given()) tree.set("seed", Value::of(seed_of(run)));
    return tree;
  }

  void read_plan(Value& document, Faults& faults) {
    // Conforming sorts a map's keys, and the file's order counts here.
    if (document["vary"].is_map()) gather_axes(document["vary"], "", axes, faults);
    conform(document, sweep_shape(), faults);
    seeds = document["seeds"];
    if (seeds.given()) seed_count = seeds.is_list() ? seeds.items.size() : seeds.whole();
    refuse_repeats(seeds, faults);
    refuse_repeats(document["environment"], faults);
    auto runs = static_cast<double>(seed_count * document["environment"].items.size());
    for (const Value& axis : axes) {
      refuse_repeats(axis, faults);
      if (axis.key == "seed" && seeds.given())
        faults.add(axis.key_where(), "vary seed or give seeds, not both");
      runs *= static_cast<double>(axis.items.size());
      combinations *= axis.items.size();
    }
    if (runs > limits::sweep_runs) {
      faults.fail(either_of(document["vary"], document).where,
                  fmt::format("this sweep has {:.0f} runs, past the limit of {}", runs, limits::sweep_runs));
    }
  }

  /// The settings for every run: those under `set`, then the options'.
  std::vector<Value> fixed_settings(const Value& set, std::span<const std::string> overrides,
                                    Faults& faults) const {
    std::vector<Value> settings;
    for (const Value& setting : set.items) {
      if (set.is_map() && !setting.key.starts_with("x-")) settings.push_back(setting);
      limit_sweep_keys(settings.size(), setting, faults);
    }
    for (const std::string& option : overrides) settings.push_back(parse_override(option, faults));
    std::set<std::vector<std::string>> varied;
    for (const Value& axis : axes) varied.insert(steps_of(axis.key));
    if (seeds.given()) varied.insert(steps_of("seed"));
    for (const Value& setting : settings) {
      if (!varied.contains(steps_of(setting.key))) continue;
      faults.add(
          setting.key_where(),
          fmt::format("the sweep varies {}, so it cannot also be set for every run", excerpt(setting.key)));
    }
    return settings;
  }

  /// A seed cannot make an environment wrong, so one run of each combination is checked.
  void check_combinations(const Where& file, Faults& faults) {
    // The cache reads each file once, so its bytes' address stands for it.
    std::map<std::pair<std::uint64_t, std::vector<std::shared_ptr<const SpooledBytes>>>, std::size_t>
        first_runs;
    std::map<std::string, std::size_t> first_named;
    const std::size_t runs = environments.size() * combinations * seed_count;
    for (std::size_t run = 0; run < runs && faults.count() < most_faults_in_a_sweep; run += seed_count) {
      if (!axes.empty()) faults.set_context(fmt::format(" (first in {})", describe_combination(run)));
      Value tree = tree_of(run, faults);
      Environment environment = resolve(tree, file_cache, faults);
      if (faults.count() > 0) continue;
      advise(environment, tree, faults);
      const std::size_t namesake = first_named.emplace(environment.name, environment_of(run)).first->second;
      if (namesake != environment_of(run)) {
        faults.warn(file,
                    fmt::format("{} and {} are both called {}, so results cannot be told apart by `name`",
                                names[namesake], names[environment_of(run)], excerpt(environment.name)));
      }
      const Bundle bundle = make_scenario(std::move(environment), std::move(tree), file_cache).bundle;
      decltype(first_runs)::key_type content{hash_bytes(bundle.yaml), {}};
      for (const InputFile& input : bundle.files) content.second.push_back(input.bytes);
      if (const auto [first, fresh] = first_runs.emplace(std::move(content), run); !fresh) {
        faults.warn(file, fmt::format("{} has the very settings of {}, so it adds no runs",
                                      describe_combination(run), describe_combination(first->second)));
      }
    }
  }
};

SweepFile::SweepFile(const std::filesystem::path& file, std::span<const std::string> overrides)
    : parts_(std::make_unique<Parts>()) {
  Parts& parts = *parts_;
  Faults faults;
  Value document = read_document(file, faults);
  expect_kind(document, FileKind::sweep, faults);
  // In the file's order, which conforming loses.
  const Value set = document["set"];
  parts.read_plan(document, faults);
  const std::vector<Value> fixed = parts.fixed_settings(set, overrides, faults);
  parts.sources = {file};
  for (const Value& path : document["environment"].items) {
    if (!path.sound) continue;
    parts.names.push_back(path.text);
    Value& tree =
        parts.environments.emplace_back(read_layers(path_of(path), &path.where, faults, parts.sources));
    for (const Value& setting : fixed) apply_setting(tree, setting, faults);
  }
  parts.check_combinations(document.where, faults);
  faults.raise();
  parts.warnings = faults.warnings();
  for (const std::filesystem::path& source : parts.file_cache.sources()) parts.sources.push_back(source);
}

SweepFile::SweepFile(SweepFile&& other) noexcept = default;
SweepFile::~SweepFile() = default;

std::size_t SweepFile::size() const {
  return environment_count() * parts_->combinations * parts_->seed_count;
}

std::size_t SweepFile::environment_count() const {
  return parts_->environments.size();
}

std::size_t SweepFile::seed_count() const {
  return parts_->seed_count;
}

std::vector<std::string> SweepFile::varied_keys() const {
  std::vector<std::string> keys;
  keys.reserve(parts_->axes.size());
  for (const Value& axis : parts_->axes) keys.push_back(axis.key);
  return keys;
}

const std::vector<std::string>& SweepFile::warnings() const {
  return parts_->warnings;
}

const std::vector<std::filesystem::path>& SweepFile::sources() const {
  return parts_->sources;
}

std::string SweepFile::describe(std::size_t run) const {
  return parts_->describe_combination(run) + (parts_->seeds.given() ? " seed=" + parts_->seed_of(run) : "");
}

Scenario SweepFile::load(std::size_t run) const {
  Faults faults;
  Value tree = parts_->tree_of(run, faults);
  Environment environment = resolve(tree, parts_->file_cache, faults);
  faults.raise();
  Scenario scenario = make_scenario(std::move(environment), std::move(tree), parts_->file_cache);
  std::vector<Parameter>& parameters = scenario.parameters;
  for (const Value& value : parts_->settings_of(run)) {
    const auto place = std::ranges::lower_bound(parameters, value.key, {}, &Parameter::key);
    if (place == parameters.end() || place->key != value.key) {
      parameters.insert(place, {value.key, label_of(value)});
    } else if (value.key.ends_with(".file")) {
      // Files in different folders can share their name in a bundle.
      place->value = value.text;
    }
  }
  return scenario;
}

}  // namespace dvmt
