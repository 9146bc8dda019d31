// The kernel's toy units as a job for the distributor.
#pragma once

#include <sys/wait.h>

#include "distributor/run.hpp"
#include "tests/scheduler/toy.hpp"

namespace dvmt {

inline void read_records(std::string_view bytes, std::vector<toy::Record>& records) {
  for (ByteReader in(bytes); !in.done();) {
    records.push_back({in.get<Tick>(), in.get<UnitIndex>(), in.get<std::uint64_t>()});
  }
}

class ToyShare : public Share {
 public:
  ToyShare(const toy::Case& given, const ShareOrder& order) : units_(order.units) {
    for (const UnitIndex unit : order.units) actors_.emplace_back(given, unit, committed_);
  }

  Unit& unit(UnitIndex index) override { return actors_[place_of(index)]; }
  Bytes finish(const Ending&) override { return harvest(never); }
  Bytes harvest(Tick) override {
    ByteWriter out;
    for (const toy::Record& record : std::exchange(committed_, {}))
      out.put(record.time, record.unit, record.state);
    return out.take();
  }
  std::string inspect(UnitIndex index, std::string_view question) const override {
    if (question != "state") throw InputError("no such topic");
    return std::to_string(actors_[place_of(index)].state());
  }

 private:
  std::size_t place_of(UnitIndex index) const {
    return std::lower_bound(units_.begin(), units_.end(), index) - units_.begin();
  }

  std::span<const UnitIndex> units_;
  std::vector<toy::Record> committed_;
  std::deque<toy::Actor> actors_;
};

/// Notes any harvest that does not hold exactly its process's next stretch of time.
struct ToyCollector : Collector {
  void start(std::size_t processes) override { reached.assign(processes, Tick{0}); }
  void take(ProcessIndex process, Tick committed_before, Bytes harvest) override {
    const auto first = std::ssize(records);
    read_records(harvest, records);
    const Tick from = std::exchange(reached.at(process), committed_before);
    const auto within = [&](const toy::Record& record) {
      return record.time >= from && record.time < committed_before;
    };
    in_order =
        in_order && from <= committed_before && std::all_of(records.begin() + first, records.end(), within);
  }
  void save(const std::function<void(std::string_view)>& write) override {
    ByteWriter out;
    out.put(records.size());
    write(out.view());
  }
  void restore(ByteReader& in) override { records.resize(in.get<std::size_t>()); }

  std::vector<toy::Record> records;
  std::vector<Tick> reached;
  bool in_order = true;
};

inline Job toy_job(const toy::Case& given) {
  return {given.graph, given.stop,
          [&](const ShareOrder& order) { return std::make_unique<ToyShare>(given, order); }};
}

inline Distribution dealt(const Graph& graph, std::size_t processes, std::size_t machines) {
  Distribution distribution;
  for (std::size_t i = 0; i < machines; ++i) distribution.machines.push_back({"m" + std::to_string(i)});
  for (std::size_t i = 0; i < processes; ++i) {
    distribution.processes.push_back({"p" + std::to_string(i), machines == 0 ? 0 : i % machines});
  }
  for (UnitIndex unit{0}; unit.value < graph.units; ++unit) {
    distribution.processes[unit.value % processes].units.push_back(unit);
  }
  return distribution;
}

inline toy::History history_of(const JobResult& result, std::vector<toy::Record> harvested = {}) {
  toy::History history{std::move(harvested), result.ending.cause == Ending::Cause::all_found,
                       result.ending.cause == Ending::Cause::time_limit};
  for (const Bytes& bytes : result.results) read_records(bytes, history.records);
  std::sort(history.records.begin(), history.records.end());
  return history;
}

inline toy::Case busy_case() {
  for (std::uint64_t seed = 1;; ++seed) {
    toy::Case given = toy::random_case(seed);
    const toy::History history = toy::Reference(given).history;
    if (history.all_found && history.records.size() > 60) return given;
  }
}

inline bool no_child_is_left() {
  return waitpid(-1, nullptr, WNOHANG) < 0;
}

/// In this process, in several, and on several machines.
using Shape = std::pair<std::size_t, std::size_t>;
inline constexpr std::initializer_list<Shape> shapes{{1, 0}, {3, 0}, {3, 2}};

}  // namespace dvmt
