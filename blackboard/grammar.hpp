// The grammar, arranged for the questions that knowledge sources ask of it.
#pragma once

#include <algorithm>
#include <array>
#include <set>
#include <span>
#include <vector>

#include "blackboard/hypothesis.hpp"
#include "scenario/environment.hpp"

namespace dvmt {

/// The level that synthesis makes from this one, which must not be a pattern's.
constexpr Level level_above(Level level) {
  return all_levels[index_of(level) + 2];
}

constexpr bool is_pattern(Level level) {
  return locations_of(level) == Level::pl;
}

struct Part {
  ClassId class_id;
  Place offset;
};

/// A group, vehicle or pattern class.
struct Whole {
  ClassId class_id;
  std::vector<Part> parts;
};

class GrammarIndex {
 public:
  explicit GrammarIndex(const Grammar& grammar);

  /// The classes of the level above that have this kind as a part.
  std::span<const Whole> wholes_of(Kind part) const { return entry(part).wholes; }
  /// How many signals make up the kind when none is missed.
  SignalCount signals_of(Kind kind) const { return entry(kind).signals; }
  /// Whether one signal could be from a vehicle of either class.
  bool share_a_signal(ClassId a, ClassId b) const { return a == b || confusable_.contains({a, b}); }
  /// Whether any class of vehicle emits more than one signal.
  bool has_several_signals() const { return !emissions_.empty(); }
  /// Whether some class of vehicle emits all these signals, which are two or more in rising order. None emits
  /// a signal twice.
  bool one_vehicle_emits(std::span<const ClassId> signals) const;
  /// Whether a vehicle of that class gives rise to this kind.
  bool arises_from(Kind kind, ClassId vehicle) const {
    const std::vector<ClassId>& vehicles = entry(kind).vehicles;
    return std::ranges::find(vehicles, vehicle) != vehicles.end();
  }

 private:
  struct Entry {
    ClassId class_id;
    std::vector<Whole> wholes;
    SignalCount signals = 1;
    std::vector<ClassId> vehicles;
  };

  const Entry& entry(Kind kind) const {
    const std::vector<Entry>& entries = entries_[index_of(kind.level) / 2];
    // Classes are mostly numbered from 1.
    const auto guess = static_cast<std::size_t>(kind.class_id.value) - 1;
    return guess < entries.size() && entries[guess].class_id == kind.class_id ? entries[guess] : search(kind);
  }
  const Entry& search(Kind kind) const;
  /// Makes the entry if there is none, which moves the others.
  Entry& entry_to_fill(Kind kind);
  void add(Level part_level, const Whole& whole);

  /// For each location level, in rising classes.
  std::array<std::vector<Entry>, 4> entries_;
  Entry unknown_;
  std::set<std::pair<ClassId, ClassId>> confusable_;
  /// The signals, rising, of each class of vehicle that has several.
  std::vector<std::vector<ClassId>> emissions_;
};

}  // namespace dvmt
