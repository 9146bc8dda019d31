// All that a run needs to go on from a cut. It is a run's scratch state, which only the build that wrote it
// reads, and so no stored format.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "distributor/cut.hpp"
#include "distributor/distribution.hpp"
#include "distributor/stats.hpp"
#include "traces/detail.hpp"

namespace dvmt {

struct CheckpointPlan {
  /// From the end of one checkpoint to the start of the next.
  double seconds = 0;
  bool rebalance = false;
  /// Whether the machines are the hosts of a Slurm allocation, which a later job does not share.
  bool on_slurm_hosts = false;
};

/// What the user asked of the run, and need not ask again.
struct RunChoices {
  TraceDetail trace = TraceDetail::none;
  bool compress_traces = false;
  bool log_messages = false;
  /// An absolute path.
  std::optional<std::string> database;
  CheckpointPlan plan;
};

/// A file of the collector's in the checkpoint's folder.
struct CheckedFile {
  struct Piece {
    std::uint64_t size = 0;
    std::uint64_t checksum = 0;
  };

  std::string name;
  /// At the cut.
  std::uint64_t size = 0;
  /// They add up to that once the checkpoint is published.
  std::vector<Piece> pieces;
};

struct Checkpoint {
  /// Each of a run's checkpoints has a higher one. It is in the names of its files.
  std::uint64_t number = 0;
  /// Of the environment.
  std::string fingerprint;
  RunChoices choices;
  /// Where the run was, with every node placed.
  Distribution distribution;

  Cut cut;
  /// From Collector::save.
  CheckedFile collector;
  /// Those that the collector keeps from one checkpoint to the next, and only adds to.
  std::vector<CheckedFile> appended_files;
  /// Relative to the run's folder: one for each of the cut's trace marks, or none without a trace.
  std::vector<std::string> trace_files;

  /// What the run has cost so far.
  double setup_seconds = 0;
  double wall_seconds = 0;
  std::vector<ProcessStats> processes;
};

/// It starts with the build's name, and ends with a checksum.
Bytes encode(const Checkpoint& checkpoint);
/// Throws DecodeError, whose text follows the name of the file, if it is damaged or of another build.
Checkpoint decode_checkpoint(std::string_view bytes);

}  // namespace dvmt
