#pragma once

#include "base/geometry.hpp"

namespace dvmt {

/// What a sensor reports.
struct Signal {
  Point point;
  ClassId signal_class;
  Belief strength;
  /// An index of Environment::sensors.
  std::uint32_t sensor = 0;
  friend auto operator<=>(const Signal&, const Signal&) = default;
};

}  // namespace dvmt
