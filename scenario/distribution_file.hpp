// Reads a distribution file. Bad input throws InputError, with a line for each fault.
#pragma once

#include <filesystem>

#include "distributor/distribution.hpp"
#include "scenario/environment.hpp"

namespace dvmt {

/// Every node of the environment is in exactly one process, unless the file lists no processes.
Distribution load_distribution(const std::filesystem::path& file, const Environment& environment);

/// Checks all that needs no environment. The units count the nodes that the file names.
Distribution load_distribution(const std::filesystem::path& file);

}  // namespace dvmt
