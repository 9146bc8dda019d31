// What the data blackboard holds.
#pragma once

#include "base/geometry.hpp"
#include "base/level.hpp"
#include "base/pool.hpp"

namespace dvmt {

struct Berth;
struct Goal;
struct Hypothesis;
struct Site;
struct Step;
using GoalId = Handle<Goal>;
using HypothesisId = Handle<Hypothesis>;
using SiteId = Handle<Site>;
using StepId = Handle<Step>;

/// Which sensor made a report.
struct Reporter {
  Reporter() = default;
  explicit Reporter(std::uint32_t index, std::uint32_t repeats = 0)
      : value(index | std::min(repeats, 255U) << 24U) {}

  /// An index of Environment::sensors.
  std::uint32_t sensor() const { return value & (displaced_bit - 1); }
  /// For a place that lies at an offset from the report, as a pattern's may. Nothing was sensed there.
  Reporter displaced() const {
    Reporter other;
    other.value = value | displaced_bit;
    return other;
  }
  bool is_displaced() const { return (value & displaced_bit) != 0; }
  friend bool operator==(Reporter, Reporter) = default;

  /// The high byte tells apart a sensor's equal reports, as of two vehicles that meet exactly.
  std::uint32_t value = 0;

 private:
  static constexpr std::uint32_t displaced_bit = 1U << 23U;
};

/// A level and a class. Hypotheses join, and compete, only with their own kind.
struct Kind {
  Level level{};
  ClassId class_id;
  friend auto operator<=>(const Kind&, const Kind&) = default;
};

/// How many of the signals that a class should emit were sensed at a place.
using SignalCount = std::uint16_t;

/// One point of a hypothesis, with what is known of it.
struct Sighting {
  Point point;
  Reporter sensor;
  Belief belief;
  SignalCount signals = 1;
};

struct Hypothesis {
  Kind kind;
  Belief belief;
  /// A location's site, or a track's last.
  SiteId site;
  /// A track's last step. For a location, the one-point track that it starts, if the node forms any there.
  StepId step;
  /// The next location at the same site.
  HypothesisId next_at_site;
  /// The goal to form a track from this location, or to extend this track forward.
  GoalId goal;
  SignalCount signals = 1;
  /// A location's belief as it was posted. Resolving power may lower `belief`, and the same is no news then.
  std::int16_t posted_belief = 0;
  /// A vehicle track that has been made a pattern by itself.
  bool has_pattern = false;
  bool received = false;
  /// It came in a message, and has supported nothing yet.
  bool unused_import = false;
};

}  // namespace dvmt
