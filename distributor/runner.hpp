#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "distributor/harvest_queue.hpp"
#include "distributor/layout.hpp"
#include "distributor/notes.hpp"
#include "distributor/run.hpp"

namespace dvmt {

/// Where a whole run stands between two advances.
struct PauseState : note::Paused {
  /// Exactly the executions before this are committed.
  Tick reached{0};
};

enum class Halting : std::uint8_t {
  /// Executions that were made ahead of global time stay uncommitted.
  at_once,
  /// The run first catches up with those.
  at_a_cut
};

/// A run under way, in this process or in others. What it is made from must outlive it.
class Runner {
 public:
  virtual ~Runner() = default;

  /// Runs to `until`. It returns nothing if `seconds` pass first or the run is interrupted: then it must be
  /// called again with the same tick, or `halt` must. Other processes work on meanwhile.
  virtual std::optional<PauseState> advance(Tick until, double seconds) = 0;
  virtual PauseState halt(Halting halting) = 0;
  /// See OngoingRun for these five.
  virtual std::vector<std::uint32_t> take_loads() = 0;
  virtual std::vector<note::Saved> save(std::span<const std::string> files) = 0;
  virtual void after_harvests(CollectorTask task) { task(nullptr); }
  virtual void await_collector() {}
  virtual void keep_in_touch() {}
  virtual std::string inspect(UnitIndex unit, std::string_view question) = 0;
  /// If `leave`, nothing more will be asked.
  virtual JobResult finish(const Ending& ending, bool leave) = 0;
  /// The caller may now be away for any length of time.
  virtual void idle() noexcept {}
};

std::unique_ptr<Runner> run_in_process(const Job& job, const Layout& layout, const RunSettings& settings);
std::unique_ptr<Runner> run_as_master(const Job& job, const Layout& layout,
                                      const std::vector<Machine>& machines, const RunSettings& settings);
/// For a run that was interrupted before every machine was up. It can be inspected and finished, not
/// advanced.
std::unique_ptr<Runner> unstarted_runner(const Job& job, const Layout& layout, const RunSettings& settings);

}  // namespace dvmt
