// Chooses, among candidate tracks that share points, the pieces that together have the most evidence.
#pragma once

#include <cstdint>
#include <queue>
#include <span>
#include <vector>

#include "tracking/evidence.hpp"

namespace dvmt {

class Selection {
 public:
  /// What a track must be worth to be in the answer.
  static constexpr Evidence least_worth = nats(4);
  static constexpr std::uint32_t none = UINT32_MAX;

  /// A point of a candidate.
  struct Item {
    /// What it adds to the evidence.
    Evidence gain;
    /// What it and the point before it are worth as the start of a track.
    Evidence opening;
    /// Points with one number are reports of one thing, which one piece at most may have.
    std::uint32_t thing = 0;
    /// Whether it stands for a whole track that was chosen earlier. Only a candidate's first point may.
    bool is_past = false;
  };

  /// A stretch of a candidate, by the indexes of its items, with what its best part is worth.
  struct Stretch {
    Evidence worth;
    std::size_t begin = 0;
    std::size_t end = 0;
    friend bool operator<(const Stretch& a, const Stretch& b) {
      return std::pair(a.worth, b.begin) < std::pair(b.worth, a.begin);
    }
  };

  /// The items of candidate i lie from `starts[i]` to `starts[i + 1]`. Things are numbered below `things`.
  Selection(std::span<const Item> items, std::span<const std::uint32_t> starts, std::size_t things);

  /// Those that have been given up own no item.
  std::span<const Stretch> pieces() const { return pieces_; }
  std::uint32_t candidate_of(std::size_t item) const { return candidate_of_[item]; }
  /// The index of the piece that has the item's thing, or `none`.
  std::uint32_t owner_of(std::size_t item) const { return owners_[items_[item].thing]; }

 private:
  Stretch whole(std::uint32_t candidate) const { return {{}, starts_[candidate], starts_[candidate + 1]}; }
  bool is_taken(std::size_t item) const { return owner_of(item) != none; }
  /// What was chosen earlier stays in the answer whether or not the piece is taken.
  Evidence added_by(const Stretch& piece) const {
    return items_[piece.begin].is_past ? piece.worth - items_[piece.begin].gain : piece.worth;
  }
  void offer(Stretch stretch);
  void take_offers();
  void try_first(std::uint32_t candidate);
  Stretch best_piece(const Stretch& stretch) const;

  std::span<const Item> items_;
  std::span<const std::uint32_t> starts_;
  std::vector<std::uint32_t> candidate_of_;
  /// By thing: the piece that has it, and the first in the list of its items.
  std::vector<std::uint32_t> owners_;
  std::vector<std::uint32_t> first_reports_;
  std::vector<std::uint32_t> next_reports_;
  std::vector<Stretch> pieces_;
  std::priority_queue<Stretch> offers_;
};

}  // namespace dvmt
