#include "experiments/compare/comparison.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"

namespace dvmt {
namespace {

/// Pairs runs that differ only in the compared setting, and in those that follow it.
class Partners {
 public:
  Partners(const Study& study, const Setting& compared, std::vector<const Setting*> others,
           std::uint32_t baseline)
      : study_(study), partners_(study.runs().size()) {
    // Runs that are compared by seed have none in common.
    if (compared.key == "seed") return;
    others.push_back(&study.setting("seed"));
    for (const auto& [values, runs] : study.groups(others)) {
      std::optional<std::size_t> partner;
      for (const std::size_t run : runs) {
        // 'dvmt run --db' keeps a failed attempt beside the run that followed it.
        if (compared.of_run[run] == baseline && (!partner || study.runs()[*partner].failed)) partner = run;
      }
      for (const std::size_t run : runs) partners_[run] = partner;
    }
  }

  Estimate difference(const Measure& measure, std::span<const std::size_t> runs) const {
    std::vector<Observation> differences;
    for (const std::size_t run : runs) {
      const auto value = measure.of_run[run];
      const auto base = partners_[run] ? measure.of_run[*partners_[run]] : std::nullopt;
      if (value && base) differences.push_back({study_.runs()[run].seed, *value - *base});
    }
    return measure.name == solved_measure ? estimate_share_difference(differences)
                                          : estimate_mean(differences);
  }

  bool differ_in(const Setting& setting) const {
    for (std::size_t run = 0; run < partners_.size(); ++run) {
      if (partners_[run] && setting.of_run[run] != setting.of_run[*partners_[run]]) return true;
    }
    return false;
  }

 private:
  const Study& study_;
  std::vector<std::optional<std::size_t>> partners_;
};

/// Whether the keys are the same, or one is a part of the other.
bool keys_overlap(const std::string& a, const std::string& b) {
  return (a + '.').starts_with(b + '.') || (b + '.').starts_with(a + '.');
}

std::vector<std::string> caveats_of(const Study& study, const Setting& compared,
                                    const std::vector<const Setting*>& pooled, const Partners& partners) {
  std::vector<std::string> caveats = study.caveats();
  for (const Setting* setting : pooled)
    caveats.push_back(fmt::format("Each group mixes the values of {0}; --by {0} parts them.", setting->key));
  std::vector<const Setting*> followers;
  for (const Setting& setting : study.settings()) {
    if (setting.varies_environment() && !keys_overlap(setting.key, compared.key) &&
        partners.differ_in(setting))
      followers.push_back(&setting);
  }
  if (!followers.empty()) {
    caveats.push_back(
        fmt::format("Paired runs also differ in {}, so a difference need not be due to {} alone.",
                    listing(followers), compared.key));
  }
  return caveats;
}

}  // namespace

Comparison compare(const Study& study, std::span<const std::string> keys,
                   const std::optional<std::string>& baseline) {
  if (study.runs().empty()) throw InputError("there are no runs to compare");
  // The compared setting goes last, so that its groups lie side by side.
  std::vector<const Setting*> by;
  for (const std::string& key : keys) {
    if (std::ranges::count(keys, key) > 1) throw InputError(fmt::format("the key {} is given twice", key));
    by.push_back(&study.setting(key));
  }
  std::ranges::rotate(by, by.begin() + 1);
  const Setting& compared = *by.back();
  const std::uint32_t base = baseline ? compared.index_of(*baseline) : 0;

  const std::vector<const Setting*> pooled = study.factors(by);
  std::vector<const Setting*> others = pooled;
  others.insert(others.end(), by.begin(), by.end() - 1);
  const Partners partners(study, compared, others, base);

  Comparison comparison{.keys = {keys.begin(), keys.end()},
                        .baseline = compared.values[base],
                        .caveats = caveats_of(study, compared, pooled, partners)};
  for (const Measure& measure : study.measures()) comparison.measures.push_back(measure.name);

  for (const auto& [values, runs] : study.groups(by)) {
    ComparedGroup& group = comparison.groups.emplace_back();
    for (std::size_t i = 0; i < by.size(); ++i) group.values.push_back(by[i]->values[values[i]]);
    std::ranges::rotate(group.values, group.values.end() - 1);
    group.runs = std::ssize(runs);
    group.solved = std::ranges::count_if(runs, [&](std::size_t run) { return study.runs()[run].solved; });
    group.failed = std::ranges::count_if(runs, [&](std::size_t run) { return study.runs()[run].failed; });
    for (const Measure& measure : study.measures()) {
      group.results.push_back(
          {study.estimate(measure, runs),
           values.back() == base ? std::nullopt : std::optional(partners.difference(measure, runs))});
    }
  }
  return comparison;
}

}  // namespace dvmt
