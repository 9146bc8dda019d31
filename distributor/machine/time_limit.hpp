// Slurm ends all of a job's processes at once when its time is up, which leaves none to collect from.
#pragma once

#include <functional>
#include <optional>
#include <string_view>

namespace dvmt {

/// For RunSettings::out_of_time: it says so, also on stderr, shortly before the end of the Slurm job that
/// this process is in. Empty if there is no such job, or it has no known limit.
/// It takes well under the run's timeout, after which the machines would give up on the master.
std::function<bool()> watch_slurm_time_limit(double timeout_seconds);

/// The seconds in a time as squeue writes it, [[DAYS-]HOURS:]MINUTES:SECONDS. None for any other word, such
/// as UNLIMITED.
std::optional<double> parse_slurm_duration(std::string_view text);

}  // namespace dvmt
