#include "experiments/placement/partition.hpp"

#include <algorithm>
#include <numeric>

#include "experiments/placement/bisect.hpp"

namespace dvmt {
namespace {

double total_speed(std::span<const Bin> bins) {
  double speed = 0;
  for (const Bin& bin : bins) speed += bin.speed;
  return speed;
}

/// The middle, or the nearest place to it between two machines: the cuts made first are the cleanest.
std::size_t first_half_of(std::span<const Bin> bins) {
  const std::size_t middle = bins.size() / 2;
  for (std::size_t away = 0; away <= middle; ++away) {
    for (const std::size_t at : {middle + away, middle - away}) {
      if (at > 0 && at < bins.size() && bins[at - 1].machine != bins[at].machine) return at;
    }
  }
  return middle;
}

class Partitioner {
 public:
  Partitioner(const Demand& demand, std::span<const Bin> bins)
      : demand_(demand),
        bins_(bins),
        ties_(ties_of(demand)),
        owners_(demand.loads.size()),
        loads_(bins.size()),
        sizes_(bins.size()) {}

  std::vector<std::size_t> run() && {
    std::vector<std::uint32_t> nodes(owners_.size());
    std::iota(nodes.begin(), nodes.end(), 0);
    divide(nodes, bins_);
    // METIS is at its worst on a few nodes, and where one of them outweighs many.
    constexpr double good_balance = 0.97;
    constexpr int most_passes = 20;
    for (int pass = 0; pass < most_passes; ++pass) {
      if (quality_of(demand_, bins_, owners_).balance >= good_balance) break;
      if (!even_out(true) && !even_out(false)) break;
    }
    return std::move(owners_);
  }

 private:
  void divide(std::span<std::uint32_t> nodes, std::span<const Bin> bins) {
    if (bins.size() == 1) {
      for (const std::uint32_t node : nodes) assign(node, bins.data() - bins_.data(), 1);
      return;
    }
    const std::size_t half = first_half_of(bins);
    std::ranges::sort(nodes);
    const std::size_t wanted =
        bisect(nodes, demand_.loads, ties_, total_speed(bins.first(half)) / total_speed(bins));
    const std::size_t cut = std::clamp(wanted, half, nodes.size() - (bins.size() - half));
    divide(nodes.first(cut), bins.first(half));
    divide(nodes.subspan(cut), bins.subspan(half));
  }

  /// Adds the node to the bin, or with -1 takes it away.
  void assign(std::uint32_t node, std::size_t bin, int sign) {
    owners_[node] = bin;
    sizes_[bin] += sign;
    for (std::size_t slice = 0; slice < load_slices; ++slice)
      loads_[bin][slice] += sign * demand_.loads[node][slice];
  }

  /// How much the node would add to the sum of squared loads over speeds, which is least when all are even.
  double strain(std::uint32_t node, std::size_t bin) const {
    double sum = 0;
    for (std::size_t slice = 0; slice < load_slices; ++slice) {
      const double load = demand_.loads[node][slice];
      sum += load * (2 * loads_[bin][slice] + load);
    }
    return sum / bins_[bin].speed;
  }

  /// Moves each node to where it strains least, perhaps only among its neighbours' bins. Returns whether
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
      const auto consider = [&](std::size_t bin) {
        const double there = strain(node, bin);
        if (there >= least) return;
        least = there;
        best = bin;
      };
      for (const Tie& tie : ties_[node]) consider(owners_[tie.node]);
      for (std::size_t bin = 0; !beside_neighbours && bin < bins_.size(); ++bin) consider(bin);
      assign(node, best, 1);
      moved = moved || best != home;
    }
    return moved;
  }

  const Demand& demand_;
  std::span<const Bin> bins_;
  Ties ties_;
  std::vector<std::size_t> owners_;
  std::vector<Load> loads_;
  std::vector<std::int64_t> sizes_;
};

}  // namespace

std::vector<std::size_t> partition(const Demand& demand, std::span<const Bin> bins) {
  return Partitioner(demand, bins).run();
}

PartitionQuality quality_of(const Demand& demand, std::span<const Bin> bins,
                            std::span<const std::size_t> owners) {
  double work = 0;
  double time = 0;
  for (std::size_t slice = 0; slice < load_slices; ++slice) {
    std::vector<double> times(bins.size());
    for (std::size_t node = 0; node < owners.size(); ++node) {
      work += demand.loads[node][slice];
      times[owners[node]] += demand.loads[node][slice] / bins[owners[node]].speed;
    }
    time += std::ranges::max(times);
  }
  double messages = 0;
  double crossing = 0;
  for (const Flow& flow : demand.flows) {
    messages += flow.messages;
    if (owners[flow.from.value] != owners[flow.to.value]) crossing += flow.messages;
  }
  return {time > 0 ? work / total_speed(bins) / time : 1, messages > 0 ? crossing / messages : 0};
}

}  // namespace dvmt
