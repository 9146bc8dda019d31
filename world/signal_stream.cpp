#include "world/signal_stream.hpp"

#include <algorithm>

namespace dvmt {

SensorSelection::SensorSelection(const Environment& environment, std::span<const std::uint32_t> chosen)
    : sensors(chosen.begin(), chosen.end()), slots(environment.sensors.size(), no_slot) {
  std::ranges::sort(sensors);
  sensors.erase(std::ranges::unique(sensors).begin(), sensors.end());
  for (std::uint32_t slot = 0; slot < sensors.size(); ++slot) {
    const Area& area = environment.sensors.at(sensors[slot]).area;
    bounds = slot == 0 ? area : enclosing(bounds, area);
    slots[sensors[slot]] = slot;
  }
}

SignalStream::SignalStream(const Sensors& sensors, const SensorSelection& selection, Frame from)
    : sensors_(sensors), selection_(selection), frame_(from), last_report_(selection.sensors.size()) {
  const Environment& environment = sensors.environment();
  if (environment.scene->detections) {
    recorded_.emplace(environment.scene->detections->rows, from);
    return;
  }
  emitters_.emplace(environment, from, selection.bounds);
  for (const std::uint32_t sensor : selection.sensors) {
    if (environment.sensors[sensor].clutter > 0) cluttered_.push_back(sensor);
  }
}

/// Of rows that differ only in strength, or in whether they name the sensor, a sensor takes the strongest:
/// they are more likely one report than two vehicles.
void SignalStream::replay(std::span<const RecordedSignal> rows) {
  for (const RecordedSignal& row : rows) {
    if (!selection_.bounds.contains(row.point.place)) continue;
    sensors_.each_reporting(row, [&](std::uint32_t sensor) {
      if (selection_.slots[sensor] == SensorSelection::no_slot) return;
      for (auto alike = signals_.rbegin();
           alike != signals_.rend() && alike->point == row.point && alike->signal_class == row.signal_class;
           ++alike) {
        if (alike->sensor != sensor) continue;
        alike->strength = row.strength;
        return;
      }
      signals_.push_back({row.point, row.signal_class, row.strength, sensor});
    });
  }
}

std::span<const Signal> SignalStream::next() {
  signals_.clear();
  if (emitters_) {
    for (const Position& mover : emitters_->next()) {
      if (!selection_.bounds.contains(mover.place)) continue;
      sensors_.index().each_seeing({frame_, mover.place}, [&](std::uint32_t sensor) {
        if (selection_.slots[sensor] != SensorSelection::no_slot)
          sensors_.add_signals(sensor, mover, frame_, signals_);
      });
    }
    for (const std::uint32_t sensor : cluttered_) sensors_.add_clutter(sensor, frame_, signals_);
  } else if (recorded_) {
    replay(recorded_->in(frame_));
  }
  ++frame_;
  return signals_;
}

std::span<const std::uint32_t> SignalStream::next_reporting() {
  reporting_.clear();
  const auto is_silent = [&](std::uint32_t sensor) {
    const std::uint32_t slot = selection_.slots[sensor];
    return slot != SensorSelection::no_slot && last_report_[slot] != frame_;
  };
  const auto note = [&](std::uint32_t sensor) {
    last_report_[reporting_.emplace_back(selection_.slots[sensor])] = frame_;
  };
  signals_.clear();
  if (emitters_) {
    for (const Position& mover : emitters_->next()) {
      if (!selection_.bounds.contains(mover.place)) continue;
      sensors_.index().each_seeing({frame_, mover.place}, [&](std::uint32_t sensor) {
        if (is_silent(sensor) && sensors_.detects(sensor, mover, frame_)) note(sensor);
      });
    }
    for (const std::uint32_t sensor : cluttered_) {
      if (is_silent(sensor)) sensors_.add_clutter(sensor, frame_, signals_);
    }
  } else if (recorded_) {
    replay(recorded_->in(frame_));
  }
  for (const Signal& signal : signals_) {
    if (is_silent(signal.sensor)) note(signal.sensor);
  }
  ++frame_;
  return reporting_;
}

}  // namespace dvmt
