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
  Workload(const Job& job, const Layout& layout, ProcessIndex self, RunClock clock,
           std::function<void(std::string_view)> trace = {})
      : meter(clock),
        stats{layout.processes[self].name, layout.machine_of(self)},
        units(layout.units_of(self)),
        order{job.description, units, std::move(trace), self},
        share(job.factory(order)),
        engine(job.graph, job.stop, layout.owners, self,
               [&](UnitIndex unit) -> Unit& { return share->unit(unit); }),
        harvest_interval(job.harvest_interval) {}

  /// The end of the run brings none, as `finish` follows.
  bool harvest_is_due() const {
    return engine.committed_before() >= later_by(harvested_before, harvest_interval) &&
           engine.committed_before() < never;
  }

  note::Harvest harvest() {
    harvested_before = engine.committed_before();
    return {harvested_before, share->harvest(harvested_before)};
  }

  note::Paused pause_state() const {
    return {std::min(engine.next_time(), engine.earliest_uncommitted()), engine.targets_found(),
            engine.withheld()};
  }

  note::Result finish(const Ending& ending) {
    meter.work();
    note::Result result{share->finish(ending), stats};
    result.stats.executions = engine.committed();
    result.stats.trimmed = engine.trimmed();
    meter.read(result.stats);
    return result;
  }

  Meter meter;
  ProcessStats stats;
  std::vector<UnitIndex> units;
  ShareOrder order;
  std::unique_ptr<Share> share;
  Engine engine;
  Tick harvest_interval;
  Tick harvested_before{0};
};

}  // namespace dvmt
