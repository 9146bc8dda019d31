#include "blackboard/grammar.hpp"

#include <algorithm>
#include <limits>

namespace dvmt {
namespace {

Whole whole_at_one_place(ClassId class_id, const std::vector<ClassId>& parts) {
  Whole whole{class_id, {}};
  for (const ClassId part : parts) whole.parts.push_back({part, {}});
  return whole;
}

}  // namespace

GrammarIndex::GrammarIndex(const Grammar& grammar) {
  for (const auto& [group, signals] : grammar.groups) add(Level::sl, whole_at_one_place(group, signals));
  for (const auto& [vehicle, groups] : grammar.vehicles) {
    add(Level::gl, whole_at_one_place(vehicle, groups));
    entry_to_fill({Level::vl, vehicle}).vehicles.push_back(vehicle);
    std::set<ClassId> emitted;
    for (const ClassId group : groups) {
      entry_to_fill({Level::gl, group}).vehicles.push_back(vehicle);
      for (const ClassId signal : grammar.groups.at(group)) {
        std::vector<ClassId>& emitters = entry_to_fill({Level::sl, signal}).vehicles;
        for (const ClassId other : emitters) confusable_.insert({{other, vehicle}, {vehicle, other}});
        emitters.push_back(vehicle);
        emitted.insert(signal);
      }
    }
    if (emitted.size() > 1) emissions_.emplace_back(emitted.begin(), emitted.end());
  }
  for (const auto& [pattern, parts] : grammar.patterns) {
    Whole whole{pattern, {}};
    for (const PatternPart& part : parts) {
      whole.parts.push_back({part.vehicle, part.offset});
      entry_to_fill({Level::pl, pattern}).vehicles.push_back(part.vehicle);
    }
    add(Level::vl, whole);
  }
}

void GrammarIndex::add(Level part_level, const Whole& whole) {
  std::int64_t signals = 0;
  for (const Part& part : whole.parts) {
    Entry& below = entry_to_fill({part_level, part.class_id});
    signals += below.signals;
    if (below.wholes.empty() || below.wholes.back().class_id != whole.class_id) below.wholes.push_back(whole);
  }
  entry_to_fill({level_above(part_level), whole.class_id}).signals =
      static_cast<SignalCount>(std::min<std::int64_t>(signals, std::numeric_limits<SignalCount>::max()));
}

const GrammarIndex::Entry& GrammarIndex::search(Kind kind) const {
  const std::vector<Entry>& entries = entries_[index_of(kind.level) / 2];
  const auto found = std::ranges::lower_bound(entries, kind.class_id, {}, &Entry::class_id);
  return found == entries.end() || found->class_id != kind.class_id ? unknown_ : *found;
}

GrammarIndex::Entry& GrammarIndex::entry_to_fill(Kind kind) {
  std::vector<Entry>& entries = entries_[index_of(kind.level) / 2];
  const auto found = std::ranges::lower_bound(entries, kind.class_id, {}, &Entry::class_id);
  return found == entries.end() || found->class_id != kind.class_id ? *entries.insert(found, {kind.class_id})
                                                                    : *found;
}

bool GrammarIndex::one_vehicle_emits(std::span<const ClassId> signals) const {
  return std::ranges::any_of(emissions_, [&](const std::vector<ClassId>& emitted) {
    return std::ranges::includes(emitted, signals);
  });
}

}  // namespace dvmt
