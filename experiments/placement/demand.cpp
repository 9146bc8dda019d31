#include "experiments/placement/demand.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "base/error.hpp"
#include "world/expected_signals.hpp"

namespace dvmt {
namespace {

/// What it costs a node to be told of one sensed signal, next to sensing it and working it up itself.
constexpr double cost_of_hearsay = 0.5;
/// And to sense one and only pass it on.
constexpr double cost_of_forwarding = 0.2;

std::vector<Load> sensed_signals(const Environment& environment) {
  const std::vector<std::vector<double>> signals = expected_signals(Sensors(environment), load_slices);
  std::vector<Load> sensed(environment.nodes.size());
  for (std::size_t node = 0; node < sensed.size(); ++node) {
    for (const std::uint32_t sensor : environment.nodes[node].sensors) {
      for (std::size_t slice = 0; slice < load_slices; ++slice) sensed[node][slice] += signals[sensor][slice];
    }
  }
  return sensed;
}

/// The share of what a node knows that falls in an interest area, if it is spread evenly over its sensors.
double share_within(const Environment& environment, const NodeSpec& node, const InterestArea& interest) {
  if (!interest.area || node.sensors.empty()) return 1;
  double sum = 0;
  for (const std::uint32_t sensor : node.sensors) {
    const Area& covered = environment.sensors[sensor].area;
    const auto along = [&](std::int32_t Place::* axis) {
      const double low = std::max<double>(covered.low.*axis, interest.area->low.*axis - interest.reach);
      const double high = std::min<double>(covered.high.*axis, interest.area->high.*axis + interest.reach);
      return std::max(0.0, high - low + 1) / (1.0 + covered.high.*axis - covered.low.*axis);
    };
    sum += along(&Place::x) * along(&Place::y);
  }
  return sum / static_cast<double>(node.sensors.size());
}

/// For each link, the share of its sender's knowledge that crosses it, unasked or on request.
std::vector<double> link_shares(const Environment& environment) {
  const std::vector<LinkSpec>& links = environment.links;
  std::vector<double> shares(links.size());
  const auto add = [&](UnitIndex from, UnitIndex to, const InterestArea& interest) {
    const auto ends = [](const LinkSpec& link) { return std::pair(link.from, link.to); };
    const auto link = std::ranges::lower_bound(links, std::pair(from, to), {}, ends);
    if (link == links.end() || link->from != from || link->to != to) return;
    double& share = shares[link - links.begin()];
    share = std::max(share, share_within(environment, environment.nodes[from.value], interest));
  };
  for (UnitIndex node; node.value < environment.nodes.size(); ++node) {
    for (const InterestPeriod& period : environment.nodes[node.value].periods) {
      for (const InterestArea& interest : period.interests.send_hypotheses) {
        for (const UnitIndex peer : interest.peers) add(node, peer, interest);
      }
      for (const InterestArea& interest : period.interests.request) {
        for (const UnitIndex peer : interest.peers) add(peer, node, interest);
      }
    }
  }
  return shares;
}

void add_scaled(Load& sum, const Load& more, double factor) {
  for (std::size_t slice = 0; slice < load_slices; ++slice) sum[slice] += factor * more[slice];
}

}  // namespace

Demand estimated_demand(const Environment& environment) {
  const std::vector<double> shares = link_shares(environment);
  // A node with no sensors has only what it hears to pass on. Links are in the order of their senders, and a
  // hierarchy is numbered from the bottom up, so one pass carries that to the top.
  std::vector<Load> known = sensed_signals(environment);
  Demand demand{.loads = std::vector<Load>(known.size())};
  for (std::size_t node = 0; node < known.size(); ++node) {
    const bool works = !environment.nodes[node].periods.front().interests.local.empty();
    add_scaled(demand.loads[node], known[node], works ? 1 : cost_of_forwarding);
  }
  for (std::size_t i = 0; i < shares.size(); ++i) {
    const LinkSpec& link = environment.links[i];
    const Load& told = known[link.from.value];
    const double share = shares[i] * (1 - link.loss);
    add_scaled(demand.loads[link.to.value], told, share * cost_of_hearsay);
    demand.flows.push_back({link.from, link.to, share * std::accumulate(told.begin(), told.end(), 0.0)});
    const bool relays = environment.nodes[link.to.value].sensors.empty() && link.from < link.to;
    if (relays) add_scaled(known[link.to.value], told, share);
  }
  return demand;
}

Demand recorded_demand(const Environment& environment, const Store& store, std::int64_t run) {
  const Database& database = store.database();
  const auto other_nodes = [&] {
    return InputError(
        fmt::format("{}: run {} has no loads for the nodes of {}: it failed, or had other nodes",
                    database.file(), run, environment.name));
  };
  const auto unit_of = [&](std::int64_t id) {
    const auto& nodes = environment.nodes;
    const auto node =
        std::ranges::lower_bound(nodes, id, {}, [](const NodeSpec& spec) { return spec.id.value; });
    if (node == nodes.end() || node->id.value != id) throw other_nodes();
    return UnitIndex(static_cast<std::uint32_t>(node - nodes.begin()));
  };
  Statement nodes = database.prepare("SELECT count(*) FROM node_stats WHERE run_id = ?");
  if (!nodes.with(run).next() || nodes.integer(0) != std::ssize(environment.nodes)) throw other_nodes();

  Demand demand{.loads = std::vector<Load>(environment.nodes.size())};
  Statement loads = database.prepare(
      "SELECT node, slice, executions FROM node_loads WHERE run_id = ? AND slice BETWEEN 1 AND ? AND "
      "executions > 0");
  for (loads.with(run, load_slices); loads.next();) {
    demand.loads[unit_of(loads.integer(0)).value][loads.integer(1) - 1] = loads.real(2);
  }
  Statement links =
      database.prepare("SELECT sender, receiver, max(0, messages - lost) FROM link_stats WHERE run_id = ?");
  for (links.with(run); links.next();) {
    demand.flows.push_back({unit_of(links.integer(0)), unit_of(links.integer(1)), links.real(2)});
  }
  return demand;
}

}  // namespace dvmt
