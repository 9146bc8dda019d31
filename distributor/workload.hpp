#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "distributor/job.hpp"
#include "distributor/layout.hpp"
#include "distributor/meter.hpp"
#include "distributor/notes.hpp"
#include "scheduler/engine.hpp"

namespace dvmt {

/// One process's share of a job, with the engine that runs it and the meter that times it.
struct Workload {
  using Sink = std::function<void(std::string_view bytes)>;
  /// Is asked for each unit in rising order. A result need last only until the next call.
  using StateSource = std::function<std::string_view(UnitIndex unit)>;

  /// It stands at the job's origin. The units' states come from the origin's files, or if it names none from
  /// `elsewhere`.
  Workload(const Job& job, const Layout& layout, ProcessIndex self, RunClock clock, Sink trace = {},
           const StateSource& elsewhere = {});

  note::Paused pause_state() const {
    return {std::min(engine.next_time(), engine.earliest_uncommitted()), engine.targets_found(),
            engine.withheld()};
  }

  /// The end of the run brings none, as `finish` follows.
  bool harvest_is_due() const {
    return engine.committed_before() >= later_by(harvested_before, harvest_interval) &&
           engine.committed_before() < never;
  }
  note::Harvest harvest();
  note::Loads take_loads();
  /// At a cut, after a harvest.
  note::Saved save(const Sink& states);
  note::Result finish(const Ending& ending);
  ProcessStats read_stats();

  Meter meter;
  ProcessStats stats;
  std::vector<UnitIndex> units;
  ShareOrder order;
  std::unique_ptr<Share> share;
  Engine engine;
  Tick harvest_interval;
  Tick harvested_before;
};

}  // namespace dvmt
