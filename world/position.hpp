#pragma once

#include "base/geometry.hpp"
#include "base/hash.hpp"

namespace dvmt {

/// These numbers key random draws, so they are part of every result.
enum class MoverKind : std::uint8_t { vehicle, traffic, ghost };

/// What tells a mover's random draws from those of others.
constexpr std::uint64_t mover_key(MoverKind kind, std::uint64_t number) {
  return hash_with(static_cast<std::uint64_t>(kind), number);
}

/// A vehicle or a ghost in one frame.
struct Position {
  std::uint64_t key = 0;
  /// An index of its list in the scene. The traffic follows the listed vehicles.
  std::uint32_t mover = 0;
  ClassId vehicle_class;
  Place place;
  Belief strength;
};

}  // namespace dvmt
