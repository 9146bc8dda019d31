// What was measured in each of a database's runs.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "experiments/store/sqlite.hpp"

namespace dvmt {

/// The measure that is 1 for a solved run and 0 for any other.
inline constexpr std::string_view solved_measure = "solved";

struct Measure {
  std::string name;
  std::vector<std::optional<double>> of_run;
};

/// A name is a column of the view run_measures or of runs, or an SQL expression in them. `ids` are those of
/// all the runs, rising. Throws InputError.
std::vector<Measure> read_measures(const Database& database, std::span<const std::string> names,
                                   std::span<const std::int64_t> ids);

}  // namespace dvmt
