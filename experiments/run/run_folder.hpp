// A run's folder. A hidden file in it lists what the run wrote, so that replacing the run never removes
// anything else; a lock on that file keeps a second run out while this one lasts.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "distributor/process/posix.hpp"
#include "scenario/bundle.hpp"

namespace dvmt {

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

  /// Makes the folder or clears the earlier run away, and writes the bundle. Throws InputError if the folder
  /// cannot be written.
  void open();

  const std::filesystem::path& path() const { return path_; }

 private:
  void lock_list(int flags);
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
