// When each unit stops, in a run that ends once all its targets are found (§4.3.3).
//
// The news of a find spreads by shortest path, over links taken both ways, and a unit stops when it has heard
// of every target. No message carries that news: each process learns every find, and works out the stops of
// its own units.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "scheduler/adjacency.hpp"
#include "scheduler/graph.hpp"

namespace dvmt {

struct Find {
  std::uint32_t target = 0;
  UnitIndex unit;
  Tick at;
};

class StopTimes {
 public:
  StopTimes(const Graph& graph, std::uint32_t targets);

  /// In any order. Throws RunError for a target or unit that the run does not have.
  void add(const Find& find);
  /// All that were added.
  std::vector<Find> finds() const;
  /// How many targets were found.
  std::uint32_t found() const { return found_; }
  /// Whether `stops` could differ from its last result, or at first from `never`.
  bool changed() const { return changed_; }
  /// When each of these units, the same in every call, has heard of every target. More finds only lower
  /// these.
  std::vector<Tick> stops(std::span<const UnitIndex> units);

 private:
  /// When each unit first hears of one of the finds.
  std::vector<Tick> spread(std::span<const Find> finds) const;

  const Graph& graph_;
  std::optional<Adjacency> neighbours_;
  /// By target, the earliest first.
  std::vector<std::vector<Find>> finds_;
  /// The targets that some unit hears of last. Faster news of any other changes no stop.
  std::vector<bool> deciding_;
  std::uint32_t found_ = 0;
  bool changed_ = false;
};

}  // namespace dvmt
