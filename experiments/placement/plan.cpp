#include "experiments/placement/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "base/error.hpp"
#include "scenario/format/id_range.hpp"
#include "traces/json_line.hpp"

namespace dvmt {
namespace {

std::string flow_list(const std::vector<std::string>& items) {
  std::string list;
  for (const std::string& item : items) list += (list.empty() ? "" : ", ") + item;
  return "[" + list + "]";
}

std::string node_ranges(const ProcessPlan& process, const Environment& environment) {
  std::vector<std::int32_t> ids;
  ids.reserve(process.units.size());
  for (const UnitIndex unit : process.units) ids.push_back(environment.nodes[unit.value].id.value);
  std::ranges::sort(ids);
  std::vector<std::string> ranges;
  std::ranges::transform(ranges_of(ids), std::back_inserter(ranges), &IdRange::text);
  return flow_list(ranges);
}

// A JSON string is a YAML string too.
std::string machine_yaml(const Machine& machine) {
  constexpr std::array launchers{"local", "ssh", "slurm", "command"};
  std::string yaml = fmt::format("launcher: {}", launchers.at(static_cast<std::size_t>(machine.launcher)));
  const auto add_text = [&](std::string_view key, const std::string& text) {
    if (!text.empty()) yaml += fmt::format(", {}: {}", key, json_string(text));
  };
  const auto add_words = [&](std::string_view key, std::vector<std::string> words) {
    for (std::string& word : words) word = json_string(word);
    if (!words.empty()) yaml += fmt::format(", {}: {}", key, flow_list(words));
  };
  add_text("host", machine.host);
  add_text("address", machine.address);
  add_words("command", machine.command);
  add_words("options", machine.options);
  add_text("dvmt", machine.dvmt);
  if (machine.ports.first != 0)
    yaml += fmt::format(", ports: [{}, {}]", machine.ports.first, machine.ports.last);
  if (machine.speed != 1) yaml += fmt::format(", speed: {}", machine.speed);
  return fmt::format("  {}: {{{}}}\n", json_string(machine.name), yaml);
}

}  // namespace

void add_processes(Distribution& distribution, std::size_t count, std::size_t nodes) {
  std::vector<Machine>& machines = distribution.machines;
  count = std::min(count, nodes);
  while (machines.size() > count) {
    machines.erase(std::ranges::min_element(machines.rbegin(), machines.rend(), {}, &Machine::speed).base() -
                   1);
  }
  const std::size_t places = std::max<std::size_t>(machines.size(), 1);
  if (count > places * max_processes_per_machine) {
    throw InputError(fmt::format("a machine takes at most {} processes", max_processes_per_machine));
  }
  distribution.processes.clear();
  for (std::size_t i = 0; i < count; ++i) {
    distribution.processes.push_back({fmt::format("process{}", i + 1), i * places / count});
  }
}

PartitionQuality place_nodes(Distribution& distribution, const Demand& demand) {
  if (distribution.processes.size() > demand.loads.size()) {
    throw InputError(fmt::format("there are {} processes for only {} nodes", distribution.processes.size(),
                                 demand.loads.size()));
  }
  if (!std::ranges::is_sorted(distribution.processes, {}, &ProcessPlan::machine)) {
    std::ranges::sort(distribution.processes, {},
                      [](const ProcessPlan& process) { return std::tie(process.machine, process.name); });
  }
  std::vector<Bin> bins;
  for (ProcessPlan& process : distribution.processes) {
    process.units.clear();
    bins.push_back({process.machine, distribution.speed_of(bins.size())});
  }
  const std::vector<std::size_t> owners = partition(demand, bins);
  for (UnitIndex node; node.value < owners.size(); ++node) {
    distribution.processes[owners[node.value]].units.push_back(node);
  }
  return quality_of(demand, bins, owners);
}

std::string distribution_yaml(const Distribution& distribution, const Environment& environment) {
  const std::vector<Machine>& machines = distribution.machines;
  std::string yaml = machines.empty() ? "dvmt: 1\n" : "dvmt: 1\nmachines:\n";
  for (const Machine& machine : machines) yaml += machine_yaml(machine);
  yaml += "processes:\n";
  for (const ProcessPlan& process : distribution.processes) {
    yaml += fmt::format("  - name: {}\n", json_string(process.name));
    if (!machines.empty())
      yaml += fmt::format("    machine: {}\n", json_string(machines[process.machine].name));
    yaml += fmt::format("    nodes: {}\n", node_ranges(process, environment));
  }
  const SyncSettings& sync = distribution.sync;
  return yaml + fmt::format("sync: {{protocol: {}{}, timeout: {}}}\n", protocol_name(sync.protocol),
                            sync.max_lead ? fmt::format(", max_lead: {}", sync.max_lead->value) : "",
                            sync.timeout_seconds);
}

}  // namespace dvmt
