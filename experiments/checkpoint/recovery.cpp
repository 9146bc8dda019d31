#include "experiments/checkpoint/recovery.hpp"

#include <fmt/format.h>

#include <utility>

#include "experiments/placement/plan.hpp"

namespace dvmt {

std::optional<std::size_t> Recovery::machine_to_drop(const MemberLost& loss, const Distribution& distribution,
                                                     Tick checkpoint) {
  if (std::exchange(checkpoint_, checkpoint) != checkpoint) start_afresh();
  if (loss.kind == MemberLost::Kind::machine ||
      (loss.kind == MemberLost::Kind::buffer &&
       !suspects_.insert(distribution.machines.at(loss.machine).name).second)) {
    if (!machines_trusted_) throw RunError(loss.what());
    start_afresh();
    return loss.machine;
  }

  if (++tries_ > most_tries) {
    throw RunError(fmt::format("{}\nIt gives up, having gone back to the same checkpoint {} times.",
                               loss.what(), most_tries));
  }
  return std::nullopt;
}

void Recovery::start_afresh() {
  tries_ = 0;
  suspects_.clear();
}

Distribution without_machine(Distribution distribution, std::size_t machine, std::size_t nodes) {
  distribution.machines.erase(distribution.machines.begin() + static_cast<std::ptrdiff_t>(machine));
  std::vector<ProcessPlan>& processes = distribution.processes;
  std::erase_if(processes, [&](const ProcessPlan& process) { return process.machine == machine; });
  if (processes.size() > nodes) processes.resize(nodes);
  for (ProcessPlan& process : processes) {
    if (process.machine > machine) --process.machine;
    process.units.clear();
  }
  if (processes.empty()) add_processes(distribution, distribution.machines.size(), nodes);
  return distribution;
}

}  // namespace dvmt
