#pragma once

#include <filesystem>

#include "base/error.hpp"
#include "cli/command.hpp"

namespace dvmt {

/// For a file that the user may have edited since a command wrote it.
inline void refuse_unless_forced(const std::filesystem::path& file, const Arguments& arguments) {
  std::error_code missing;
  if (!is_regular_file(file, missing) || arguments.has("--force")) return;
  throw InputError(file.string() + " exists; choose another name, or replace it with --force");
}

}  // namespace dvmt
