// Gathers the results of one process's nodes into a harvest.
#pragma once

#include "evaluation/answer/track_reader.hpp"
#include "evaluation/harvest.hpp"
#include "evaluation/live/track_view.hpp"
#include "evaluation/truth_observer.hpp"

namespace dvmt {

/// How far one node's records reached after its last committed execution.
struct Committed {
  Moment board;
  std::uint32_t solutions = 0;
  std::uint32_t milestones = 0;
  std::uint32_t products = 0;
};

class Harvester {
 public:
  explicit Harvester(const Environment& environment) : environment_(environment), steps_(environment) {}

  const Steps& steps() const { return steps_; }

  /// The tracks of the steps from `first` on, and before `end`. Returns the first frame that later steps
  /// need.
  Frame add_tracks(UnitIndex node, const DataBlackboard& board, Moment moment, Step first, Step end);
  /// These two remove what they add.
  void add_views(UnitIndex node, NodeViews& views);
  void add_observations(UnitIndex node, Observations& seen, const Committed& committed);
  void add_totals(UnitIndex node, const NodeTotals& totals);

  Bytes take(Step complete) { return out_.take(complete); }

  /// The vehicles of all the solutions that have been added, by rising number.
  std::vector<VehicleIndex> found() const;

 private:
  /// Sends each item with its step. `add(item, out)` writes it.
  template <class T, class StepOf, class Add>
  void send(Topic topic, UnitIndex node, std::span<const T> items, StepOf&& step_of, Add&& add);

  const Environment& environment_;
  Steps steps_;
  TrackReader tracks_;
  HarvestWriter out_;
  std::vector<bool> is_found_;
};

}  // namespace dvmt
