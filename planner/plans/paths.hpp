// Links clusters across frames, within the limits of motion, and keeps one plan for each path.
//
// This is a glance, where the tracker takes a close look: it has no filter, and asks only how far a point
// lies from the line through two others. A cluster has one link each way, and a better link displaces a
// worse, so clusters may come in any order. Joining or splitting paths costs as much as the shorter is long.
#pragma once

#include <deque>

#include "base/side_table.hpp"
#include "blackboard/domain.hpp"
#include "blackboard/place_index.hpp"
#include "planner/plans/plan.hpp"

namespace dvmt {

class Paths {
 public:
  /// `period` is the most frames from one scan of a sensor to its next.
  Paths(const Domain& domain, int period);

  Cluster& operator[](ClusterId id) { return clusters_[id]; }
  const Cluster& operator[](ClusterId id) const { return clusters_[id]; }
  Plan& operator[](PlanSlot slot) { return plans_[slot.value - 1]; }
  const Plan& operator[](PlanSlot slot) const { return plans_[slot.value - 1]; }

  /// Those in free slots too.
  const std::deque<Plan>& plans() const { return plans_; }

  /// None if the measurement has not been clustered.
  ClusterId at(MeasurementId measurement) const { return of_measurement_.at(measurement); }
  /// The measurement's cluster: one that a node plan told of, or else a new one with a path of its own.
  ClusterId cluster(MeasurementId measurement, Point point);
  /// Likewise for a point of a node plan.
  ClusterId cluster(Point point);
  /// Raises the cluster's belief to at least this.
  void believe(ClusterId id, Belief belief);
  void set_state(ClusterId id, StepState state);
  /// Of all plans together.
  std::int64_t open_steps() const { return open_steps_; }

  /// Gives the cluster the best links that it can win, and finds new ones for those that it displaces.
  void attach(ClusterId id);
  /// The same for several, which are in rising frames as a rule.
  void attach(std::span<const ClusterId> ids);
  /// Where the path skips a frame or ends, just after or just before the cluster, it takes a cluster that is
  /// in line from any path of less than half its length. Both long-term goals want that step, and the better
  /// one should decide when it is done.
  void mend_beside(ClusterId id);
  /// Whether the link into the cluster is tested by a third cluster, and skips nothing.
  bool is_firm(ClusterId later) const;
  /// Links two clusters because a track does, unless either has a link that fits better. `third` is the
  /// cluster next to them on that track.
  void follow(ClusterId earlier, ClusterId later, ClusterId third);

  /// The frames of the whole track, as far as the node knows.
  FrameSpan span_of(const Plan& plan) const {
    return joined({clusters_[plan.first].point.frame, clusters_[plan.last].point.frame}, plan.heard);
  }

  Intention& intention(ClusterId id, UnitIndex node);
  template <class Visit>
  void each_intention(const Cluster& cluster, Visit&& visit) const {
    for (Handle<Intention> id = cluster.intentions; exists(id); id = intentions_[id].next)
      visit(intentions_[id]);
  }

  void touch(PlanSlot slot);
  /// Calls `visit(slot)` for each plan touched since the last time, and then frees those that have merged.
  template <class Visit>
  void take_changes(Visit&& visit) {
    for (const PlanSlot slot : changed_) {
      (*this)[slot].changed = false;
      visit(slot);
      if ((*this)[slot].length > 0) continue;
      (*this)[slot] = {};
      free_.push_back(slot);
    }
    changed_.clear();
  }

  /// Whether the cluster exists and has not been retired.
  bool holds(ClusterId id) const { return id >= first_cluster_ && clusters_[id].point.frame >= floor_; }
  /// Takes the clusters of earlier frames off their paths. No more may be made there.
  void retire_before(Frame floor);
  /// Frees those clusters, and forgets the measurements before `first`. The changes must have been taken.
  void release(MeasurementId first);

  template <class Archive>
  void serialize(Archive& archive) {
    archive(clusters_, intentions_, index_, of_measurement_, plans_, open_steps_, free_, changed_, floor_,
            first_cluster_, first_intention_);
  }

 private:
  struct Fit {
    ClusterId earlier;
    ClusterId later;
    double misfit = 0;
    /// A cluster before or after the two, that is in line with them and is not linked to them yet.
    ClusterId third;
  };

  ClusterId match(Point point, bool unmeasured);
  PlanSlot new_plan();
  /// It must be the first of its path.
  void retire(ClusterId id);

  /// How far `next` lies from the line from `inner` through `end`, as a share of what motion allows.
  double deviation(Point inner, Point end, Point next) const;
  /// What the scans between two points add to the misfit of their link.
  double skipping(Point a, Point b) const;
  std::optional<Fit> fit_of(ClusterId earlier, ClusterId later) const;
  /// Improves the fit, if a cluster lies on the line from `inner` through `end`.
  void find_third(ClusterId inner, ClusterId end, Fit& fit) const;
  void attach(ClusterId id, int direction);
  bool can_win(ClusterId earlier, ClusterId later, double misfit) const;
  void offer(ClusterId earlier, ClusterId later, double misfit);
  /// A new link confirms the links on either side of it that are in line with it, and cuts those that are
  /// not.
  void review_around(ClusterId earlier, ClusterId later, double misfit);
  void reattach_displaced();

  void link(ClusterId earlier, ClusterId later, double misfit);
  void cut_after(ClusterId earlier);
  void move(ClusterId first, ClusterId last, PlanSlot to);

  const Domain& domain_;
  int period_;
  /// The most frames from one cluster of a path to the next.
  int longest_link_;
  Pool<Cluster> clusters_;
  Pool<Intention> intentions_;
  PlaceIndex<ClusterId> index_;
  SideTable<MeasurementId, ClusterId> of_measurement_;
  std::deque<Plan> plans_;
  std::int64_t open_steps_ = 0;
  std::vector<PlanSlot> free_;
  std::vector<PlanSlot> changed_;
  std::vector<ClusterId> displaced_;
  /// The first frame within the horizon, and the first items of the pools that are not released.
  Frame floor_{1};
  ClusterId first_cluster_{1};
  Handle<Intention> first_intention_{1};
};

}  // namespace dvmt
