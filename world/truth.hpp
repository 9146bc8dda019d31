// What is really there: the vehicles, without ghosts. Nothing here holds a path, so memory does not grow with
// the length of a run.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "scenario/environment.hpp"

namespace dvmt {

/// A vehicle's number, from 0: the listed vehicles that appear by the last frame, and then the traffic.
using VehicleIndex = Quantity<struct VehicleTag, std::uint32_t>;

/// Over a vehicle's whole life, wherever it goes.
struct VehicleTotals {
  /// From its first point to its last. It may be absent in between.
  FrameSpan frames;
  /// In how many frames any sensor reported it, and the first of those, or 0.
  std::int32_t frames_reported = 0;
  Frame first_reported;

  /// A vehicle that was reported in fewer than two frames makes no track.
  bool must_be_found() const { return frames_reported >= 2; }
};

/// A vehicle in one frame.
struct TruePoint {
  VehicleIndex vehicle;
  ClassId vehicle_class;
  Place place;
  /// Whether any sensor reported it, be that a sensor which a node reads or not.
  bool reported = false;
};

class Sensors;

/// The facts about each vehicle. Making it takes one pass over the listed vehicles' points, and none over
/// those of simulated traffic. Safe to use from several threads.
class Truth {
 public:
  /// The environment must outlive it.
  explicit Truth(const Environment& environment);
  ~Truth();

  const Environment& environment() const { return environment_; }
  const Sensors& sensors() const { return *sensors_; }

  std::uint32_t vehicle_count() const;
  std::string name_of(VehicleIndex vehicle) const;
  ClassId class_of(VehicleIndex vehicle) const;
  /// For a vehicle of the traffic this follows its path anew, so keep what is needed often.
  VehicleTotals totals_of(VehicleIndex vehicle) const;
  /// The same as in its totals, but it follows the path only to the second report.
  bool must_be_found(VehicleIndex vehicle) const;

  /// How many vehicles must be found. Unless the run stops on a solution, this looks at each vehicle.
  std::uint32_t count_targets() const;
  /// The number of such a vehicle among them, in a run that stops on a solution.
  std::uint32_t target_of(VehicleIndex vehicle) const;

  /// From the first frame with any vehicle to the last. None without vehicles. It looks at each vehicle.
  std::optional<FrameSpan> frames() const;

 private:
  friend class TruthStream;

  /// Counted from 1.
  std::int64_t traffic_number(VehicleIndex vehicle) const;
  void add_up_totals();
  std::vector<VehicleIndex> find_non_targets() const;
  VehicleTotals follow(VehicleIndex vehicle, std::int32_t enough_reports) const;

  const Environment& environment_;
  std::unique_ptr<const Sensors> sensors_;
  /// For each listed vehicle that appears, its index in Scene::vehicles; and the reverse.
  std::vector<std::uint32_t> listed_;
  std::vector<VehicleIndex> numbers_;
  /// Of the listed vehicles, and of the traffic too if the detections are recorded.
  std::vector<VehicleTotals> totals_;
  /// Rising. Known only if the run stops on a solution.
  std::vector<VehicleIndex> non_targets_;
};

/// The truth in the order of frames. Starting one takes a quick look at each vehicle; after that it costs
/// only as much as there is traffic within reach of its region.
class TruthStream {
 public:
  /// The truth must outlive the stream.
  explicit TruthStream(const Truth& truth, Frame from = Frame(1), const Area& region = everywhere);
  TruthStream(TruthStream&&) noexcept;
  TruthStream& operator=(TruthStream&&) noexcept;
  ~TruthStream();

  /// The frame that `next` will give.
  Frame frame() const;
  /// The vehicles within the region in that frame, by rising number; none past the world's last frame. Valid
  /// until the next call.
  std::span<const TruePoint> next();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace dvmt
