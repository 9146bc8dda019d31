// A measurement is one thing seen in one frame, fused from the detections of all the sensors that saw it.
// Overlapping sensors err independently, so their detections of one vehicle lie a little apart. They are
// matched to one measurement as they come in; after that, whether two hypotheses share a point is an exact
// question.
//
// A measurement keeps its reports apart, each under its sensor and place. So one that comes again by another
// way is known, and counts once.
#pragma once

#include <optional>
#include <span>

#include "blackboard/domain.hpp"
#include "blackboard/extent.hpp"
#include "blackboard/place_index.hpp"

namespace dvmt {

/// A report that was matched to a measurement after its first.
struct Report {
  Place place;
  Reporter sensor;
  /// The one before it.
  Handle<Report> next;
  /// Whether it makes the measurement sharper. A report at the very place of another does not: the sensors
  /// are exact, or they hand on one and the same detection.
  bool is_fused = false;
};

struct Measurement {
  /// The first report's.
  Point point;
  Reporter sensor;
  Handle<Report> more_reports;
  /// The heads of the lists of locations here, and of slots.
  HypothesisId locations;
  Handle<AssociationSlot> slots;
  bool once_assigned = false;
  /// How many reports are fused in it.
  std::uint8_t reports = 1;
};

class Measurements {
 public:
  explicit Measurements(const Domain& domain) : domain_(domain), index_(2 * domain.range(1)) {}

  const Measurement& operator[](MeasurementId id) const { return measurements_[id]; }
  Measurement& operator[](MeasurementId id) { return measurements_[id]; }
  std::uint32_t size() const { return measurements_.size(); }
  /// Of all the measurements together.
  std::uint32_t further_reports() const { return reports_.size(); }
  const PlaceIndex<MeasurementId>& index() const { return index_; }

  const Report& operator[](Handle<Report> id) const { return reports_[id]; }

  /// The measurement that has this very report, if any.
  MeasurementId find(Point point, Reporter sensor) const;
  /// The measurement of a report: the one that has this very report or one of the `others` that came fused
  /// with it; else the nearest within the sensors' error that has no report of this sensor; else a new one.
  MeasurementId match(Point point, Reporter sensor, std::span<const SensorReport> others = {});

  /// The measurement's reports, fused. With `known`, as it was when there were so many further_reports().
  PositionFix fix(MeasurementId id, std::uint32_t known = UINT32_MAX) const {
    const Measurement& measurement = measurements_[id];
    return measurement.reports == 1 ? domain_.fix_of(measurement.point, measurement.sensor)
                                    : fused_fix(measurement, known);
  }
  /// All but the first `used` of them, fused. There must be one.
  PositionFix later_fix(MeasurementId id, int used) const;
  /// Calls `visit(report)` for each fused report but the first, from the latest back.
  template <class Visit>
  void each_further(MeasurementId id, Visit&& visit) const {
    for (auto at = measurements_[id].more_reports; exists(at); at = reports_[at].next) {
      if (reports_[at].is_fused)
        visit(SensorReport{{measurements_[id].point.frame, reports_[at].place}, reports_[at].sensor});
    }
  }

  void retire_before(Frame floor) { index_.retire_before(floor); }
  void release(const Extent& extent, Frame before) {
    measurements_.release_before(extent.measurements);
    reports_.release_before(extent.reports);
    index_.release_before(before);
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(measurements_, reports_, index_);
  }

 private:
  enum class Reported : std::uint8_t { nothing, this_place, another_place };

  Reported reported_at(const Measurement& measurement, Place place, Reporter sensor) const;
  /// How many deviations the report is from the measurement, squared, if it could be of the same thing.
  std::optional<double> distance_to(MeasurementId id, Point point, Reporter sensor) const;
  PositionFix fused_fix(const Measurement& measurement, std::uint32_t known) const;
  PositionFix fix_within(const Measurement& measurement, Place place, Reporter sensor) const;
  void add_report(MeasurementId id, Place place, Reporter sensor);

  const Domain& domain_;
  Pool<Measurement> measurements_;
  Pool<Report> reports_;
  PlaceIndex<MeasurementId> index_;
};

}  // namespace dvmt
