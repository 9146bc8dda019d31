// A run's folder. A hidden file in it lists what the run wrote, so that replacing the run never removes
// anything else; a lock on that file keeps a second run out while this one lasts.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "distributor/process/posix.hpp"
#include "scenario/bundle.hpp"

namespace dvmt {

inline constexpr std::string_view processes_folder_name = "processes";

struct FolderRequest {
  /// None: a new one under runs/.
  std::optional<std::filesystem::path> place;
  /// Whether to replace an earlier run there.
  bool force = false;
  /// A database that the run is also added to. It is never removed, even if it is the folder's own.
  std::optional<std::filesystem::path> database;
};

class RunFolder {
 public:
  /// Changes nothing yet. `files` are what the run will write besides the bundle, relative to the folder.
  /// Throws InputError if that would harm anything.
  RunFolder(FolderRequest request, std::string run_name, const Bundle& bundle,
            std::vector<std::string> files);

  /// The folder of an earlier run, which is to go on. It is open at once. Throws InputError if it is no
  /// run's, or is in use.
  explicit RunFolder(std::filesystem::path path);

  /// Makes the folder or clears the earlier run away, and writes the bundle. Throws InputError if the folder
  /// cannot be written.
  void open();

  /// Makes ready for more files, once it is open. Throws InputError if something else has one of their names.
  void add_files(const std::vector<std::string>& files);
  /// Waits until the environment and its inputs are on the disk.
  void make_inputs_durable() const;
  /// The same for the files that the run has written.
  void make_outputs_durable() const;

  const std::filesystem::path& path() const { return path_; }
  /// All that the run has written or may write.
  const std::vector<std::string>& files() const { return files_; }

 private:
  void lock_list(int flags, double patience_seconds = 0);
  std::vector<std::string> read_list() const;
  void add_to_list(const std::vector<std::string>& files);
  void read_earlier_run();
  void check_free(const std::string& name) const;
  bool is_shared_database(const std::string& name) const;

  FolderRequest request_;
  std::string run_name_;
  std::filesystem::path path_;
  /// Without the input files that are there already.
  Bundle bundle_;
  std::vector<std::string> files_;
  std::vector<std::string> earlier_files_;
  Descriptor list_;
};

}  // namespace dvmt
