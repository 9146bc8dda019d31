// The program's commands. Each is defined in the file of its name, and listed in commands.cpp.
#pragma once

#include "cli/command.hpp"

namespace dvmt {

/// `dvmt` itself, with every command under it.
Command program();

// Runs.
Command run_command();
Command console_command();
Command plan_command();
Command answer_command();

// Environments.
Command init_command();
Command validate_command();
Command import_command();

// Traces.

// Experiments.

// The kernel.
Command bench_command();
Command buffer_command();

// Packaging.
Command generate_command();

}  // namespace dvmt
