#include "world/expected_signals.hpp"

#include "world/traffic.hpp"

namespace dvmt {
namespace {

/// The traffic is followed up to so many points, and the rest is taken to be spread evenly.
constexpr std::int64_t most_points_followed = 200'000;

class SignalEstimate {
 public:
  SignalEstimate(const Sensors& sensors, std::size_t slices)
      : sensors_(sensors),
        environment_(sensors.environment()),
        scene_(*environment_.scene),
        slices_(slices),
        signals_(environment_.sensors.size(), std::vector<double>(slices)) {}

  std::vector<std::vector<double>> make() && {
    if (scene_.detections) {
      add_recorded();
    } else {
      add_traffic();
      add_listed(*scene_.vehicles, signals_with_reflections());
      add_listed(*scene_.ghosts, 1);
      add_clutter();
    }
    return std::move(signals_);
  }

 private:
  std::size_t slice_of(Frame frame) const {
    return (frame.value - 1) * slices_ / environment_.world.frames.value;
  }

  /// For each of a vehicle's own.
  double signals_with_reflections() const {
    const Reflections& spec = scene_.reflections;
    const auto lasts = static_cast<double>(spec.frames.least + spec.frames.most) / 2;
    return 1 + spec.rate * std::min<double>(lasts, environment_.world.frames.value);
  }

  void add(ClassId vehicle_class, Point point, double weight) {
    const double emitted = weight * static_cast<double>(sensors_.emitted_by(vehicle_class).size());
    const std::size_t slice = slice_of(point.frame);
    sensors_.index().each_seeing(point, [&](std::uint32_t sensor) {
      signals_[sensor][slice] += emitted * environment_.sensors[sensor].detection_rate;
    });
  }

  void add_recorded() {
    scene_.detections->rows.each([&](const RecordedSignal& row) {
      if (row.point.frame > environment_.world.frames) return;
      sensors_.each_reporting(row,
                              [&](std::uint32_t sensor) { ++signals_[sensor][slice_of(row.point.frame)]; });
    });
  }

  void add_listed(const MoverTable& table, double weight) {
    table.rows.each([&](const MoverRow& row) {
      if (row.point.frame <= environment_.world.frames)
        add(table.movers[row.mover].vehicle_class, row.point, weight);
    });
  }

  void add_traffic() {
    const double weight = signals_with_reflections();
    std::int64_t followed = 0;
    for (std::int64_t points = 0; followed < scene_.traffic.count && points < most_points_followed;) {
      TrafficVehicle vehicle(environment_, ++followed);
      do {
        add(vehicle.position().vehicle_class, {vehicle.frame(), vehicle.position().place}, weight);
        ++points;
      } while (vehicle.advance(environment_));
    }
    if (followed < scene_.traffic.count)
      spread(static_cast<double>(scene_.traffic.count - followed) / static_cast<double>(followed));
  }

  /// Adds so many times the signals so far, shared among the sensors by how much ground each watches.
  void spread(double times) {
    std::vector<double> totals(slices_);
    std::vector<double> shares;
    double all_shares = 0;
    for (std::size_t sensor = 0; sensor < signals_.size(); ++sensor) {
      const SensorSpec& spec = environment_.sensors[sensor];
      const Area& world = environment_.world.area;
      const Area inside{world.nearest_to(spec.area.low), world.nearest_to(spec.area.high)};
      const double ground = spec.field_size() * inside.size() / spec.area.size();
      all_shares += shares.emplace_back(ground * spec.detection_rate / spec.period);
      for (std::size_t slice = 0; slice < slices_; ++slice) totals[slice] += signals_[sensor][slice];
    }
    for (std::size_t sensor = 0; all_shares > 0 && sensor < signals_.size(); ++sensor) {
      for (std::size_t slice = 0; slice < slices_; ++slice)
        signals_[sensor][slice] += times * totals[slice] * shares[sensor] / all_shares;
    }
  }

  void add_clutter() {
    const double frames = environment_.world.frames.value / static_cast<double>(slices_);
    for (std::size_t sensor = 0; sensor < signals_.size(); ++sensor) {
      const SensorSpec& spec = environment_.sensors[sensor];
      for (double& signals : signals_[sensor]) signals += spec.clutter * frames / spec.period;
    }
  }

  const Sensors& sensors_;
  const Environment& environment_;
  const Scene& scene_;
  std::size_t slices_;
  std::vector<std::vector<double>> signals_;
};

}  // namespace

std::vector<std::vector<double>> expected_signals(const Sensors& sensors, std::size_t slices) {
  return SignalEstimate(sensors, slices).make();
}

}  // namespace dvmt
