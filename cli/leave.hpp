#pragma once

#include "cli/command.hpp"

namespace dvmt {

/// Flushes stdout and gives the exit status: `status`, or `failed` with a message if any output was lost.
int flush_output(ExitStatus status);

/// Does the same and ends the process, without the time that freeing a large run's memory would take.
[[noreturn]] void leave_at_once(ExitStatus status);

}  // namespace dvmt
