// The folder `checkpoint` of a run. Its file `index` is the run's last checkpoint, and names the other files
// that belong to that. A new checkpoint's files are written beside the old ones. It is *published* by making
// them durable and then replacing the index, so a crash at any moment leaves one checkpoint whole.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "distributor/job.hpp"
#include "experiments/checkpoint/checkpoint.hpp"

namespace dvmt {

inline constexpr std::string_view checkpoint_folder_name = "checkpoint";

/// Its calls throw RunError, naming the file; DecodeError if that is missing, damaged or of another build.
class CheckpointFolder {
 public:
  explicit CheckpointFolder(std::filesystem::path run) : run_(std::move(run)) {}

  const std::filesystem::path& run() const { return run_; }
  std::filesystem::path path() const { return run_ / checkpoint_folder_name; }
  bool has_checkpoint() const;

  /// For OngoingRun::save.
  static std::string states_prefix(const Checkpoint& checkpoint);
  /// A checkpoint may bring new trace files. They are written here, and take their places once it is
  /// published.
  std::filesystem::path draft_of_trace(const Checkpoint& checkpoint, std::size_t trace) const;

  void create() const;
  /// For a collector that stands at the checkpoint's cut: writes its state, and notes how long its other
  /// files are.
  void save_collector(Collector& collector, Checkpoint& checkpoint) const;
  void restore_collector(Collector& collector, const Checkpoint& checkpoint) const;
  void rewind_appended_files(const Checkpoint& checkpoint) const;
  /// It waits for the disk. The run may go on meanwhile, on another thread. It fills in the checksums of the
  /// appended files, and changes nothing else of the checkpoint.
  void publish(Checkpoint& checkpoint) const;
  /// The checkpoint that was published last. It also clears up after any that was cut short.
  Checkpoint load() const;
  /// Reads all of the checkpoint's files in this folder, and compares their checksums.
  void verify(const Checkpoint& checkpoint) const;
  /// With all that is in it.
  void remove() const noexcept;

 private:
  std::vector<std::filesystem::path> appended_files() const;
  void clear_up(const Checkpoint& published) const;

  std::filesystem::path run_;
};

}  // namespace dvmt
