// Decides whether a run that has lost a process tries again, and on what.
#pragma once

#include <optional>
#include <set>
#include <string>

#include "distributor/run.hpp"

namespace dvmt {

class Recovery {
 public:
  static constexpr int most_tries = 3;

  /// The machines have all worked. Until then, one that cannot be started or reached is taken for a mistake
  /// in the distribution, and fails the run.
  void trust_machines() { machines_trusted_ = true; }

  /// The machine to leave out, if any, when the run goes back to its checkpoint at that tick. Throws RunError
  /// if it should not try again.
  std::optional<std::size_t> machine_to_drop(const MemberLost& loss, const Distribution& distribution,
                                             Tick checkpoint);

 private:
  void start_afresh();

  bool machines_trusted_ = false;
  Tick checkpoint_{0};
  /// Since that checkpoint, or since a machine was left out: the tries, and the machines whose buffer process
  /// was lost.
  int tries_ = 0;
  std::set<std::string> suspects_;
};

/// Without the machine and its processes, and with no node placed. If it was the last, the run stays in the
/// calling process.
Distribution without_machine(Distribution distribution, std::size_t machine, std::size_t nodes);

}  // namespace dvmt
