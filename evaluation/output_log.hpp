// Bytes that are only ever added to, and can be read back. Once it has a folder, all but the latest go to a
// file there.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

#include "base/bytes.hpp"

namespace dvmt {

struct OutputPlace {
  /// Empty for the system's folder of temporary files.
  std::filesystem::path folder;
  /// Whether the file outlasts the program, for a checkpoint to refer to. Otherwise it has no name.
  bool lasts = false;
};

/// Its calls throw RunError, as on a full disk.
class OutputLog {
 public:
  OutputLog() = default;
  OutputLog(const OutputLog&) = delete;
  OutputLog& operator=(const OutputLog&) = delete;
  ~OutputLog();

  /// To be called before anything is added. The file is made only when it is needed.
  void keep_in(const OutputPlace& place);

  std::uint64_t size() const { return written_ + latest_.size(); }
  void append(std::string_view bytes);
  void read(std::uint64_t from, std::size_t count, Bytes& bytes) const;

  /// Waits until a file that lasts has all on the disk.
  void make_durable();
  /// Goes back to a size that was made durable, perhaps by an earlier command.
  void go_back_to(std::uint64_t size);

 private:
  void open();
  void flush();
  [[noreturn]] void fail(std::string_view action) const;

  /// Empty while all stays in memory.
  std::filesystem::path file_;
  bool lasts_ = false;
  int descriptor_ = -1;
  std::uint64_t written_ = 0;
  Bytes latest_;
};

}  // namespace dvmt
