// Writing a trace takes two steps, since a process finishes its events before anyone knows the outcome:
// the process writes and closes, and whoever concludes the run then calls `end_trace` on the file.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

#include "base/bytes.hpp"
#include "traces/ends.hpp"

namespace dvmt {

/// A place in a trace that is being written, from which writing can go on later. Nothing that is done to the
/// trace afterwards changes the file's first `size` bytes.
struct TraceMark {
  std::uintmax_t size = 0;
  /// The lines that come next. Writing them sooner would change the frames of a compressed trace.
  std::string held;
  /// Of those too.
  TraceSeal seal;
};

Bytes encode(const TraceMark& mark);
/// Throws DecodeError.
TraceMark decode_trace_mark(std::string_view bytes);

/// The trace is compressed if the file's name ends in ".zst". Every call throws RunError, with the file and
/// the cause, if the file cannot be written.
class TraceWriter {
 public:
  /// Creates or empties the file and writes the header to it at once.
  TraceWriter(const std::filesystem::path& file, const TraceHeader& header);
  /// Goes on from the mark, and drops whatever the file has after it.
  TraceWriter(const std::filesystem::path& file, const TraceMark& mark);
  /// Without `close`, writes what it can of the lines that it holds.
  ~TraceWriter();

  /// Takes one or more whole lines, in the order of the trace.
  void write(std::string_view lines);
  /// Writes the lines that it holds.
  void flush();
  TraceMark mark() const;
  /// With an outcome, the trace needs no `end_trace`.
  void close(const TraceEnd& end = {});

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Gives a trace its end line. If the writer never closed it, the last tick's lines, which may be
/// incomplete, are removed and `until` is lowered to match. Throws RunError.
void end_trace(const std::filesystem::path& file, const TraceEnd& end);

}  // namespace dvmt
