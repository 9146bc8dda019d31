// What a planning node knows of its data before it has worked on it: clusters, and plans along them.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "blackboard/hypothesis.hpp"

namespace dvmt {

struct Cluster;
struct Plan;
using ClusterId = Handle<Cluster>;
/// Where a plan is kept. Slots are used again.
using PlanSlot = Handle<Plan>;

/// What another node's plan says of a cluster that it has sensed.
struct Intention {
  UnitIndex node;
  /// When the node can turn to this plan, and how long it takes for a step.
  Tick free_from;
  Tick pace;
  /// When it will have done this step, or `never` if it leaves it to others.
  Tick time;
  Handle<Intention> next;
  /// The cluster's.
  Frame frame;
};

/// How far the intermediate goal at a cluster, or *step*, has come on this node.
enum class StepState : std::uint8_t {
  /// The node has no data there, and only knows of it from a node plan.
  remote,
  /// The node is to do it.
  own,
  /// The node could do it, but leaves it to another.
  left,
  /// The node has done what it can, and the point is in no confirmed track yet.
  worked,
  /// A confirmed track has the point.
  done,
};

/// The signals at one place in one frame, sensed here or by a peer.
struct Cluster {
  Point point;
  /// That of the vehicle location which the signals promise.
  Belief belief;
  MeasurementId measurement;

  PlanSlot plan;
  ClusterId before;
  ClusterId after;
  /// Of the link from `before`: the less, the better (see paths.cpp).
  double misfit = 0;
  /// How many other paths could have gone through it.
  std::int32_t rivals = 0;

  StepState state = StepState::remote;
  /// Whether its signals have reached this node.
  bool sensed = false;
  /// The node has waited for another in vain, and will not leave the step again.
  bool reclaimed = false;
  /// The track that the plan expected here was not found, so any other will do.
  bool failed = false;
  /// The best-believed vehicle class found here so far.
  std::optional<ClassId> vehicle_class;
  Belief class_belief;

  /// Who is to do the step, and by when.
  std::optional<UnitIndex> holder;
  Tick time = never;
  /// For a step that is left: when to stop waiting for its result.
  Tick due;
  /// The time that this node's last node plan gave.
  std::optional<Tick> told;
  Handle<Intention> intentions;

  bool is_open() const { return state == StepState::own || state == StepState::left; }
  /// Whether some node is still to do it, as far as this one knows.
  bool is_ahead() const { return holder && (is_open() || state == StepState::remote); }
};

/// A path through clusters is a long-term goal: a track that may be there. Its plan is to build that track,
/// a step at a time. With other nodes' clusters on the path, it is a partial global plan.
struct Plan {
  ClusterId first;
  ClusterId last;
  /// In clusters. 0 once it has merged into another, or the horizon has passed it.
  std::int32_t length = 0;
  std::int64_t belief_sum = 0;
  /// The frames over which other nodes say that the track runs, or over which it ran beyond the horizon.
  std::optional<FrameSpan> heard;

  /// The steps that are `own` or `left`.
  std::map<Frame, ClusterId> open;
  /// The other clusters at which KSIs may wait that join pieces of the track.
  std::map<Frame, ClusterId> joins;
  /// The node's own steps as the last round of planning ordered them, the next one last. Some may have been
  /// retired.
  std::vector<ClusterId> order;

  /// The other nodes among which the last round divided its steps, and when all should be done.
  std::vector<UnitIndex> partners;
  Tick done_by;

  Rating rating;
  /// Whether it has to be rated again, and whether its steps have to be planned again.
  bool changed = false;
  bool stale = false;
  /// Its name in the trace, or 0 while it has no steps there.
  std::uint32_t number = 0;
  /// How many frames its track spanned when it was last sent.
  std::int32_t told_frames = 0;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(first, last, length, belief_sum, heard, open, joins, order, partners, done_by, rating, changed,
            stale, number, told_frames);
  }
};

/// One of a node's plans, the better rated first.
struct RankedPlan {
  Rating rating;
  PlanSlot slot;
  friend bool operator<(const RankedPlan& a, const RankedPlan& b) {
    return a.rating != b.rating ? a.rating > b.rating : a.slot < b.slot;
  }
};

/// The frames of both.
inline FrameSpan joined(FrameSpan a, std::optional<FrameSpan> b) {
  return b ? FrameSpan{std::min(a.first, b->first), std::max(a.last, b->last)} : a;
}

inline std::int32_t frames_in(FrameSpan span) {
  return (span.last - span.first).value + 1;
}

}  // namespace dvmt
