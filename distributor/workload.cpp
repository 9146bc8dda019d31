#include "distributor/workload.hpp"

#include <fmt/format.h>

#include <utility>

#include "base/hash.hpp"
#include "distributor/state_files.hpp"

namespace dvmt {
namespace {

std::string_view trace_mark_of(const Cut& origin, ProcessIndex process) {
  return process < origin.trace_marks.size() ? origin.trace_marks[process] : std::string_view();
}

std::unique_ptr<Share> share_at_origin(const Job& job, const ShareOrder& order,
                                       const Workload::StateSource& elsewhere) {
  std::unique_ptr<Share> share = job.factory(order);
  if (job.origin.tick == Tick{0}) return share;
  StateReader files(job.origin);
  for (const UnitIndex unit : order.units) {
    ByteReader state(job.origin.files.empty() ? elsewhere(unit) : files.state_of(unit));
    share->unit(unit).restore(state);
    if (!state.done()) throw RunError(fmt::format("unit {} took up less than it had saved", unit.value));
  }
  return share;
}

}  // namespace

Workload::Workload(const Job& job, const Layout& layout, ProcessIndex self, RunClock clock, Sink trace,
                   const StateSource& elsewhere)
    : meter(clock),
      stats{layout.processes[self].name, layout.machine_of(self)},
      units(layout.units_of(self)),
      order{job.description, units, std::move(trace), self, trace_mark_of(job.origin, self)},
      share(share_at_origin(job, order, elsewhere)),
      engine(job.graph, job.stop, layout.owners, self,
             [&](UnitIndex unit) -> Unit& { return share->unit(unit); }),
      harvest_interval(job.harvest_interval),
      harvested_before(job.origin.tick) {
  engine.resume(job.origin.tick, job.origin.finds);
}

note::Harvest Workload::harvest() {
  harvested_before = engine.committed_before();
  return {harvested_before, share->harvest(harvested_before)};
}

note::Loads Workload::take_loads() {
  note::Loads loads;
  loads.executions.reserve(units.size());
  for (const UnitIndex unit : units) loads.executions.push_back(engine.take_load(unit));
  return loads;
}

note::Saved Workload::save(const Sink& states) {
  // Small enough to stay in the processor's cache until it is written.
  constexpr std::size_t batch = std::size_t{256} << 10U;
  meter.work();
  note::Saved saved{.trace_mark = share->mark_trace()};
  if (order.process == 0) saved.finds = engine.known_finds();
  ByteWriter out;
  for (const UnitIndex unit : units) {
    const std::size_t start = out.size();
    share->unit(unit).save(out);
    saved.entries.push_back({unit, out.size() - start, hash_bytes(out.view().substr(start))});
    if (out.size() < batch) continue;
    states(out.view());
    out.clear();
  }
  states(out.view());
  saved.stats = read_stats();
  return saved;
}

note::Result Workload::finish(const Ending& ending) {
  meter.work();
  Bytes result = share->finish(ending);
  return {std::move(result), read_stats()};
}

ProcessStats Workload::read_stats() {
  ProcessStats so_far = stats;
  so_far.executions = engine.committed();
  so_far.trimmed = engine.trimmed();
  meter.read(so_far);
  return so_far;
}

}  // namespace dvmt
