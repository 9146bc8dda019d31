// What one node contributes to the live pictures.
#pragma once

#include <span>
#include <vector>

#include "base/bytes.hpp"
#include "base/geometry.hpp"
#include "tracking/evidence.hpp"

namespace dvmt {

/// One node's view of one of its tracks, at the deadline of a frame.
struct TrackView {
  /// The frame, and the place that the filter estimates or predicts for it.
  Point point;
  /// Of that place, per axis.
  float variance = 0;
  /// The node's own number for the track, from 0. It lasts as the track grows or is revised.
  std::uint32_t label = 0;
  /// The frames since the track's last point.
  std::int32_t age = 0;
  Evidence evidence;
  ClassId vehicle_class;
  /// Whether the node has that point only from another node's track.
  bool second_hand = false;
  /// How many of the node's `origins` come with this view.
  std::uint32_t new_origins = 0;
};

struct NodeViews {
  /// In rising frames.
  std::vector<TrackView> tracks;
  /// An origin is a hash of a report that the node takes for the start of a track. Messages carry a track's
  /// start, so tracks at two nodes have an origin in common if one was handed over.
  std::vector<std::uint64_t> origins;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(tracks, origins);
  }
};

/// `origins` are the view's new ones.
void put(ByteWriter& out, const TrackView& view, std::span<const std::uint64_t> origins);
void get(ByteReader& in, TrackView& view, std::vector<std::uint64_t>& origins);

}  // namespace dvmt
