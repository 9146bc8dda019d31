// The master's own work, shared among threads. Tasks must write to places of their own, so that no result
// depends on how many threads there are.
#pragma once

#include <cstddef>
#include <functional>

#include "base/types.hpp"

namespace dvmt {

using Threads = Quantity<struct ThreadsTag, std::size_t>;
inline constexpr Threads one_thread{1};

/// How many cores this process can keep busy: under Slurm or in a container, fewer than the machine has.
std::size_t usable_cores();

/// Calls `task` with each number below `count`, in no order, on the calling thread and up to `threads` - 1
/// others. It returns, or throws a task's exception, only when all those threads have ended.
void in_parallel(Threads threads, std::size_t count, const std::function<void(std::size_t)>& task);

/// The same for consecutive parts of a range: `task(begin, end)`, with at most `size` numbers between them.
void in_parts(Threads threads, std::size_t count, std::size_t size,
              const std::function<void(std::size_t begin, std::size_t end)>& task);

/// Does the work, and returns how long it would take with a core for every task: its CPU time, with each
/// `in_parallel` counted as the longest of its tasks. That needs no such cores to measure.
double serial_seconds_of(const std::function<void()>& work);

}  // namespace dvmt
