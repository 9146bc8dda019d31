// The nodes of an environment as a job for the distributor.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "distributor/distribution.hpp"
#include "distributor/job.hpp"
#include "node/partition.hpp"
#include "scenario/load.hpp"
#include "traces/ends.hpp"

namespace dvmt {

/// What every process must know to head its trace.
struct TracePlan {
  TraceDetail detail = TraceDetail::none;
  /// The processes' names. Empty if the run stays in one process, which then writes `whole_file`.
  std::vector<std::string> parts;
  /// Tells these parts from those of another run.
  std::uint64_t run = 0;
  std::filesystem::path whole_file;

  TraceHeader header(const Environment& environment, std::size_t process) const;
};

/// The truth, and its environment, must outlive the share.
/// When it finishes it hands its partition to `keeper`, if there is one, who may put off freeing it.
std::unique_ptr<Share> make_node_share(const Truth& truth, const TracePlan& traces, const ShareOrder& order,
                                       std::unique_ptr<Partition>* keeper = nullptr);

/// Put to any unit, this asks which vehicles the nodes of its share have found: ByteWriter's numbers, with
/// repeats.
inline constexpr std::string_view found_vehicles_question = "found";

/// Job::model and Job::description, from which `node_model` builds shares on a machine that has nothing else.
inline constexpr std::string_view node_model_name = "nodes";
Bytes node_model_description(const Bundle& bundle, const TracePlan& traces);
ShareFactory node_model();

}  // namespace dvmt
