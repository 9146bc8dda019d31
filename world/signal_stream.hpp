// What some of the sensors report, frame after frame. That depends neither on the organization, nor on which
// other sensors are asked for, nor on the frame at which the stream starts.
#pragma once

#include <limits>
#include <optional>

#include "world/emitters.hpp"
#include "world/sensors.hpp"

namespace dvmt {

/// Some of Environment::sensors. Each has a *slot*: its place among them.
struct SensorSelection {
  static constexpr std::uint32_t no_slot = std::numeric_limits<std::uint32_t>::max();

  /// `chosen` is in any order, and may have repeats.
  SensorSelection(const Environment& environment, std::span<const std::uint32_t> chosen);

  /// By slot, rising.
  std::vector<std::uint32_t> sensors;
  /// By sensor.
  std::vector<std::uint32_t> slots;
  /// Holds all that they cover.
  Area bounds;
};

class SignalStream {
 public:
  /// The sensors and the selection must outlive the stream.
  SignalStream(const Sensors& sensors, const SensorSelection& selection, Frame from);

  /// The frame that comes next.
  Frame frame() const { return frame_; }
  /// Its signals, in no order. Valid until the next call.
  std::span<const Signal> next();
  /// In place of `next`, and for much less: the slots of the sensors that report anything in it.
  std::span<const std::uint32_t> next_reporting();

 private:
  void replay(std::span<const RecordedSignal> rows);

  const Sensors& sensors_;
  const SensorSelection& selection_;
  Frame frame_;
  /// It has one of these two.
  std::optional<Emitters> emitters_;
  std::optional<FrameRows<RecordedSignal>::Reader> recorded_;
  /// The selected sensors that have clutter.
  std::vector<std::uint32_t> cluttered_;
  std::vector<Signal> signals_;
  std::vector<std::uint32_t> reporting_;
  /// By slot: the last frame in which it was among those reporting.
  std::vector<Frame> last_report_;
};

}  // namespace dvmt
