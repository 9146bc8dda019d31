#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>

namespace dvmt {

/// A file that appears whole, on `commit`, or not at all; until then an earlier file of its name is left as
/// it is, and the new one gets its permissions. A device or a pipe is written in place.
class OutputFile {
 public:
  /// Throws InputError if `file` is one of `inputs`, under any name, or is write-protected, or cannot be
  /// made.
  explicit OutputFile(std::filesystem::path file, std::span<const std::filesystem::path> inputs = {});
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  /// These throw RunError, as on a full disk.
  void write(std::string_view bytes);
  void commit();

 private:
  /// Leaves no descriptor, and errno, if it fails.
  void open_draft();
  void flush();

  std::filesystem::path file_;
  /// Both empty if the file is written in place.
  std::filesystem::path target_;
  std::filesystem::path draft_;
  bool nameless_ = false;
  int descriptor_ = -1;
  std::string pending_;
};

/// Returns false, leaving errno, if it could not.
bool try_to_write_all(int descriptor, std::string_view bytes);
/// Writes all the bytes, or throws RunError with the file's name and the cause.
void write_all(int descriptor, std::string_view bytes, const std::filesystem::path& file);

}  // namespace dvmt
