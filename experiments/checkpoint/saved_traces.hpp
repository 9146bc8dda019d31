// A checkpoint holds no trace, only a mark in each of the run's trace files. These functions throw RunError,
// or InputError or DecodeError for a file that is damaged.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "experiments/checkpoint/checkpoint_folder.hpp"
#include "traces/ends.hpp"

namespace dvmt {

/// At a cut, once all that the processes wrote is in the files: adds the files' sizes to their marks.
void complete_trace_marks(const CheckpointFolder& folder, Checkpoint& checkpoint);

/// Drops what was written after the cut, so that processes can add to the files again.
void rewind_traces(const CheckpointFolder& folder, const Checkpoint& checkpoint);

/// Makes each file a whole trace that ends at the cut, and returns them. They can still be rewound.
std::vector<std::filesystem::path> end_traces_at_cut(const CheckpointFolder& folder,
                                                     const Checkpoint& checkpoint,
                                                     const std::string& outcome);

/// Reads the files up to the cut, and compares their checksums.
void verify_traces(const CheckpointFolder& folder, const Checkpoint& checkpoint);

/// For a run that goes on in other processes: the same cut as a new checkpoint, yet to be published, with
/// these trace files. The first starts with all the events so far.
Checkpoint with_trace_files(const CheckpointFolder& folder, const Checkpoint& checkpoint,
                            std::vector<std::string> files, std::span<const TraceHeader> headers);

}  // namespace dvmt
