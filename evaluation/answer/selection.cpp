#include "evaluation/answer/selection.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace dvmt {
namespace {

/// What a track pays for passing through a point that a better track has taken.
constexpr Evidence shared_point_penalty = nats(5);
constexpr int most_shared_in_a_row = 3;
/// Nodes' scores of the same points differ a little, so a second choice must be this much better than the
/// first.
constexpr Evidence least_improvement = nats(1);

}  // namespace

Selection::Selection(std::span<const Item> items, std::span<const std::uint32_t> starts, std::size_t things)
    : items_(items),
      starts_(starts),
      candidate_of_(items.size()),
      owners_(things, none),
      first_reports_(things, none),
      next_reports_(items.size()) {
  const auto candidates = static_cast<std::uint32_t>(starts.size() - 1);
  for (std::uint32_t candidate = 0; candidate < candidates; ++candidate) {
    for (std::uint32_t i = starts[candidate]; i < starts[candidate + 1]; ++i) {
      candidate_of_[i] = candidate;
      next_reports_[i] = std::exchange(first_reports_[items[i].thing], i);
    }
    offer(whole(candidate));
  }
  take_offers();
  for (std::uint32_t candidate = 0; candidate < candidates; ++candidate) try_first(candidate);
}

void Selection::offer(Stretch stretch) {
  if (stretch.begin == stretch.end) return;
  stretch.worth = best_piece(stretch).worth;
  if (stretch.worth >= least_worth) offers_.push(stretch);
}

// Takes the worthiest piece again and again. Taking one can only lower the others' worth, so a piece whose
// worth still holds when it comes up is the worthiest.
void Selection::take_offers() {
  while (!offers_.empty()) {
    const Stretch stretch = offers_.top();
    offers_.pop();
    const Stretch piece = best_piece(stretch);
    if (piece.worth < stretch.worth) {
      if (piece.worth >= least_worth) offers_.push({piece.worth, stretch.begin, stretch.end});
      continue;
    }
    for (std::size_t i = piece.begin; i < piece.end; ++i) {
      if (!is_taken(i)) owners_[items_[i].thing] = static_cast<std::uint32_t>(pieces_.size());
    }
    pieces_.push_back(piece);
    offer({{}, stretch.begin, piece.begin});
    offer({{}, piece.end, stretch.end});
  }
}

// The worthiest track may be two vehicles' that one node joined wrongly, since that makes it long. So where a
// candidate runs through several pieces, this chooses again with that candidate first, and keeps the choice
// that is worth more in all.
void Selection::try_first(std::uint32_t candidate) {
  std::uint32_t first = none;
  std::vector<std::uint32_t> crossed;
  for (std::size_t i = starts_[candidate]; i < starts_[candidate + 1]; ++i) {
    const std::uint32_t owner = owner_of(i);
    if (first == none) first = owner;
    if (owner != none && owner != first && std::ranges::find(crossed, owner) == crossed.end())
      crossed.push_back(owner);
  }
  if (crossed.empty()) return;
  crossed.push_back(first);

  Evidence gain;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> freed;
  std::vector<std::uint32_t> others;
  for (const std::uint32_t piece : crossed) {
    gain = gain - added_by(pieces_[piece]);
    for (std::size_t i = pieces_[piece].begin; i < pieces_[piece].end; ++i) {
      if (owner_of(i) != piece) continue;
      const std::uint32_t thing = items_[i].thing;
      freed.emplace_back(thing, std::exchange(owners_[thing], none));
      for (std::uint32_t at = first_reports_[thing]; at != none; at = next_reports_[at])
        others.push_back(candidate_of_[at]);
    }
  }
  std::ranges::sort(others);
  others.erase(std::ranges::unique(others).begin(), others.end());
  const std::size_t known = pieces_.size();
  offer(whole(candidate));
  take_offers();
  for (const std::uint32_t other : others) offer(whole(other));
  take_offers();
  for (const Stretch& piece : std::span(pieces_).subspan(known)) gain += added_by(piece);
  if (gain > least_improvement) return;

  for (; pieces_.size() > known; pieces_.pop_back()) {
    for (std::size_t i = pieces_.back().begin; i < pieces_.back().end; ++i) {
      if (owner_of(i) == pieces_.size() - 1) owners_[items_[i].thing] = none;
    }
  }
  for (const auto& [thing, piece] : freed) owners_[thing] = piece;
}

// The run of points with the most evidence that starts with two free points, or with an earlier track, and
// ends with a free point.
Selection::Stretch Selection::best_piece(const Stretch& stretch) const {
  Stretch best;
  std::optional<Stretch> run;
  int shared_in_a_row = 0;
  for (std::size_t i = stretch.begin; i < stretch.end; ++i) {
    if (is_taken(i)) {
      if (++shared_in_a_row > most_shared_in_a_row) run.reset();
      if (run) run->worth = run->worth - shared_point_penalty;
      continue;
    }
    const Item& item = items_[i];
    if (item.is_past) run = Stretch{{}, i};
    if (run) run->worth += item.gain;
    if (i > stretch.begin && shared_in_a_row == 0 && (!run || item.opening > run->worth))
      run = Stretch{item.opening, i - 1};
    shared_in_a_row = 0;
    if (run && run->worth > best.worth) best = {run->worth, run->begin, i + 1};
  }
  return best;
}

}  // namespace dvmt
