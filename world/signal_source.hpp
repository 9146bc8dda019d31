// The signals of one process's sensors, made as its nodes come to need them.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "world/signal.hpp"
#include "world/truth.hpp"

namespace dvmt {

class SignalSource {
 public:
  /// `sensors` holds indexes of Environment::sensors, in any order and perhaps repeated. The truth must
  /// outlive the source.
  SignalSource(const Truth& truth, std::span<const std::uint32_t> sensors);
  ~SignalSource();

  /// Holds all that the sensors cover.
  const Area& bounds() const;

  /// The first frame from this one on in which the sensor reports anything, or else one past the world's
  /// last.
  Frame next_report(std::uint32_t sensor, Frame from);
  /// In rising order. Valid until `forget_before`.
  std::span<const Signal> signals(std::uint32_t sensor, Frame frame);

  /// Frees earlier frames. They can still be asked for, at the cost of making them again.
  void forget_before(Frame frame);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

/// The own and standby sensors of these nodes.
std::vector<std::uint32_t> sensors_of(const Environment& environment, std::span<const UnitIndex> nodes);

}  // namespace dvmt
