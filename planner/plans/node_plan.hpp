// A node plan: what a node tells others of one of its plans.
#pragma once

#include <vector>

#include "base/bytes.hpp"
#include "base/geometry.hpp"

namespace dvmt {

struct NodePlan {
  struct Step {
    Point point;
    Belief belief;
    /// When the author will have done it, or `never` if it leaves it to others.
    Tick time;
  };

  UnitIndex author;
  Rating rating;
  /// Of the whole track, as far as the author knows.
  FrameSpan span;
  /// Whether the author sends its tracks unasked, so that steps can be left to it.
  bool shares_results = false;
  /// When it can turn to this plan, and how long it takes for a step.
  Tick free_from;
  Tick pace;
  /// By then the author will have done all its work, and the plan is not worth passing on.
  Tick expires;
  /// At the clusters that the author has sensed, in rising frames.
  std::vector<Step> steps;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(author, rating, span, shares_results, free_from, pace, expires, steps);
  }
};

/// As a message's size counts it: a point for each step, and one for the rest.
inline std::int32_t size_in_points(const NodePlan& plan) {
  return static_cast<std::int32_t>(plan.steps.size()) + 1;
}

/// Leaves out the steps in earlier frames, which may be all.
inline void drop_steps_before(Frame floor, NodePlan& plan) {
  std::erase_if(plan.steps, [floor](const NodePlan::Step& step) { return step.point.frame < floor; });
}

void put(ByteWriter& out, const NodePlan& plan);
/// Throws DecodeError.
NodePlan get_node_plan(ByteReader& in);

}  // namespace dvmt
