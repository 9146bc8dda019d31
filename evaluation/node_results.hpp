// What a node has to say of the search for the true vehicles and of its own work, as it travels to the
// evaluation.
#pragma once

#include "base/bytes.hpp"
#include "evaluation/findings.hpp"
#include "world/truth.hpp"

namespace dvmt {

/// From `time` on, the node has a true track of the vehicle through so many of its reported frames.
struct Milestone {
  Tick time;
  VehicleIndex vehicle;
  std::int32_t frames = 0;
};

/// A vehicle location or track that the node made.
struct Product {
  /// Equal for equal work at any node.
  std::uint64_t hash = 0;
  Frame last_frame;
};

struct NodeTotals {
  /// All but `repeated`, which takes the other nodes' products.
  NodeStats stats;
  Tick end_time;
  std::uint64_t digest = 0;
};

inline void put(ByteWriter& out, const Milestone& milestone) {
  out.put(milestone.time, milestone.vehicle, milestone.frames);
}
inline void get(ByteReader& in, Milestone& milestone) {
  in.read(milestone.time, milestone.vehicle, milestone.frames);
}
inline void put(ByteWriter& out, const Solution& solution) {
  out.put(solution.vehicle, solution.node, solution.time, solution.belief);
}
inline void get(ByteReader& in, Solution& solution) {
  in.read(solution.vehicle, solution.node, solution.time, solution.belief);
}
void put(ByteWriter& out, const NodeTotals& totals);
void get(ByteReader& in, NodeTotals& totals);

}  // namespace dvmt
