// What a planning node expects of its data and of itself: the belief that signals promise, the worth of a
// plan, and the time that work and messages take.
#pragma once

#include "planner/plans/paths.hpp"
#include "planner/workspace.hpp"

namespace dvmt {

class Outlook {
 public:
  /// `links` are those from the node.
  Outlook(const Workspace& workspace, std::span<const LinkSpec> links);

  UnitIndex self() const { return self_; }
  /// The most frames from one scan to the next, of the sensors whose data the node gets.
  int period() const { return period_; }

  /// The belief in the vehicle location that the hypotheses at a measurement should lead to.
  Belief promise_of(MeasurementId measurement) const;
  /// It rises with the length and the belief of the track that the plan expects, and as its work gets done.
  Rating rating_of(const Paths& paths, const Plan& plan, Tick now) const;
  /// Whether frames that are still to come could make the path longer.
  bool is_live(const Cluster& last, Tick now) const;

  /// The ticks that a step takes: the mean so far, which starts from those of three knowledge sources.
  Tick pace() const { return Tick(std::max<std::int64_t>((2 * ticks_.value + steps_) / (2 * steps_), 1)); }
  void count_step(Tick ticks) {
    ticks_ += ticks;
    ++steps_;
  }
  /// How long after its predicted time a result is waited for.
  Tick patience() const { return pace() + transit_ + workspace_.context.environment.planner.time_cushion; }

  /// Whether the node sends every vehicle track unasked, to that node or else to any.
  bool shares_results(std::optional<UnitIndex> with = std::nullopt) const;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(steps_, ticks_);
  }

 private:
  /// Whether the track could go on beyond `end` where the node's sensors do not look.
  bool leaves_view(const Cluster& inner, const Cluster& end) const;

  const Workspace& workspace_;
  UnitIndex self_;
  int period_ = 1;
  std::int64_t fewest_signals_ = 0;

  /// From the start of a send to the end of its reception, on the slowest link.
  Tick transit_;
  std::int64_t steps_ = 0;
  Tick ticks_;
};

}  // namespace dvmt
