// The program's commands. Each is defined in the file of its name, and listed in commands.cpp.
#pragma once

#include "cli/command.hpp"

namespace dvmt {

/// `dvmt` itself, with every command under it.
Command program();

// Runs.

// Environments.

// Traces.

// Experiments.

// The kernel.
Command bench_command();

// Packaging.

}  // namespace dvmt
