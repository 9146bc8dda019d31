#include "evaluation/scores/true_frames.hpp"

#include <algorithm>

#include "scenario/scene.hpp"

namespace dvmt {

TrueFrames::TrueFrames(const Truth& truth)
    : truth_(truth),
      span_(truth.frames().value_or(FrameSpan{Frame(1), Frame(0)})),
      first_(span_.first),
      reports_(truth.vehicle_count()) {}

void TrueFrames::make_through(Frame last) {
  for (Frame next = first_ + Frame(static_cast<std::int32_t>(frames_.size()));
       next <= std::min(last, span_.last); ++next) {
    if (!stream_) stream_.emplace(truth_, next);
    const std::span<const TruePoint> points = stream_->next();
    TrueFrame& frame = frames_.emplace_back();
    frame.vehicles.reserve(points.size());
    for (const TruePoint& point : points) {
      frame.vehicles.push_back({point.place, point.vehicle.value});
      if (!point.reported) continue;
      std::uint8_t& reports = reports_[point.vehicle.value];
      if (reports == 2) {
        ++reported_points_;
      } else if (++reports == 1) {
        frame.newly_reported.push_back(point.vehicle.value);
      } else {
        ++targets_;
        reported_points_ += 2;
      }
    }
  }
}

void TrueFrames::drop_before(Frame first) {
  for (; first_ < first && !frames_.empty(); ++first_) frames_.pop_front();
}

bool TrueFrames::has_left(VehicleIndex vehicle, Frame frame) const {
  // Only a listed vehicle may be absent for a while, and its last frame is at hand.
  if (vehicle.value + truth_.environment().scene->traffic.count < truth_.vehicle_count())
    return truth_.totals_of(vehicle).frames.last < frame;
  return !std::ranges::binary_search((*this)[frame].vehicles, vehicle.value, {},
                                     &Placed<std::uint32_t>::item);
}

}  // namespace dvmt
