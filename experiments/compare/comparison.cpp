#include "experiments/compare/comparison.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"

namespace dvmt {
namespace {

/// Pairs runs that differ only in the compared setting.
class Partners {
 public:
  Partners(const Study& study, const Setting& compared, std::vector<const Setting*> others,
           std::uint32_t baseline)
      : study_(study), partners_(study.runs().size()) {
    // Runs that are compared by seed have none in common.
    if (compared.key == "seed") return;
    others.push_back(&study.setting("seed"));
    for (const auto& [values, runs] : study.groups(others)) {
      const auto partner =
          std::ranges::find_if(runs, [&](std::size_t run) { return compared.of_run[run] == baseline; });
      if (partner == runs.end()) continue;
      for (const std::size_t run : runs) partners_[run] = *partner;
    }
  }

  Estimate difference(const Measure& measure, std::span<const std::size_t> runs) const {
    std::vector<Observation> differences;
    for (const std::size_t run : runs) {
      const auto value = measure.of_run[run];
      const auto base = partners_[run] ? measure.of_run[*partners_[run]] : std::nullopt;
      if (value && base) differences.push_back({study_.runs()[run].seed, *value - *base});
    }
    return estimate_mean(differences);
  }

 private:
  const Study& study_;
  std::vector<std::optional<std::size_t>> partners_;
};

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

  Comparison comparison{
      .keys = {keys.begin(), keys.end()}, .baseline = compared.values[base], .caveats = study.caveats()};
  std::vector<const Setting*> others = study.factors(by);
  for (const Setting* pooled : others) {
    comparison.caveats.push_back(
        fmt::format("Each group mixes the values of {0}; --by {0} parts them.", pooled->key));
  }
  others.insert(others.end(), by.begin(), by.end() - 1);
  const Partners partners(study, compared, others, base);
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
