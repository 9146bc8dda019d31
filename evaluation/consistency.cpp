#include "evaluation/consistency.hpp"

#include "base/rounding.hpp"
#include "evaluation/place_table.hpp"
#include "world/frame_cache.hpp"

namespace dvmt {

/// The vehicles of each frame by place, within a margin around the home area.
class ConsistencyBlackboard::Index {
 public:
  Index(const Truth& truth, const Area& home)
      : tolerance_(truth.environment().stop.tolerance),
        home_(home),
        margin_(1 + tolerance_ + first_margin_in_frames * truth.environment().world.max_speed),
        frames_([this, &truth](Frame from) { return TruthStream(truth, from, widened(region_, tolerance_)); },
                [this](std::span<const TruePoint> points) { return table_of(points); }),
        region_(widened(home, margin_)) {}

  const PlaceTable<Presence>* table_around(Point point) {
    // A track that was handed over may have come from anywhere.
    while (!region_.contains(point.place) && region_ != everywhere) {
      region_ = widened(home_, margin_ *= 2);
      frames_.clear();
    }
    return frames_.at(point.frame);
  }

  void forget_before(Frame frame) { frames_.forget_before(frame); }

 private:
  /// Of driving at the greatest speed.
  static constexpr double first_margin_in_frames = 16;

  PlaceTable<Presence> table_of(std::span<const TruePoint> points) {
    present_.clear();
    for (const TruePoint& point : points)
      present_.push_back({point.place, {point.vehicle, point.vehicle_class, point.reported}});
    return {present_, tolerance_};
  }

  double tolerance_;
  Area home_;
  double margin_;
  FrameCache<TruthStream, PlaceTable<Presence>> frames_;
  /// Where questions can be answered.
  Area region_;
  std::vector<Placed<Presence>> present_;
};

ConsistencyBlackboard::ConsistencyBlackboard(const Truth& truth, const Area& home)
    : truth_(truth), facts_(truth.vehicle_count()), index_(std::make_unique<Index>(truth, home)) {}

ConsistencyBlackboard::~ConsistencyBlackboard() = default;

const ConsistencyBlackboard::Facts& ConsistencyBlackboard::facts_of(VehicleIndex vehicle) const {
  Facts& facts = facts_[vehicle.value];
  if (facts.last_frame != Frame()) return facts;
  const VehicleTotals totals = truth_.totals_of(vehicle);
  facts.last_frame = totals.frames.last;
  if (totals.must_be_found()) {
    facts.frames_needed =
        static_cast<std::int32_t>(rounded_up(truth_.environment().stop.coverage * totals.frames_reported));
  }
  return facts;
}

bool ConsistencyBlackboard::solves(const Agreement& agreement, Belief belief) const {
  return agreement.frames >= facts_of(agreement.vehicle).frames_needed &&
         belief >= truth_.environment().stop.min_belief;
}

void ConsistencyBlackboard::near(Point point, std::vector<Presence>& found) const {
  if (point.frame < Frame(1) || point.frame > truth_.environment().world.frames || facts_.empty()) return;
  const PlaceTable<Presence>* table = index_->table_around(point);
  if (table == nullptr) return;
  table->near(point.place, [&](const Presence& presence, std::int64_t) { found.push_back(presence); });
}

void ConsistencyBlackboard::forget_before(Frame frame) {
  index_->forget_before(frame);
}

}  // namespace dvmt
