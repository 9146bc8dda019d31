#pragma once

#include <memory>
#include <vector>

#include "distributor/clock.hpp"
#include "distributor/runner.hpp"

namespace dvmt {

/// The workers and buffer processes of a run, as the master reaches them. Destroying this ends them.
class Members {
 public:
  virtual ~Members() = default;

  virtual void post(const Note& note) = 0;
  /// Waits at most a heartbeat or `seconds`, and only until `wake` is readable. A member's end or silence
  /// comes as a note too.
  virtual std::vector<Note> wait(int wake, double seconds) = 0;
};

/// Workers forked from this process.
std::unique_ptr<Members> fork_workers(const Job& job, const Layout& layout, const RunSettings& settings,
                                      RunClock clock);
/// A buffer process on each machine, with its workers. Returns null if interrupted before all are up.
std::unique_ptr<Members> launch_machines(const Job& job, const Layout& layout,
                                         const std::vector<Machine>& machines, const RunSettings& settings,
                                         RunClock clock);

}  // namespace dvmt
