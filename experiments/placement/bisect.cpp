#include "experiments/placement/bisect.hpp"

#include <metis.h>

#include <algorithm>
#include <csignal>
#include <mutex>

#include "base/error.hpp"
#include "distributor/process/posix.hpp"

namespace dvmt {
namespace {

/// METIS takes 32-bit weights and adds them up. None is 0, so every slice can be balanced, and an idle node
/// or a silent link (which still makes processes wait for each other) counts for something.
std::vector<idx_t> whole_weights(const std::vector<double>& weights) {
  double total = 0;
  for (const double weight : weights) total += weight;
  const double wanted = std::min(100.0 * static_cast<double>(weights.size()), 1e8);
  std::vector<idx_t> whole;
  whole.reserve(weights.size());
  for (const double weight : weights)
    whole.push_back(1 + static_cast<idx_t>(total > 0 ? weight * wanted / total : 0));
  return whole;
}

/// METIS takes over SIGABRT and SIGTERM during a call, and puts their handlers back as ones that work only
/// once. This keeps a SIGTERM waiting meanwhile, and restores both handlers exactly.
class SignalShelter {
 public:
  SignalShelter() {
    sigaction(SIGABRT, nullptr, &on_abort_);
    sigaction(SIGTERM, nullptr, &on_termination_);
  }
  SignalShelter(const SignalShelter&) = delete;
  SignalShelter& operator=(const SignalShelter&) = delete;
  ~SignalShelter() {
    sigaction(SIGABRT, &on_abort_, nullptr);
    sigaction(SIGTERM, &on_termination_, nullptr);
  }

 private:
  using Action = struct sigaction;
  TerminationBlock block_;
  Action on_abort_{};
  Action on_termination_{};
};

}  // namespace

Ties ties_of(const Demand& demand) {
  Ties ties(demand.loads.size());
  for (const Flow& flow : demand.flows) {
    if (flow.from == flow.to) continue;
    ties[flow.from.value].push_back({flow.to.value, flow.messages});
    ties[flow.to.value].push_back({flow.from.value, flow.messages});
  }
  for (std::vector<Tie>& own : ties) {
    std::ranges::sort(own, {}, &Tie::node);
    std::size_t kept = 0;
    for (const Tie& tie : own) {
      if (kept > 0 && own[kept - 1].node == tie.node) {
        own[kept - 1].messages += tie.messages;
      } else {
        own[kept++] = tie;
      }
    }
    own.resize(kept);
  }
  return ties;
}

std::size_t bisect(std::span<std::uint32_t> nodes, std::span<const Load> loads, const Ties& ties,
                   double share) {
  std::vector<idx_t> starts{0};
  std::vector<idx_t> neighbours;
  std::vector<double> work;
  std::vector<double> traffic;
  const auto place_of = [&](std::uint32_t node) {
    return std::ranges::lower_bound(nodes, node) - nodes.begin();
  };
  for (const std::uint32_t node : nodes) {
    work.insert(work.end(), loads[node].begin(), loads[node].end());
    for (const Tie& tie : ties[node]) {
      const auto place = place_of(tie.node);
      if (place == std::ssize(nodes) || nodes[place] != tie.node) continue;
      neighbours.push_back(static_cast<idx_t>(place));
      traffic.push_back(tie.messages);
    }
    starts.push_back(static_cast<idx_t>(neighbours.size()));
  }
  std::vector<idx_t> node_weights = whole_weights(work);
  std::vector<idx_t> edge_weights = whole_weights(traffic);
  // METIS wants arrays even where there are no edges.
  neighbours.push_back(0);
  edge_weights.push_back(0);

  std::vector<real_t> shares(load_slices, static_cast<real_t>(share));
  shares.resize(2 * load_slices, static_cast<real_t>(1 - share));
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_SEED] = 1;
  options[METIS_OPTION_UFACTOR] = 10;  // Thousandths of imbalance.
  options[METIS_OPTION_NCUTS] = 3;
  auto count = static_cast<idx_t>(nodes.size());
  idx_t constraints = load_slices;
  idx_t parts = 2;
  idx_t cut = 0;
  std::vector<idx_t> sides(nodes.size());

  // METIS seeds and draws from one generator for the whole process.
  static std::mutex generator;
  const std::scoped_lock lock(generator);
  const SignalShelter shelter;
  if (METIS_PartGraphRecursive(&count, &constraints, starts.data(), neighbours.data(), node_weights.data(),
                               nullptr, edge_weights.data(), &parts, shares.data(), nullptr, options.data(),
                               &cut, sides.data()) != METIS_OK) {
    throw RunError("METIS could not place the nodes");
  }
  std::array<std::vector<std::uint32_t>, 2> halves;
  for (std::size_t i = 0; i < nodes.size(); ++i) halves.at(sides[i]).push_back(nodes[i]);
  std::ranges::copy(halves[1], std::ranges::copy(halves[0], nodes.begin()).out);
  return halves[0].size();
}

}  // namespace dvmt
