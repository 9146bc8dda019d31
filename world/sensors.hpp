// What the sensors make of one vehicle, ghost or recorded detection.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "scenario/scene.hpp"
#include "scenario/sensor_index.hpp"
#include "world/position.hpp"
#include "world/signal.hpp"

namespace dvmt {

class Sensors {
 public:
  /// The environment must outlive it.
  explicit Sensors(const Environment& environment);

  const Environment& environment() const { return environment_; }
  const SensorIndex& index() const { return index_; }
  /// The signal classes of a vehicle class, rising.
  const std::vector<ClassId>& emitted_by(ClassId vehicle_class) const { return emitted_.at(vehicle_class); }

  /// Whether a simulated sensor that sees the mover reports it, and what it then reports.
  bool detects(std::uint32_t sensor, const Position& mover, Frame frame) const;
  void add_signals(std::uint32_t sensor, const Position& mover, Frame frame,
                   std::vector<Signal>& signals) const;
  void add_clutter(std::uint32_t sensor, Frame frame, std::vector<Signal>& signals) const;

  /// Whether any simulated sensor reports the mover.
  bool report(const Position& mover, Frame frame) const;
  /// Whether a frame's recorded detections, in rising order, report the vehicle. A recording does not say
  /// what caused a signal, so one of the vehicle's classes within the tolerance counts.
  bool match(const Position& vehicle, Frame frame, std::span<const RecordedSignal> rows) const;

  /// Calls `visit` with the index of each sensor that reports the detection.
  template <class Visit>
  void each_reporting(const RecordedSignal& detection, Visit visit) const {
    index_.each_seeing(detection.point, [&](std::uint32_t sensor) {
      if (!detection.sensor || *detection.sensor == environment_.sensors[sensor].id) visit(sensor);
    });
  }

 private:
  /// Calls `visit` with each of the mover's signal classes that the sensor detects.
  template <class Visit>
  void each_detected(const SensorSpec& sensor, const Position& mover, Frame frame, Visit visit) const;

  const Environment& environment_;
  SensorIndex index_;
  std::vector<ClassId> all_signals_;
  std::map<ClassId, std::vector<ClassId>> emitted_;
};

}  // namespace dvmt
