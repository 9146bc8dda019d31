// When a node's past is retired, and when its memory is freed.
//
// Retiring follows simulated time alone, and the node never looks at what it has retired. Freeing waits until
// the evaluation has harvested those frames, which depends on how the run is distributed, and so it can
// change no result.
#pragma once

#include <string>
#include <vector>

#include "base/error.hpp"
#include "blackboard/data_blackboard.hpp"
#include "blackboard/goal_blackboard.hpp"
#include "node/deliveries.hpp"

namespace dvmt {

/// How far a node's stores had grown when a frame fell due.
struct NodeExtent {
  Extent data;
  GoalExtent goals;
  Deliveries::Extent deliveries{1};
};

/// A node numbers what it makes in 32 bits, and with a horizon no lack of memory ends a run before they wrap.
/// Throws RunError if any of these counts is near that.
inline void check_room_for_ids(NodeId node, std::initializer_list<std::uint32_t> counts) {
  if (std::max(counts) < 4'000'000'000U) return;
  throw RunError(
      "node " + std::to_string(node.value) +
      " has made 4 billion KSIs, goals, hypotheses or messages, and can number no more; shorten the "
      "run, or share that node's work among several");
}

class Horizon {
 public:
  explicit Horizon(const Environment& environment)
      : next_move_(environment.planner.horizon ? Tick(0) : never) {}

  /// When the next frame falls due, or `never` if the horizon stays where it is.
  Tick next_move() const { return next_move_; }

  /// Notes the stores' extent, and returns the latest extent that lies wholly before the floor of that time.
  NodeExtent move(const Environment& environment, Tick now, const NodeExtent& extent) {
    const WorldSpec& world = environment.world;
    const Frame latest = world.latest_at(now);
    next_move_ = latest < world.frames ? world.due(latest + Frame(1)) : never;
    extents_.push_back(extent);
    return *latest_before(environment.floor_at(now));
  }

  void allow_release(Frame before) { harvested_ = std::max(harvested_, before); }
  /// Frees what is both retired and harvested.
  void release(DataBlackboard& board) {
    const Frame before = std::min(harvested_, board.floor());
    const auto latest = latest_before(before);
    board.release(latest->data, before);
    extents_.erase(extents_.begin(), latest);
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(next_move_, harvested_, extents_);
  }

 private:
  std::vector<NodeExtent>::iterator latest_before(Frame floor) {
    return std::ranges::partition_point(
               extents_, [floor](const NodeExtent& extent) { return extent.data.last_frame < floor; }) -
           1;
  }

  Tick next_move_;
  Frame harvested_{1};
  /// The oldest first. That one has been released already.
  std::vector<NodeExtent> extents_{NodeExtent()};
};

}  // namespace dvmt
