// The quantities and names that every folder shares. Each is a type of its own, so none passes for another.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <limits>

namespace dvmt {

template <class Tag, class Rep>
struct Quantity {
  Rep value{};

  constexpr Quantity() = default;
  constexpr explicit Quantity(Rep number) : value(number) {}

  friend constexpr auto operator<=>(Quantity, Quantity) = default;
  friend constexpr Quantity operator+(Quantity a, Quantity b) { return Quantity(a.value + b.value); }
  friend constexpr Quantity operator-(Quantity a, Quantity b) { return Quantity(a.value - b.value); }
  constexpr Quantity& operator+=(Quantity other) { return *this = *this + other; }
  constexpr Quantity& operator++() { return *this += Quantity(1); }
};

/// Simulated time, or a length of it.
using Tick = Quantity<struct TickTag, std::int64_t>;
/// Later than any event, and small enough that adding a delay to it cannot overflow.
inline constexpr Tick never{std::numeric_limits<std::int64_t>::max() / 4};

/// One sensing of the world; frames count from 1.
using Frame = Quantity<struct FrameTag, std::int32_t>;

/// A belief, strength or rating, from 0 to `certain`.
using Belief = Quantity<struct BeliefTag, std::int32_t>;
using Rating = Belief;
inline constexpr Belief certain{10000};

/// A class of signal, group, vehicle or pattern.
using ClassId = Quantity<struct ClassTag, std::int32_t>;
/// A node as users name it.
using NodeId = Quantity<struct NodeTag, std::int32_t>;
using SensorId = Quantity<struct SensorTag, std::int32_t>;

/// A unit's place among all the units of a run, from 0. Nodes are units in the order of their ids.
using UnitIndex = Quantity<struct UnitTag, std::uint32_t>;

}  // namespace dvmt
