// Writes and reads the units' states of a cut.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>
#include <vector>

#include "distributor/cut.hpp"
#include "distributor/process/posix.hpp"

namespace dvmt {

/// Every call throws RunError, as on a full disk. It does not wait for the disk.
class StateWriter {
 public:
  /// Creates or empties the file.
  explicit StateWriter(std::filesystem::path file);

  void write(std::string_view states);
  void close();

 private:
  std::filesystem::path file_;
  Descriptor descriptor_;
};

class StateReader {
 public:
  /// The cut must outlive this.
  explicit StateReader(const Cut& cut);

  /// The result lasts until the next call. Throws DecodeError, naming the file, unless it is as it was
  /// written.
  std::string_view state_of(UnitIndex unit);
  /// Reads every state, and so throws in the same way.
  void check_all();

 private:
  struct Location {
    const StateFile* file = nullptr;
    const StateFile::Entry* entry = nullptr;
    std::uint64_t offset = 0;
  };

  const Cut& cut_;
  /// By unit.
  std::vector<Location> locations_;
  const StateFile* open_file_ = nullptr;
  Descriptor descriptor_;
  Bytes state_;
};

}  // namespace dvmt
