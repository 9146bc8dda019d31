// The nodes of one process, with what they share.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "evaluation/findings.hpp"
#include "scheduler/unit.hpp"
#include "traces/detail.hpp"
#include "world/truth.hpp"

namespace dvmt {

/// Loads the plug-ins and checks the names of knowledge sources, policies and strategies. Throws InputError.
void check_names(const Environment& environment);

/// Throws InputError, with advice, if a strategy of the environment cannot be saved in a checkpoint.
void check_can_be_saved(const Environment& environment);

/// The least that a send costs, before a node's speed is allowed for.
Tick least_send_cost(const Environment& environment);

/// Takes the JSON lines of one committed execution, in the order of the trace.
using TraceSink = std::function<void(std::string_view lines)>;

class Partition {
 public:
  /// The truth, and its environment, must outlive the partition.
  Partition(const Truth& truth, std::span<const UnitIndex> nodes, TraceDetail detail, TraceSink sink);
  ~Partition();

  /// One of this partition's nodes. It calls Outbox::found only if the run stops on a solution.
  Unit& unit(UnitIndex node);

  /// For an Evaluator: the results of the steps that have come by that tick, or nothing if there is no new
  /// one. All the executions before it must be committed. The nodes and the world then free what is past.
  Bytes harvest(Tick committed_before);
  /// All the other committed results. To be taken once.
  Bytes report();

  /// The vehicles that committed executions have found since the partition was made, perhaps with repeats.
  std::vector<VehicleIndex> found() const;

  /// Describes a node as it stands, for people, and changes nothing. The topic is "clocks", "queues",
  /// "strategy", "goals" or "hypotheses"; the last two may have a level after a space. Throws InputError for
  /// any other.
  std::string inspect(UnitIndex node, std::string_view topic) const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace dvmt
