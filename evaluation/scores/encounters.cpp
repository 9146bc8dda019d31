#include "evaluation/scores/encounters.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace dvmt {
namespace {

/// The pairs as a graph, whose members are the vehicles and the tracks.
class PairGraph {
 public:
  enum Side : std::uint8_t { vehicles, tracks };

  PairGraph(std::span<const Pairing> pairings, const Encounters::HasEnded& vehicle_has_ended,
            const Encounters::HasEnded& track_has_ended) {
    NumberMap<std::uint64_t> numbers(2 * pairings.size());
    const auto member = [&](Side side, std::uint32_t id) {
      std::uint32_t& number = numbers[word_of(side + 1U, id)];
      if (number == 0) {
        has_ended_.push_back(side == vehicles ? vehicle_has_ended(id) : track_has_ended(id));
        number = static_cast<std::uint32_t>(has_ended_.size());
      }
      return number - 1;
    };
    edges_.reserve(pairings.size());
    for (const Pairing& pairing : pairings)
      edges_.push_back({pairing, {member(vehicles, pairing.row), member(tracks, pairing.column)}});
  }

  /// A member can always have a partner that has ended, at the cost of that one's best other pair. So it has
  /// no need of pairs that are worth no more than that leaves, and that cannot grow.
  void drop_needless_pairs_of(Side side) {
    const Side other = side == vehicles ? tracks : vehicles;
    std::vector<std::array<double, 2>> best_two(has_ended_.size());
    for (const Edge& edge : edges_) {
      auto& [best, second] = best_two[edge.ends[other]];
      second = std::max(second, std::min(best, edge.pairing.gain));
      best = std::max(best, edge.pairing.gain);
    }
    struct SurePair {
      double gain = 0;
      std::uint32_t partner = 0;
    };
    std::vector<SurePair> sure(has_ended_.size());
    for (const auto& [pairing, ends] : edges_) {
      // Only a partner's best pair leaves anything.
      const double gain = pairing.gain - best_two[ends[other]][1];
      if (has_ended_[ends[other]] && gain > sure[ends[side]].gain) sure[ends[side]] = {gain, ends[other]};
    }
    std::erase_if(edges_, [&](const Edge& edge) {
      const auto [gain, partner] = sure[edge.ends[side]];
      return edge.pairing.gain <= gain && edge.ends[other] != partner &&
             (has_ended_[edge.ends[side]] || has_ended_[edge.ends[other]]);
    });
  }

  struct Parts {
    /// The pairs of the connected groups whose members have all ended.
    std::vector<Pairing> ended;
    std::vector<Pairing> open;
  };

  Parts split() const {
    std::vector<std::uint32_t> parents(has_ended_.size());
    std::iota(parents.begin(), parents.end(), 0U);
    const auto root_of = [&](std::uint32_t member) {
      while (parents[member] != member) member = parents[member] = parents[parents[member]];
      return member;
    };
    // A group's root has ended only if all its members have.
    for (const Edge& edge : edges_) {
      const std::uint32_t one = root_of(edge.ends[vehicles]);
      const std::uint32_t other = root_of(edge.ends[tracks]);
      const std::uint32_t root = has_ended_[one] ? other : one;
      parents[one] = parents[other] = root;
    }
    Parts parts;
    for (const auto& [pairing, ends] : edges_)
      (has_ended_[root_of(ends[vehicles])] ? parts.ended : parts.open).push_back(pairing);
    return parts;
  }

 private:
  struct Edge {
    Pairing pairing;
    /// By Side.
    std::array<std::uint32_t, 2> ends;
  };

  std::vector<Edge> edges_;
  std::vector<bool> has_ended_;
};

double most_frames_of(std::vector<Pairing> pairings) {
  NumberMap<std::uint32_t> columns(pairings.size());
  std::uint32_t count = 0;
  for (Pairing& pairing : pairings) {
    std::uint32_t& column = columns[pairing.column];
    if (column == 0) column = ++count;
    pairing.column = column - 1;
  }
  // The gains are whole numbers, so their order cannot change the sum.
  std::ranges::sort(pairings, {}, &Pairing::row);
  return best_total_gain(pairings, count);
}

}  // namespace

void Encounters::settle(const HasEnded& vehicle_has_ended, const HasEnded& track_has_ended) {
  PairGraph graph(pairings_, vehicle_has_ended, track_has_ended);
  // Brief encounters would otherwise chain all of a dense traffic into one group, which never ends.
  graph.drop_needless_pairs_of(PairGraph::vehicles);
  graph.drop_needless_pairs_of(PairGraph::tracks);
  PairGraph::Parts parts = graph.split();
  settled_frames_ += most_frames_of(std::move(parts.ended));
  pairings_ = std::move(parts.open);
  unsettled_ = pairings_.size();
  numbers_ = NumberMap<std::uint64_t>(3 * unsettled_);
  for (std::uint32_t i = 0; i < unsettled_; ++i)
    numbers_[word_of(pairings_[i].row, pairings_[i].column)] = i + 1;
}

double Encounters::best_total() const {
  return settled_frames_ + most_frames_of(pairings_);
}

}  // namespace dvmt
