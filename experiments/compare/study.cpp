#include "experiments/compare/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <set>
#include <tuple>
#include <unordered_map>

#include "base/error.hpp"
#include "base/hash.hpp"
#include "experiments/query.hpp"

namespace dvmt {
namespace {

constexpr std::string_view unset_value = "(unset)";

template <class Items, class Name>
std::string listing(const Items& items, Name name) {
  constexpr std::size_t most = 30;
  std::string text;
  for (std::size_t i = 0; i < std::min(items.size(), most); ++i) text += (i > 0 ? ", " : "") + name(items[i]);
  return items.size() > most ? text + ", ..." : text;
}

/// Numbers come first, and within texts too, 9 is before 10.
bool value_before(const std::string& a, const std::string& b) {
  const double first = number_in(a).value_or(HUGE_VAL);
  const double second = number_in(b).value_or(HUGE_VAL);
  return first != second ? first < second : ::strverscmp(a.c_str(), b.c_str()) < 0;
}

/// Numbers the values in their order, and keeps only those that some run has.
void order_values(Setting& setting) {
  const std::set<std::uint32_t> used(setting.of_run.begin(), setting.of_run.end());
  std::vector<std::uint32_t> order(used.begin(), used.end());
  std::ranges::sort(order, value_before,
                    [&](std::uint32_t index) -> const std::string& { return setting.values[index]; });
  std::vector<std::uint32_t> place(setting.values.size());
  std::vector<std::string> values;
  for (const std::uint32_t index : order) {
    place[index] = static_cast<std::uint32_t>(values.size());
    values.push_back(setting.values[index]);
  }
  for (std::uint32_t& index : setting.of_run) index = place[index];
  setting.values = std::move(values);
}

std::vector<Setting> read_settings(const Database& database, const std::vector<std::int64_t>& ids) {
  struct Gathered {
    Setting setting;
    std::unordered_map<std::string, std::uint32_t> indexes;
  };
  std::map<std::string, Gathered> by_key;
  Statement rows = database.prepare(
      "SELECT run_id, key, value FROM parameters UNION ALL SELECT id, 'name', name FROM runs "
      "UNION ALL SELECT id, 'seed', seed FROM runs UNION ALL SELECT id, 'version', version FROM runs "
      "UNION ALL SELECT id, 'processes', processes FROM runs");
  while (rows.next()) {
    const auto id = std::ranges::lower_bound(ids, rows.integer(0));
    if (id == ids.end() || *id != rows.integer(0)) continue;
    auto& [setting, indexes] = by_key[rows.text(1)];
    if (setting.values.empty())
      setting = {rows.text(1), {std::string(unset_value)}, std::vector<std::uint32_t>(ids.size())};
    const auto [entry, fresh] = indexes.try_emplace(rows.text(2), setting.values.size());
    if (fresh) setting.values.push_back(entry->first);
    setting.of_run[id - ids.begin()] = entry->second;
  }
  std::vector<Setting> settings;
  for (auto& [key, gathered] : by_key) order_values(settings.emplace_back(std::move(gathered.setting)));
  return settings;
}

constexpr std::string_view measure_source =
    "run_measures JOIN (SELECT id AS run_id, id, nodes, vehicles, found, tracks, processes, wall_seconds "
    "FROM runs) "
    "USING (run_id)";

Statement select_measures(const Database& database, std::span<const std::string> measures) {
  std::string columns = "run_id";
  for (const std::string& measure : measures) {
    try {
      prepare_query(database, fmt::format("SELECT 1 FROM {} WHERE ({}\n)", measure_source, measure));
    } catch (const InputError& error) {
      auto known = columns_of(database.prepare(fmt::format("SELECT * FROM {}", measure_source)));
      std::erase_if(known, [](const auto& name) {
        return name.ends_with("id") || name == "name" || name == "outcome";
      });
      throw InputError(
          fmt::format("'{}' is not a measure ({}). The measures are {}, and SQL expressions in them", measure,
                      error.what(), listing(known, std::identity())));
    }
    columns += fmt::format(", ({}\n)", measure);
  }
  return prepare_query(database, fmt::format("SELECT {} FROM {}", columns, measure_source));
}

/// Which of two settings that follow each other is more likely the one that the user set: the lesser.
auto likely_cause_rank(const Setting* setting) {
  const std::string& key = setting->key;
  const bool has_derived_default =
      key == "stop.tolerance" || key == "scoring.cutoff" || key == "organization.reach";
  const bool sometimes_unset = std::ranges::count(setting->values, unset_value) > 0;
  return std::tuple(key != "name", has_derived_default, sometimes_unset, std::ranges::count(key, '.'), key);
}

template <class T>
void keep_where(std::vector<T>& items, const std::vector<bool>& kept) {
  std::vector<T> rest;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (kept[i]) rest.push_back(items[i]);
  }
  items = std::move(rest);
}

}  // namespace

std::uint32_t Setting::index_of(const std::string& value) const {
  const auto found = std::ranges::find_if(values, [&](const std::string& known) {
    return known == value || (number_in(value) && number_in(value) == number_in(known));
  });
  if (found == values.end()) {
    throw InputError(
        fmt::format("no run has {}={}; its values are {}", key, value, listing(values, std::identity())));
  }
  return static_cast<std::uint32_t>(found - values.begin());
}

Study::Study(Database& database, std::span<const std::string> measures,
             std::span<const std::string> conditions) {
  // One snapshot, although a sweep may be adding runs.
  database.execute("SAVEPOINT study");
  std::vector<std::int64_t> ids;
  for (Statement rows = database.prepare("SELECT id, seed, outcome FROM runs ORDER BY id"); rows.next();) {
    const std::string outcome = rows.text(2);
    ids.push_back(rows.integer(0));
    runs_.push_back({rows.integer(1), outcome == "solved", outcome == "failed" || outcome == "interrupted"});
  }
  settings_ = read_settings(database, ids);
  for (const std::string& name : measures)
    measures_.push_back({name, std::vector<std::optional<double>>(ids.size())});
  for (Statement rows = select_measures(database, measures); rows.next();) {
    const auto run = static_cast<std::size_t>(std::ranges::lower_bound(ids, rows.integer(0)) - ids.begin());
    int column = 0;
    for (Measure& measure : measures_) {
      if (rows.is_null(++column) || (runs_.at(run).failed && measure.name != solved_measure)) continue;
      if (std::holds_alternative<std::string>(rows.value(column))) {
        throw InputError(fmt::format("'{}' is not a measure: it is text", measure.name));
      }
      measure.of_run[run] = rows.real(column);
    }
  }
  database.execute("RELEASE study");

  std::map<const Setting*, std::set<std::uint32_t>> wanted;
  for (const std::string& condition : conditions) {
    const std::size_t sign = condition.find('=');
    if (sign == std::string::npos)
      throw InputError(fmt::format("'{}' is not of the form KEY=VALUE", condition));
    const Setting& tested = setting(condition.substr(0, sign));
    wanted[&tested].insert(tested.index_of(condition.substr(sign + 1)));
  }
  std::vector<bool> kept(runs_.size());
  for (std::size_t run = 0; run < runs_.size(); ++run) {
    kept[run] = std::ranges::all_of(
        wanted, [&](const auto& test) { return test.second.contains(test.first->of_run[run]); });
  }
  if (!wanted.empty()) keep(kept);
}

void Study::keep(const std::vector<bool>& kept) {
  keep_where(runs_, kept);
  for (Measure& measure : measures_) keep_where(measure.of_run, kept);
  for (Setting& setting : settings_) {
    keep_where(setting.of_run, kept);
    order_values(setting);
  }
}

const Setting& Study::setting(const std::string& key) const {
  const auto found = std::ranges::find(settings_, key, &Setting::key);
  if (found != settings_.end()) return *found;
  const std::string varied = listing(factors(), [](const Setting* factor) { return factor->key; });
  throw InputError(fmt::format("no run has the parameter '{}'; {}", key,
                               varied.empty() ? "only the seed varies here" : "the runs vary in " + varied));
}

std::vector<const Setting*> Study::factors(std::span<const Setting* const> given) const {
  std::vector<const Setting*> candidates;
  for (const Setting& setting : settings_) {
    const bool shapes_run = setting.key != "seed" && setting.key != "processes";
    if (shapes_run && setting.values.size() > 1 && std::ranges::count(given, &setting) == 0)
      candidates.push_back(&setting);
  }
  std::ranges::sort(candidates, {}, likely_cause_rank);

  // A run's mark is a sum of hashes, so that one setting's share can be taken out again.
  using Marks = std::vector<std::uint64_t>;
  const auto shifted = [](Marks marks, const Setting* setting, std::uint64_t sign) {
    const std::uint64_t key = hash_bytes(setting->key);
    for (std::size_t run = 0; run < marks.size(); ++run)
      marks[run] += sign * hash_with(key, setting->of_run[run]);
    return marks;
  };
  const auto distinct = [](Marks marks) {
    std::ranges::sort(marks);
    return std::unique(marks.begin(), marks.end()) - marks.begin();
  };
  Marks marks(runs_.size());
  for (const Setting* setting : given) marks = shifted(std::move(marks), setting, 1);
  for (const Setting* setting : candidates) marks = shifted(std::move(marks), setting, 1);
  const auto environments = distinct(marks);
  for (auto candidate = candidates.end(); candidate != candidates.begin();) {
    Marks without = shifted(marks, *--candidate, UINT64_MAX);
    if (distinct(without) < environments) continue;
    marks = std::move(without);
    candidate = candidates.erase(candidate);
  }
  return candidates;
}

Groups Study::groups(std::span<const Setting* const> settings) const {
  Groups groups;
  std::vector<std::uint32_t> values(settings.size());
  for (std::size_t run = 0; run < runs_.size(); ++run) {
    for (std::size_t i = 0; i < settings.size(); ++i) values[i] = settings[i]->of_run[run];
    groups[values].push_back(run);
  }
  return groups;
}

std::vector<std::string> Study::caveats() const {
  const auto stop = std::ranges::find(settings_, "stop.when", &Setting::key);
  if (stop == settings_.end() || std::ranges::count(stop->values, "quiescent") == 0) return {};
  return {
      "A run with stop.when=quiescent never counts as solved; solution_time and found_share tell what it "
      "found."};
}

Estimate Study::estimate(const Measure& measure, std::span<const std::size_t> runs) const {
  std::vector<Observation> observations;
  for (const std::size_t run : runs) {
    if (measure.of_run[run]) observations.push_back({runs_[run].seed, *measure.of_run[run]});
  }
  return measure.name == solved_measure ? estimate_share(observations) : estimate_mean(observations);
}

}  // namespace dvmt
