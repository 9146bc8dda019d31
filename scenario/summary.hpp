// What a file describes, in a few lines for people.
#pragma once

#include <string>

#include "distributor/distribution.hpp"
#include "scenario/load.hpp"
#include "scenario/sweep_file.hpp"

namespace dvmt {

/// One of the indented lines of a summary.
std::string summary_line(std::string_view topic, std::string_view text);

std::string summary_of(const Scenario& scenario);
std::string summary_of(const Distribution& distribution);
std::string summary_of(const SweepFile& sweep);

}  // namespace dvmt
