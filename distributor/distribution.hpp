// Where a run's units run: plain values, as a distribution file gives them. None of it can change a result.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/types.hpp"
#include "scheduler/graph.hpp"

namespace dvmt {

enum class Launcher : std::uint8_t { local, ssh, slurm, command };

/// Both ends included. From 0 to 0, the system picks a port.
struct PortRange {
  std::uint16_t first = 0;
  std::uint16_t last = 0;
};

struct Machine {
  std::string name;
  Launcher launcher = Launcher::local;
  /// What ssh or srun is told to reach. Slurm picks a node if it is empty.
  std::string host;
  /// Where the other machines reach this one, if not at `host`.
  std::string address;
  /// For Launcher::command, the words before `dvmt`.
  std::vector<std::string> command;
  /// Further arguments of ssh or srun.
  std::vector<std::string> options;
  /// The program's path there. By default the master's own path, and with ssh then `dvmt` on the PATH.
  std::string dvmt;
  /// Where its buffer process may listen.
  PortRange ports;
  /// Relative to the other machines. Only placement reads it.
  double speed = 1;
};

struct ProcessPlan {
  /// It names files: see `is_plain_name`.
  std::string name;
  /// An index into Distribution::machines, or 0 if there are none.
  std::size_t machine = 0;
  /// In any order; may be empty. Every unit is in exactly one process.
  std::vector<UnitIndex> units;
};

struct SyncSettings {
  SyncProtocol protocol = SyncProtocol::updates;
  /// How far past global time a unit may run. By default a multiple of the largest delay.
  std::optional<Tick> max_lead;
  /// How long a process or machine may be silent before the run fails.
  double timeout_seconds = 30;
};

inline constexpr std::size_t max_processes_per_machine = 256;

struct Distribution {
  /// With none, all processes share this machine and there is no buffer process.
  std::vector<Machine> machines;
  /// With none, or with one and no machines, the run stays inside the calling process.
  std::vector<ProcessPlan> processes;
  SyncSettings sync;

  double speed_of(std::size_t process) const {
    return machines.empty() ? 1 : machines[processes[process].machine].speed;
  }
  bool in_process() const { return processes.empty() || (processes.size() == 1 && machines.empty()); }
};

/// Whether a process or machine may be called so: 1 to 64 letters, digits, '_', '-' and '.', starting with
/// neither of the last two nor with "buffer-", which names buffer processes.
bool is_plain_name(const std::string& name);

/// One machine for each host of the Slurm allocation that this process is in. Throws InputError outside one.
std::vector<Machine> slurm_machines();

}  // namespace dvmt
