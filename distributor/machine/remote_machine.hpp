#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "distributor/clock.hpp"
#include "distributor/machine/launcher.hpp"
#include "distributor/machine/setup.hpp"

namespace dvmt {

/// A machine as the master knows it through its launcher: the master's side of the start-up in setup.hpp.
class RemoteMachine {
 public:
  RemoteMachine(const Machine& machine, const Job& job, double timeout_seconds)
      : machine_(machine), launch_(machine, job, timeout_seconds) {}

  /// Takes in what the launcher has printed. Throws RunError if the machine has another build, or has lost a
  /// worker.
  void listen();

  const Machine& machine() const { return machine_; }
  Launch& launch() { return launch_; }
  /// Whether its buffer process has named its build, and then where it listens.
  bool answered() const { return answered_; }
  const std::optional<Contact>& contact() const { return contact_; }
  /// Seconds since the launch, or since its buffer process last spoke through the launcher.
  double silence() const { return silence_.now(); }

  /// Whether the launcher has ended in a way that leaves the buffer process's fate open.
  bool lost_connection();
  /// Once the launcher is over: words to follow the buffer process's title.
  std::string cause_of_end();
  /// Whether a buffer process that has ended had started, and gave no cause.
  bool was_killed() const { return answered_ && stated_cause_.empty(); }
  /// Whether it ended because it heard nothing from the master. Its note of that may have been held up.
  bool gave_up() const { return stated_cause_.starts_with(master_is_silent); }
  /// The latest lines of the launcher's own, after a colon.
  std::string quoted_output() const;
  /// Those of them that were not taken before.
  std::vector<std::string> take_output();

 private:
  const Machine& machine_;
  Launch launch_;
  WatchClock silence_;
  bool answered_ = false;
  std::optional<Contact> contact_;
  /// The cause that the buffer process gave for ending.
  std::string stated_cause_;
  std::deque<std::string> output_;
  std::size_t untaken_ = 0;
};

}  // namespace dvmt
