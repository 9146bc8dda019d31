#pragma once

#include "base/rounding.hpp"
#include "scenario/organization.hpp"

namespace dvmt {

/// How long work of this cost takes on the node. The lookahead counts on it too, so it must never fall as the
/// cost rises.
inline Tick time_taken(Tick cost, const NodeSpec& node) {
  return node.speed == 1 ? cost : Tick(rounded_up(static_cast<double>(cost.value) / node.speed));
}

}  // namespace dvmt
