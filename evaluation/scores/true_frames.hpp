// The truth of the frames that are being scored. It is made once, for the pictures and for the answer, which
// comes to each frame later.
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "evaluation/place_table.hpp"
#include "world/truth.hpp"

namespace dvmt {

/// The places of the vehicles or tracks in one frame, each with its owner's number.
using Places = std::vector<Placed<std::uint32_t>>;

struct TrueFrame {
  /// By rising vehicle.
  Places vehicles;
  /// The vehicles that a sensor reports here for the first time.
  std::vector<std::uint32_t> newly_reported;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(vehicles, newly_reported);
  }
};

class TrueFrames {
 public:
  explicit TrueFrames(const Truth& truth);

  /// From the first frame with any vehicle to the last. It is empty without vehicles.
  FrameSpan span() const { return span_; }

  void make_through(Frame last);
  /// One of the span that has been made, and not dropped.
  const TrueFrame& operator[](Frame frame) const { return frames_[(frame - first_).value]; }
  void drop_before(Frame first);

  /// Whether the vehicle, which has appeared, is in no frame from this one on.
  bool has_left(VehicleIndex vehicle, Frame frame) const;

  /// In the frames made so far: the vehicles that must be found, and the points at which they were reported.
  std::uint32_t targets() const { return targets_; }
  std::int64_t reported_points() const { return reported_points_; }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(frames_, first_, reports_, targets_, reported_points_);
    if (archive.restoring()) stream_.reset();
  }

 private:
  const Truth& truth_;
  FrameSpan span_;
  std::optional<TruthStream> stream_;
  std::deque<TrueFrame> frames_;
  Frame first_;
  /// By vehicle: how often it has been reported, up to the two times that make it a target.
  std::vector<std::uint8_t> reports_;
  std::uint32_t targets_ = 0;
  std::int64_t reported_points_ = 0;
};

}  // namespace dvmt
