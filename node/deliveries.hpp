// The number that each track node got on each link that has delivered it (see wire.hpp).
#pragma once

#include "base/side_table.hpp"
#include "blackboard/hypothesis.hpp"

namespace dvmt {

struct Route {
  std::uint32_t link = 0;
  /// A lone vehicle's pattern shares the vehicle's track nodes at the sender, but is a track of its own to
  /// the addressee. So this is the class of a pattern track, and `any_class` for any other.
  ClassId pattern;
  friend bool operator==(Route, Route) = default;
};

/// Lists by track node, not a hash map: the track nodes that are sent are mostly the newest, and so lie
/// together.
class Deliveries {
  struct Delivery;

 public:
  using Extent = Handle<Delivery>;
  /// 0 if the track node has not gone that way.
  std::uint32_t number_of(TrackNodeId track_node, Route route) const {
    Handle<Delivery> id = latest_.at(track_node);
    while (exists(id) && deliveries_[id].route != route) id = deliveries_[id].earlier;
    return exists(id) ? deliveries_[id].number : 0;
  }

  void add(TrackNodeId track_node, Route route, std::uint32_t number) {
    Handle<Delivery>& latest = latest_[track_node];
    latest = deliveries_.add({route, number, latest});
  }

  Extent extent() const { return deliveries_.next(); }
  /// The two extents must be of one moment.
  void release_before(TrackNodeId track_nodes, Extent deliveries) {
    latest_.release_before(track_nodes);
    deliveries_.release_before(deliveries);
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(latest_, deliveries_);
  }

 private:
  struct Delivery {
    Route route;
    std::uint32_t number;
    /// Of the same track node.
    Handle<Delivery> earlier;
  };

  SideTable<TrackNodeId, Handle<Delivery>> latest_;
  Pool<Delivery> deliveries_;
};

}  // namespace dvmt
