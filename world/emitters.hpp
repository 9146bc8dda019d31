// All that simulated sensors can sense, frame after frame: vehicles, whose signals may fade, and ghosts.
#pragma once

#include <map>

#include "world/movement.hpp"

namespace dvmt {

class Emitters {
 public:
  Emitters(const Environment& environment, Frame from, const Area& region);

  /// The next frame's: all those in the region, and some others. Valid until the next call.
  std::span<const Position> next();
  /// Those of them that the scene lists as ghosts, and the reflections, whose `mover` is their vehicle's.
  std::span<const Position> listed_ghosts() const;
  std::span<const Position> reflections() const;

 private:
  struct Reflection {
    std::uint64_t key = 0;
    Place offset;
    /// The first frame without it.
    std::int64_t until = 0;
  };

  void fade(Position& vehicle, Frame frame);
  void reflect(Position vehicle, Frame frame);

  const Environment& environment_;
  Movement movement_;
  ListedMovement ghosts_;
  /// By Position::mover. The first frame in which the vehicle's signals are strong again.
  std::map<std::uint32_t, std::int64_t> weak_until_;
  std::multimap<std::uint32_t, Reflection> thrown_;
  /// Vehicles, then reflections, then listed ghosts.
  std::vector<Position> positions_;
  std::size_t vehicles_end_ = 0;
  std::size_t reflections_end_ = 0;
};

}  // namespace dvmt
