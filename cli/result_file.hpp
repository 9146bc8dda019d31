// Where a command's -o goes. A result may replace an earlier one, but not what results are made from.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>

#include "base/output_file.hpp"

namespace dvmt {

class Store;

enum class Writing : std::uint8_t { trace, other };

/// Throws InputError if the file holds a database, an environment, a sweep or, unless one is being written, a
/// trace. It goes by what the file holds, whatever its name.
void refuse_to_replace_source(const std::filesystem::path& file, Writing writing);

/// Throws InputError if the file is one that a run of the store read, such as its recording.
void refuse_to_replace_input(const std::filesystem::path& file, const Store& store);

class ResultFile : public OutputFile {
 public:
  ResultFile(const std::filesystem::path& file, std::span<const std::filesystem::path> inputs)
      : OutputFile(file, inputs) {
    refuse_to_replace_source(file, Writing::other);
  }
};

}  // namespace dvmt
