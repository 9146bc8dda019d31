// Incremental and partial global planning (docs/planning.md).
//
// A planning node keeps the one queue of KSIs that a reactive node has. Its plans only say which KSI should
// run next, and that one is rated above the rest. When no plan has a step left the queue drains by its own
// ratings, so whatever a wrong, lost or stale plan puts off is done in the end.
#pragma once

#include <set>

#include "planner/local_queue.hpp"
#include "planner/plans/plan_exchange.hpp"
#include "planner/plans/timetable.hpp"

namespace dvmt {

/// The KSI that the best plan calls for, and that plan's rating.
struct PlannedKsi {
  QueueSlot slot;
  Rating rating;
};

class Plans {
 public:
  /// `links` are those from the node.
  Plans(Workspace& workspace, const LocalQueue& queue, std::span<const LinkSpec> links);

  // What the node learns between rounds. None of it takes simulated time.

  /// Compares a new hypothesis with what the plans expect: it completes steps, and may repair paths.
  void notice(const Posting& posting);
  /// A KSI has been instantiated.
  void notice(MeasurementId measurement, Level output);
  /// Takes in a message of node plans.
  void receive(std::string_view content, Tick now);

  /// Gives up the steps that the data blackboard has just retired.
  void retire();

  /// Whether a round of planning should come before the next KSI. One never comes in the middle of a step.
  bool want_round(Tick now);
  /// Clusters the new data, works out the plans, and returns the node plans to send. `now` is when the round
  /// ends.
  Dispatch hold_round(Tick now);

  /// Nothing if no plan has work for this node.
  std::optional<PlannedKsi> choose(Tick now);
  /// The KSI that was taken from the queue runs for so long.
  void spend(MeasurementId measurement, Tick ticks);
  /// Closes the step at hand if it has no more KSIs, and all steps if the queue is empty.
  void review(Tick now);

  /// Keeps a track that the strategy would send, if the plan is to join it elsewhere or later.
  bool withhold(HypothesisId track, std::uint32_t link, Rating rating);
  /// Gives up the withheld tracks whose plans are overdue, or all if no plan has work for the node.
  std::vector<Dispatch> release_tracks(Tick now);
  /// Whether the node must go on executing, though its queue be empty.
  bool have_to_send() const { return exchange_.has_outgoing() || !withheld_.empty(); }

  /// The plans that have open steps, the best first. It looks at all plans.
  std::vector<const Plan*> under_way() const;
  const Paths& paths() const { return paths_; }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(outlook_, paths_, exchange_, unclustered_, ranked_, stale_, live_, next_frame_, waits_, withheld_,
            current_, spent_, just_planned_, last_number_);
  }

 private:
  struct Wait {
    Tick due;
    ClusterId cluster;
    /// For a heap with the earliest on top.
    friend bool operator<(const Wait& a, const Wait& b) {
      return std::pair(a.due, a.cluster) > std::pair(b.due, b.cluster);
    }
  };

  struct Withheld {
    HypothesisId track;
    std::uint32_t link;
    Rating rating;
    Tick until;
  };

  // result_routing.cpp
  std::optional<Tick> withheld_until(const Hypothesis& track, UnitIndex peer) const;

  // rounds.cpp
  void cluster_new_data();
  void take_in(const NodePlan& plan);
  void reclaim_overdue(Tick now);
  void rate_changed(Tick now);
  Tick work_out(PlanSlot slot, Tick now, Tick start);
  void await_left_steps(const Plan& plan);
  void record(Plan& plan, std::span<const ClusterId> steps);

  // plans.cpp
  void notice_track(const Posting& posting);
  bool is_in_step() const { return exists(current_) && paths_[current_].state == StepState::own; }
  ClusterId next_step(Plan& plan);
  /// The best rated KSI at the cluster that does what its plan expects.
  QueueSlot expected_ksi(const Cluster& cluster) const;
  bool is_expected(const Cluster& cluster, const Proposal& proposal) const;
  /// Whether the track that the plan expects has failed to reach the cluster.
  bool has_failed(const Cluster& cluster) const;
  void finish(ClusterId id);

  Workspace& workspace_;
  const LocalQueue& queue_;
  std::span<const LinkSpec> links_;
  bool global_;
  Outlook outlook_;
  Paths paths_;
  Timetable timetable_;
  PlanExchange exchange_;

  /// The measurements whose data waits to be clustered.
  std::vector<MeasurementId> unclustered_;
  std::set<RankedPlan> ranked_;
  /// Plans that may be stale, and plans whose ratings count on the next frame, and when that is due.
  std::vector<PlanSlot> stale_;
  std::vector<PlanSlot> live_;
  Tick next_frame_;
  std::vector<Wait> waits_;
  std::vector<Withheld> withheld_;

  /// The cluster that the node works at, and the ticks spent there.
  ClusterId current_;
  Tick spent_;
  /// A round has been held, and no KSI chosen since.
  bool just_planned_ = false;
  std::uint32_t last_number_ = 0;
  std::vector<PlanStep> recorded_steps_;
};

}  // namespace dvmt
