// The program's commands. Each is defined in the file of its name, and listed in commands.cpp.
#pragma once

#include "cli/command.hpp"

namespace dvmt {

/// `dvmt` itself, with every command under it.
Command program();

// Runs.
Command run_command();
Command resume_command();
Command console_command();
Command check_command();
Command plan_command();
Command answer_command();

// Environments.
Command init_command();
Command validate_command();
Command import_command();

// Traces.
Command trace_command();

// Experiments.
Command sweep_command();
Command merge_command();
Command rerun_command();
Command compare_command();
Command query_command();
Command report_command();

// The kernel.
Command bench_command();
Command buffer_command();

// Packaging.
Command generate_command();

}  // namespace dvmt
