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
  for (const ClassId signal : emitted_by(mover.vehicle_class)) {
    if (sensor.miss_run || detection.chance(sensor.detection_rate)) visit(signal);
  }
}

bool Sensors::detects(std::uint32_t sensor, const Position& mover, Frame frame) const {
  bool seen = false;
  each_detected(environment_.sensors[sensor], mover, frame, [&](ClassId /*signal*/) { seen = true; });
  return seen;
}

void Sensors::add_signals(std::uint32_t sensor, const Position& mover, Frame frame,
                          std::vector<Signal>& signals) const {
  const SensorSpec& spec = environment_.sensors[sensor];
  const SensingDraws draws{environment_.seed, mover.key, spec};
  std::optional<Place> place;
  each_detected(spec, mover, frame, [&](ClassId signal) {
    if (!place) place = draws.reported_place({frame, mover.place});
    if (spec.confusion > 0 && all_signals_.size() > 1) {
      Random confusion = draws.stream(frame, Sensing::confusion, signal.value);
      if (confusion.chance(spec.confusion)) {
        const ClassId other = all_signals_[confusion.between(0, std::ssize(all_signals_) - 2)];
        signal = other == signal ? all_signals_.back() : other;
      }
    }
    signals.push_back({{frame, *place}, signal, mover.strength, sensor});
  });
}

void Sensors::add_clutter(std::uint32_t sensor, Frame frame, std::vector<Signal>& signals) const {
  const SensorSpec& spec = environment_.sensors[sensor];
  if (!spec.scans(frame)) return;
  Random random(environment_.seed, Draw::clutter, spec.id.value, frame.value);
  for (std::int64_t left = random.poisson(spec.clutter); left > 0; --left) {
    const std::optional<Place> place = place_in_view(spec, frame, random);
    if (!place) break;
    const ClassId signal = all_signals_[random.between(0, std::ssize(all_signals_) - 1)];
    signals.push_back({{frame, *place}, signal, usual_strength, sensor});
  }
}

bool Sensors::report(const Position& mover, Frame frame) const {
  bool seen = false;
  index_.each_seeing({frame, mover.place},
                     [&](std::uint32_t sensor) { seen = seen || detects(sensor, mover, frame); });
  return seen;
}

bool Sensors::match(const Position& vehicle, Frame frame, std::span<const RecordedSignal> rows) const {
  const std::vector<ClassId>& signals = emitted_by(vehicle.vehicle_class);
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
