#include "world/truth.hpp"

#include <algorithm>
#include <limits>

#include "world/movement.hpp"
#include "world/sensors.hpp"

namespace dvmt {
namespace {

void count_point(VehicleTotals& totals, Frame frame, bool reported) {
  if (totals.frames.first == Frame()) totals.frames.first = frame;
  totals.frames.last = frame;
  if (reported && totals.frames_reported++ == 0) totals.first_reported = frame;
}

}  // namespace

Truth::Truth(const Environment& environment)
    : environment_(environment), sensors_(std::make_unique<const Sensors>(environment)) {
  const Scene& scene = *environment.scene;
  for (const ListedMover& vehicle : scene.vehicles->movers) {
    const auto index = static_cast<std::uint32_t>(numbers_.size());
    numbers_.emplace_back(static_cast<std::uint32_t>(listed_.size()));
    if (vehicle.frames.first <= environment.world.frames) listed_.push_back(index);
  }
  add_up_totals();
  if (environment.stop.when_solved) non_targets_ = find_non_targets();
}

void Truth::add_up_totals() {
  const Scene& scene = *environment_.scene;
  if (scene.detections) {
    totals_.resize(vehicle_count());
    for (TruthStream stream(*this); stream.frame() <= environment_.world.frames;) {
      const Frame frame = stream.frame();
      for (const TruePoint& point : stream.next())
        count_point(totals_[point.vehicle.value], frame, point.reported);
    }
    return;
  }
  totals_.resize(listed_.size());
  ListedMovement listed(*scene.vehicles, MoverKind::vehicle, Frame(1));
  std::vector<Position> positions;
  for (Frame frame(1); !listed_.empty() && frame <= environment_.world.frames; ++frame) {
    positions.clear();
    listed.add_next(positions);
    for (const Position& at : positions)
      count_point(totals_[numbers_[at.mover].value], frame, sensors_->report(at, frame));
  }
}

Truth::~Truth() = default;

std::uint32_t Truth::vehicle_count() const {
  return static_cast<std::uint32_t>(listed_.size() + environment_.scene->traffic.count);
}

std::int64_t Truth::traffic_number(VehicleIndex vehicle) const {
  return std::int64_t{vehicle.value} + 1 - std::ssize(listed_);
}

std::string Truth::name_of(VehicleIndex vehicle) const {
  if (vehicle.value >= listed_.size()) return traffic_name(traffic_number(vehicle));
  return environment_.scene->vehicles->movers[listed_[vehicle.value]].name;
}

ClassId Truth::class_of(VehicleIndex vehicle) const {
  if (vehicle.value >= listed_.size())
    return TrafficVehicle(environment_, traffic_number(vehicle)).position().vehicle_class;
  return environment_.scene->vehicles->movers[listed_[vehicle.value]].vehicle_class;
}

VehicleTotals Truth::follow(VehicleIndex vehicle, std::int32_t enough_reports) const {
  if (vehicle.value < totals_.size()) return totals_[vehicle.value];
  VehicleTotals totals;
  TrafficVehicle moving(environment_, traffic_number(vehicle));
  do {
    count_point(totals, moving.frame(), sensors_->report(moving.position(), moving.frame()));
  } while (totals.frames_reported < enough_reports && moving.advance(environment_));
  return totals;
}

VehicleTotals Truth::totals_of(VehicleIndex vehicle) const {
  return follow(vehicle, std::numeric_limits<std::int32_t>::max());
}

bool Truth::must_be_found(VehicleIndex vehicle) const {
  return follow(vehicle, 2).must_be_found();
}

std::vector<VehicleIndex> Truth::find_non_targets() const {
  std::vector<VehicleIndex> vehicles;
  for (VehicleIndex vehicle; vehicle.value < vehicle_count(); ++vehicle) {
    if (!must_be_found(vehicle)) vehicles.push_back(vehicle);
  }
  return vehicles;
}

std::uint32_t Truth::count_targets() const {
  const std::size_t others = environment_.stop.when_solved ? non_targets_.size() : find_non_targets().size();
  return vehicle_count() - static_cast<std::uint32_t>(others);
}

std::uint32_t Truth::target_of(VehicleIndex vehicle) const {
  return vehicle.value -
         static_cast<std::uint32_t>(std::ranges::lower_bound(non_targets_, vehicle) - non_targets_.begin());
}

std::optional<FrameSpan> Truth::frames() const {
  if (vehicle_count() == 0) return std::nullopt;
  const FrameSpan whole{Frame(1), environment_.world.frames};
  FrameSpan span{whole.last, whole.first};
  for (VehicleIndex vehicle; vehicle.value < vehicle_count() && span != whole; ++vehicle) {
    FrameSpan own = vehicle.value < totals_.size() ? totals_[vehicle.value].frames
                                                   : Trip(environment_, traffic_number(vehicle)).frames;
    // A trip ends early if it leaves the world.
    if (own.last > span.last) own = totals_of(vehicle).frames;
    span = {std::min(span.first, own.first), std::max(span.last, own.last)};
  }
  return span;
}

struct TruthStream::Parts {
  const Truth& truth;
  Area region;
  Movement movement;
  std::optional<FrameRows<RecordedSignal>::Reader> recorded;
  std::vector<TruePoint> points;
};

TruthStream::TruthStream(const Truth& truth, Frame from, const Area& region)
    : parts_(std::make_unique<Parts>(Parts{truth, region, Movement(truth.environment(), from, region)})) {
  if (const auto& detections = truth.environment().scene->detections)
    parts_->recorded.emplace(detections->rows, from);
}

TruthStream::TruthStream(TruthStream&&) noexcept = default;
TruthStream& TruthStream::operator=(TruthStream&&) noexcept = default;
TruthStream::~TruthStream() = default;

Frame TruthStream::frame() const {
  return parts_->movement.frame();
}

std::span<const TruePoint> TruthStream::next() {
  auto& [truth, region, movement, recorded, points] = *parts_;
  const Frame frame = movement.frame();
  const std::span<const RecordedSignal> rows =
      recorded ? recorded->in(frame) : std::span<const RecordedSignal>();
  points.clear();
  for (const Position& at : movement.next()) {
    if (!region.contains(at.place)) continue;
    const VehicleIndex vehicle = at.mover < truth.numbers_.size()
                                     ? truth.numbers_[at.mover]
                                     : VehicleIndex(static_cast<std::uint32_t>(
                                           at.mover - truth.numbers_.size() + truth.listed_.size()));
    const bool reported =
        recorded ? truth.sensors().match(at, frame, rows) : truth.sensors().report(at, frame);
    points.push_back({vehicle, at.vehicle_class, at.place, reported});
  }
  return points;
}

}  // namespace dvmt
