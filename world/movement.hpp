// Where the vehicles are, frame after frame. Only those that are under way take any room.
#pragma once

#include <span>
#include <vector>

#include "world/traffic.hpp"

namespace dvmt {

/// Of the vehicles or ghosts that the files list.
class ListedMovement {
 public:
  ListedMovement(const MoverTable& table, MoverKind kind, Frame from)
      : movers_(table.movers), kind_(kind), frame_(from), reader_(table.rows, from) {}

  /// Adds those of the next frame, in the order of the list.
  void add_next(std::vector<Position>& positions);

 private:
  std::span<const ListedMover> movers_;
  MoverKind kind_;
  Frame frame_;
  FrameRows<MoverRow>::Reader reader_;
};

/// Of the listed vehicles and the traffic.
class Movement {
 public:
  Movement(const Environment& environment, Frame from, const Area& region);

  /// The frame that `next` will give.
  Frame frame() const { return frame_; }
  /// In the order of Position::mover. It has each vehicle that is in the region or will be later, and some
  /// others. Valid until the next call.
  std::span<const Position> next();

 private:
  struct Start {
    Frame frame;
    std::uint32_t number = 0;
    friend auto operator<=>(Start, Start) = default;
  };

  void move_on(TrafficVehicle vehicle);

  const Environment& environment_;
  Area region_;
  Frame frame_;
  ListedMovement listed_;
  /// The traffic that has yet to start, the next one last.
  std::vector<Start> waiting_;
  /// By number: those of this frame, and of the next.
  std::vector<TrafficVehicle> under_way_;
  std::vector<TrafficVehicle> going_on_;
  std::vector<Position> positions_;
};

}  // namespace dvmt
