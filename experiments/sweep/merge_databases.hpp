#pragma once

#include <cstddef>
#include <filesystem>
#include <span>

namespace dvmt {

struct MergeTally {
  std::size_t added = 0;
  /// Left out, since the target has the same run.
  std::size_t repeated = 0;
};

/// Adds the runs of the sources to the target, all or none, under new ids. A run that ended replaces a failed
/// attempt at it. Throws InputError for a source that is no database of runs, and if two copies of a run
/// differ.
MergeTally merge_databases(std::span<const std::filesystem::path> sources,
                           const std::filesystem::path& target);

}  // namespace dvmt
