#include "experiments/placement/partition.hpp"

#include <algorithm>
#include <numeric>

#include "experiments/placement/bisect.hpp"

namespace dvmt {
namespace {

double total_speed(std::span<const Host> berths) {
  double speed = 0;
  for (const Host& berth : berths) speed += berth.speed;
  return speed;
}

/// The middle, or the nearest place to it between two machines: the cuts made first are the cleanest.
std::size_t first_half_of(std::span<const Host> berths) {
  const std::size_t middle = berths.size() / 2;
  for (std::size_t away = 0; away <= middle; ++away) {
    for (const std::size_t at : {middle + away, middle - away}) {
      if (at > 0 && at < berths.size() && berths[at - 1].machine != berths[at].machine) return at;
    }
  }
  return middle;
}

class Partitioner {
 public:
  Partitioner(const Demand& demand, std::span<const Host> berths)
      : demand_(demand),
        berths_(berths),
        ties_(ties_of(demand)),
        owners_(demand.loads.size()),
        loads_(berths.size()),
        sizes_(berths.size()) {}

  std::vector<std::size_t> run() && {
    std::vector<std::uint32_t> nodes(owners_.size());
    std::iota(nodes.begin(), nodes.end(), 0);
    divide(nodes, berths_);
    // METIS is at its worst on a few nodes, and where one of them outweighs many.
    constexpr double good_balance = 0.97;
    constexpr int most_passes = 20;
    for (int pass = 0; pass < most_passes; ++pass) {
      if (quality_of(demand_, berths_, owners_).balance >= good_balance) break;
      if (!even_out(true) && !even_out(false)) break;
    }
    return std::move(owners_);
  }

 private:
  void divide(std::span<std::uint32_t> nodes, std::span<const Host> berths) {
    if (berths.size() == 1) {
      for (const std::uint32_t node : nodes) assign(node, berths.data() - berths_.data(), 1);
      return;
    }
    const std::size_t half = first_half_of(berths);
    std::ranges::sort(nodes);
    const std::size_t wanted =
        bisect(nodes, demand_.loads, ties_, total_speed(berths.first(half)) / total_speed(berths));
    const std::size_t cut = std::clamp(wanted, half, nodes.size() - (berths.size() - half));
    divide(nodes.first(cut), berths.first(half));
    divide(nodes.subspan(cut), berths.subspan(half));
  }

  /// Adds the node to the berth, or with -1 takes it away.
  void assign(std::uint32_t node, std::size_t berth, int sign) {
    owners_[node] = berth;
    sizes_[berth] += sign;
    for (std::size_t slice = 0; slice < load_slices; ++slice)
      loads_[berth][slice] += sign * demand_.loads[node][slice];
  }

  /// How much the node would add to the sum of squared loads over speeds, which is least when all are even.
  double strain(std::uint32_t node, std::size_t berth) const {
    double sum = 0;
    for (std::size_t slice = 0; slice < load_slices; ++slice) {
      const double load = demand_.loads[node][slice];
      sum += load * (2 * loads_[berth][slice] + load);
    }
    return sum / berths_[berth].speed;
  }

  /// Moves each node to where it strains least, perhaps only among its neighbours' berths. Returns whether
  /// any moved.
  bool even_out(bool beside_neighbours) {
    bool moved = false;
    for (std::uint32_t node = 0; node < owners_.size(); ++node) {
      const std::size_t home = owners_[node];
      if (sizes_[home] == 1) continue;
      assign(node, home, -1);
      // A move must be worth the rougher boundary.
      double least = 0.98 * strain(node, home);
      std::size_t best = home;
      const auto consider = [&](std::size_t berth) {
        const double there = strain(node, berth);
        if (there >= least) return;
        least = there;
        best = berth;
      };
      for (const Tie& tie : ties_[node]) consider(owners_[tie.node]);
      for (std::size_t berth = 0; !beside_neighbours && berth < berths_.size(); ++berth) consider(berth);
      assign(node, best, 1);
      moved = moved || best != home;
    }
    return moved;
  }

  const Demand& demand_;
  std::span<const Host> berths_;
  Ties ties_;
  std::vector<std::size_t> owners_;
  std::vector<Load> loads_;
  std::vector<std::int64_t> sizes_;
};

}  // namespace

std::vector<std::size_t> partition(const Demand& demand, std::span<const Host> berths) {
  return Partitioner(demand, berths).run();
}

PartitionQuality quality_of(const Demand& demand, std::span<const Host> berths,
                            std::span<const std::size_t> owners) {
  double work = 0;
  double time = 0;
  for (std::size_t slice = 0; slice < load_slices; ++slice) {
    std::vector<double> times(berths.size());
    for (std::size_t node = 0; node < owners.size(); ++node) {
      work += demand.loads[node][slice];
      times[owners[node]] += demand.loads[node][slice] / berths[owners[node]].speed;
    }
    time += std::ranges::max(times);
  }
  double messages = 0;
  double crossing = 0;
  for (const Flow& flow : demand.flows) {
    messages += flow.messages;
    if (owners[flow.from.value] != owners[flow.to.value]) crossing += flow.messages;
  }
  return {time > 0 ? work / total_speed(berths) / time : 1, messages > 0 ? crossing / messages : 0};
}

}  // namespace dvmt
