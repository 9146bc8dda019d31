#include "world/sensors.hpp"

#include <algorithm>

#include "world/sensing.hpp"

namespace dvmt {

Sensors::Sensors(const Environment& environment)
    : environment_(environment), index_(environment.sensors), all_signals_(signals_of(environment.grammar)) {
  for (const auto& [vehicle, groups] : environment.grammar.vehicles)
    emitted_[vehicle] = signals_of(environment.grammar, vehicle);
}

template <class Visit>
void Sensors::each_detected(const SensorSpec& sensor, const Position& mover, Frame frame, Visit visit) const {
  const SensingDraws draws{environment_.seed, mover.key, sensor};
  if (sensor.miss_run && draws.is_hidden(frame)) return;
  Random detection = draws.stream(frame, Sensing::detection);
  for (const ClassId signal : emitted_.at(mover.vehicle_class)) {
    if (sensor.miss_run || detection.chance(sensor.detection_rate)) visit(signal);
  }
}

bool Sensors::report(const Position& mover, Frame frame) const {
  bool seen = false;
  index_.each_seeing({frame, mover.place}, [&](std::uint32_t sensor) {
    if (!seen) each_detected(environment_.sensors[sensor], mover, frame, [&](ClassId) { seen = true; });
  });
  return seen;
}

bool Sensors::match(const Position& vehicle, Frame frame, std::span<const RecordedSignal> rows) const {
  const std::vector<ClassId>& signals = emitted_.at(vehicle.vehicle_class);
  const double tolerance = environment_.stop.tolerance;
  const Point from{frame, place_near(vehicle.place.x - tolerance - 1, -max_coordinate)};
  const Point to{frame, place_near(vehicle.place.x + tolerance + 1, max_coordinate)};
  bool seen = false;
  for (auto row = std::ranges::lower_bound(rows, from, {}, &RecordedSignal::point);
       !seen && row != rows.end() && row->point <= to; ++row) {
    if (static_cast<double>(squared_distance(row->point.place, vehicle.place)) <= tolerance * tolerance &&
        std::ranges::binary_search(signals, row->signal_class)) {
      each_reporting(*row, [&](std::uint32_t /*sensor*/) { seen = true; });
    }
  }
  return seen;
}

}  // namespace dvmt
