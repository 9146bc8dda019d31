// Each node's part in choosing the answer: the vehicle tracks that it puts forward.
#pragma once

#include "node/tally.hpp"

namespace dvmt {

/// The blackboard as it was when it had so many steps and changes.
struct Moment {
  std::uint32_t steps = 0;
  std::uint32_t changes = 0;
};

/// A track that ends in a received point is its maker's to put forward, unless `with_received`.
std::vector<Nominee> nominate(const DataBlackboard& board, Moment moment, bool with_received);

}  // namespace dvmt
