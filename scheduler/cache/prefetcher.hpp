// Asks for the memory of the units that are about to execute, while those before them do. It changes nothing
// but the speed.
//
// A unit's data is reached through pointers, and an address is known only once the memory that holds it has
// come. So each unit is prefetched in three rounds (base/prefetch.hpp), one turn apart. While unit i
// executes, unit i + 3 fetches its object, unit i + 2 the arrays that its object points to, and unit i + 1
// their items.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "scheduler/unit.hpp"

namespace dvmt {

class Prefetcher {
 public:
  explicit Prefetcher(std::size_t units) : warm_until_(units) {}

  /// Begins a new list of units.
  void clear() {
    units_.clear();
    turn_ = 0;
  }
  /// Takes every unit to have left the cache.
  void forget_turns() { turns_ += warm_turns; }
  /// In the order in which they will execute.
  void add(UnitIndex index, const Unit& unit) {
    const bool is_warm = turns_ < std::exchange(warm_until_[index.value], turns_ + warm_turns);
    ++turns_;
    units_.push_back(is_warm ? nullptr : &unit);
  }

  /// To be called before each unit's turn. The first call also makes the rounds that no turn came before.
  void before_turn() {
    std::size_t ahead = 3;
    for (const Round round : {Round::object, Round::arrays, Round::items}) {
      for (std::size_t i = turn_ == 0 ? 0 : turn_ + ahead; i <= turn_ + ahead && i < units_.size(); ++i) {
        if (units_[i] != nullptr) units_[i]->prefetch(round);
      }
      --ahead;
    }
    ++turn_;
  }

 private:
  /// A unit whose last turn was no more than this many turns ago is taken to be in cache still.
  static constexpr std::uint64_t warm_turns = 128;

  std::uint64_t turns_ = 0;
  std::vector<std::uint64_t> warm_until_;
  /// Null for those that are in cache.
  std::vector<const Unit*> units_;
  std::size_t turn_ = 0;
};

}  // namespace dvmt
