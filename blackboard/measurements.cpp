#include "blackboard/measurements.hpp"

#include <algorithm>

namespace dvmt {
namespace {

/// Among other vehicles, two reports that are more deviations apart than this are left as two: one vehicle
/// too many for a frame does less harm than one too few. At the edge of a sensor's view, where it may well
/// not have seen the other sensor's vehicle, they must be nearer still.
constexpr double doubtful = 3.3;
constexpr double doubtful_at_edge = 2;

}  // namespace

Measurements::Reported Measurements::reported_at(const Measurement& measurement, Place place,
                                                 Reporter sensor) const {
  Reported reported = Reported::nothing;
  for (Report report{measurement.point.place, measurement.sensor, measurement.more_reports};;
       report = reports_[report.next]) {
    if (report.sensor.sensor() == sensor.sensor()) {
      if (report.place == place && report.sensor == sensor) return Reported::this_place;
      reported = Reported::another_place;
    }
    if (!exists(report.next)) return reported;
  }
}

MeasurementId Measurements::find(Point point, Reporter sensor) const {
  MeasurementId found;
  index_.near(point, domain_.widest_gate(), [&](MeasurementId id, std::int64_t) {
    if (reported_at(measurements_[id], point.place, sensor) == Reported::this_place) found = id;
  });
  return found;
}

std::optional<double> Measurements::distance_to(MeasurementId id, Point point, Reporter sensor) const {
  const Measurement& measurement = measurements_[id];
  // Else a vehicle could move to its pattern's place, and its pattern on from there, without end.
  if (measurement.sensor.is_displaced() != sensor.is_displaced()) return std::nullopt;
  if (measurement.point.place == point.place) return 0;
  const Vector2 apart = offset_between(measurement.point.place, point.place);
  const double gate = domain_.gate(sensor, measurement.sensor);
  if (dot(apart, apart) > gate * gate) return std::nullopt;
  const double distance = squared_deviations(fix(id), domain_.fix_of(point, sensor), apart);
  if (distance <= doubtful_at_edge * doubtful_at_edge) return distance;
  if (!Domain::could_coincide(distance)) return std::nullopt;
  const Coverage& coverage = domain_.coverage();
  const bool in_both =
      coverage.sensor(sensor).covers(measurement.point) && coverage.sensor(measurement.sensor).covers(point);
  if (in_both && distance <= doubtful * doubtful) return distance;
  int near = 0;
  index_.near(point, domain_.range(1), [&](MeasurementId, std::int64_t) { ++near; });
  return near > 1 ? std::nullopt : std::optional(distance);
}

MeasurementId Measurements::match(Point point, Reporter sensor, std::span<const SensorReport> others) {
  MeasurementId found;
  double least = 0;
  bool known = false;
  index_.near(point, domain_.widest_gate(), [&](MeasurementId id, std::int64_t) {
    if (known) return;
    const Reported reported = reported_at(measurements_[id], point.place, sensor);
    known = reported == Reported::this_place;
    if (known) found = id;
    if (reported != Reported::nothing) return;
    std::optional<double> distance = distance_to(id, point, sensor);
    if (distance && std::ranges::any_of(others, [&](const SensorReport& other) {
          return reported_at(measurements_[id], other.point.place, other.sensor) == Reported::this_place;
        }))
      distance = -1;
    if (!distance || (exists(found) && *distance >= least)) return;
    found = id;
    least = *distance;
  });
  if (!exists(found)) {
    found = measurements_.add({point, sensor});
    index_.add(point, found);
  } else if (!known) {
    add_report(found, point.place, sensor);
  }
  for (const SensorReport& other : others) {
    if (reported_at(measurements_[found], other.point.place, other.sensor) == Reported::nothing &&
        distance_to(found, other.point, other.sensor) && !exists(find(other.point, other.sensor)))
      add_report(found, other.point.place, other.sensor);
  }
  return found;
}

void Measurements::add_report(MeasurementId id, Place place, Reporter sensor) {
  Measurement& measurement = measurements_[id];
  bool is_fused = place != measurement.point.place && measurement.reports < UINT8_MAX;
  each_further(id, [&](const SensorReport& report) { is_fused = is_fused && report.point.place != place; });
  if (is_fused) ++measurement.reports;
  measurement.more_reports = reports_.add({place, sensor, measurement.more_reports, is_fused});
}

PositionFix Measurements::fix_within(const Measurement& measurement, Place place, Reporter sensor) const {
  const Vector2 offset = offset_between(measurement.point.place, place);
  return {static_cast<float>(offset.x), static_cast<float>(offset.y),
          domain_.fix_of({measurement.point.frame, place}, sensor).error};
}

PositionFix Measurements::fused_fix(const Measurement& measurement, std::uint32_t known) const {
  PositionFix all = domain_.fix_of(measurement.point, measurement.sensor);

  for (auto at = measurement.more_reports; exists(at); at = reports_[at].next) {
    const Report& report = reports_[at];
    if (report.is_fused && at.value <= known)
      all = fused(all, fix_within(measurement, report.place, report.sensor));
  }
  return all;
}

PositionFix Measurements::later_fix(MeasurementId id, int used) const {
  const Measurement& measurement = measurements_[id];
  PositionFix later{.reports = 0};
  each_further(id, [&](const SensorReport& report) {
    if (later.reports + used == measurement.reports) return;
    const PositionFix own = fix_within(measurement, report.point.place, report.sensor);
    later = later.reports == 0 ? own : fused(later, own);
  });
  return later;
}

}  // namespace dvmt
