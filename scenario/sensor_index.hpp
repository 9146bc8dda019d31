// Finds the sensors at a place without looking at the others.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "scenario/environment.hpp"

namespace dvmt {

/// The least area that holds both.
Area enclosing(const Area& a, const Area& b);

class SensorIndex {
 public:
  /// The sensors must outlive the index, and there must be one at least.
  explicit SensorIndex(std::span<const SensorSpec> sensors);

  /// Calls `visit` with the index of each sensor that covers the place, in rising order.
  template <class Visit>
  void each_covering(Place place, Visit visit) const {
    if (!bounds_.contains(place)) return;
    for (const std::uint32_t sensor : in_cell(row_of(place) * columns_ + column_of(place))) {
      if (sensors_[sensor].area.contains(place)) visit(sensor);
    }
  }

  bool covers(Place place) const;
  /// The sensors that overlap or touch this one when it is widened by `margin`, itself too, in rising order.
  std::vector<std::uint32_t> touching(std::uint32_t sensor, std::int32_t margin = 0) const;

 private:
  std::size_t column_of(Place place) const { return (std::int64_t{place.x} - bounds_.low.x) >> x_shift_; }
  std::size_t row_of(Place place) const { return (std::int64_t{place.y} - bounds_.low.y) >> y_shift_; }
  std::span<const std::uint32_t> in_cell(std::size_t cell) const {
    return {members_.data() + starts_[cell], members_.data() + starts_[cell + 1]};
  }
  template <class Visit>
  void each_cell(const Area& area, Visit visit) const;

  std::span<const SensorSpec> sensors_;
  Area bounds_;
  /// A cell's sides are 2 to these powers.
  int x_shift_ = 0;
  int y_shift_ = 0;
  std::size_t columns_ = 1;
  std::vector<std::size_t> starts_;
  std::vector<std::uint32_t> members_;
};

}  // namespace dvmt
