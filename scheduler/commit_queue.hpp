#pragma once

#include <span>
#include <vector>

#include "base/types.hpp"

namespace dvmt {

/// Executions that are made but not final. They go in as the engine finds it fastest to make them, and come
/// out in the order of (time, unit), on which every trace depends.
class CommitQueue {
 public:
  struct Execution {
    Tick time;
    UnitIndex unit;
    friend auto operator<=>(const Execution&, const Execution&) = default;
  };

  void add(Execution execution) { open_.push_back(execution); }
  /// Ends a batch of executions that lie close in time.
  void seal();

  /// Of the sealed executions.
  Tick earliest() const { return batches_.empty() ? never : batches_.front().earliest; }
  /// Removes the sealed executions before a tick. The result lasts until the next call.
  std::span<const Execution> take_before(Tick tick);

 private:
  struct Batch {
    Tick earliest;
    std::vector<Execution> executions;
    /// Puts the earliest on top of a heap.
    bool operator<(const Batch& other) const { return earliest > other.earliest; }
  };

  void keep(std::vector<Execution> executions);
  void sort_due(Tick first);

  std::vector<Execution> open_;
  std::vector<Batch> batches_;
  std::vector<Execution> due_;
  std::vector<Execution> scratch_;
};

}  // namespace dvmt
