#pragma once

#include <string>
#include <string_view>

#include "distributor/layout.hpp"
#include "distributor/process/posix.hpp"

namespace dvmt {

/// What the processes of one machine do with their traces.
struct TraceFiles {
  bool wanted = false;
  /// The run's folder, if they share the master's files. Otherwise they send their traces to the master.
  std::string folder;
  bool compressed = false;
};

/// Appends to the members' logs and traces in the run's folder; with no folder, nothing. It does not buffer,
/// so that a log is up to date when a process dies, and keeps no file open, as there may be thousands.
class RunFiles {
 public:
  RunFiles(const Layout& layout, std::string folder, bool compressed_traces)
      : layout_(layout), folder_(std::move(folder)), compressed_traces_(compressed_traces) {}

  void log(std::uint32_t member, std::string_view text) const {
    append(layout_.name_of(member) + ".log", text);
  }
  /// Takes the bytes as they are to be stored: whole frames, if traces are compressed.
  void trace(ProcessIndex process, std::string_view bytes) const;

 private:
  void append(const std::string& name, std::string_view text) const;

  const Layout& layout_;
  std::string folder_;
  bool compressed_traces_;
};

}  // namespace dvmt
