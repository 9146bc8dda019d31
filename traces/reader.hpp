#pragma once

#include <compare>
#include <optional>
#include <string>
#include <string_view>

#include "traces/ends.hpp"
#include "traces/json_line.hpp"
#include "traces/line_reader.hpp"

namespace dvmt {

/// Names a node execution, and orders them as a trace does.
struct ExecutionKey {
  Tick time;
  NodeId node;
  friend auto operator<=>(const ExecutionKey&, const ExecutionKey&) = default;
};

/// How every event line begins, as dvmt writes it: `{"time":T,"node":N,"event":"NAME"`.
struct EventOpening {
  ExecutionKey key;
  /// Where NAME begins.
  std::size_t size = 0;
};
std::optional<EventOpening> read_opening(std::string_view line);

/// Streams a trace's events. A trace that was saved again, with a byte-order mark, CRLF, blank lines or
/// spaces in its JSON, reads as the original. Any call throws InputError, with file and line, if the trace is
/// cut, damaged or of a newer format.
class TraceReader {
 public:
  explicit TraceReader(const std::filesystem::path& file, std::size_t buffer = LineReader::usual_buffer);

  const TraceHeader& header() const { return header_; }

  /// Moves to the next event, reading no more of its line than the opening. False at the end line.
  bool next();
  bool ended() const { return end_.has_value(); }

  /// Of the current event.
  ExecutionKey key() const { return key_; }
  std::string_view event() const;
  std::string_view line() const { return line_; }
  std::uint64_t line_hash() const { return line_hash_; }
  /// Parses the whole line.
  const JsonLine& fields();

  const TraceEnd& end() const { return end_->end; }
  /// If the events read so far are well formed but not as they were written, a message that says so.
  const std::optional<std::string>& alteration() const { return alteration_; }

  const std::filesystem::path& file() const { return lines_.file(); }
  /// "file:line".
  std::string place() const;

 private:
  bool next_line();
  bool take_opening();
  bool take_unusual_line();
  void take_end(EndLine end);
  [[noreturn]] void fail(std::string_view cause) const;

  LineReader lines_;
  JsonLine json_;
  TraceHeader header_;
  std::string_view line_;
  std::uint64_t line_hash_ = 0;
  /// Holds the line if it had to be made compact.
  std::string compacted_;
  /// The current line up to its event's name. The other lines of an execution start with the same bytes.
  std::string opening_;
  ExecutionKey key_;
  TraceSeal seal_;
  std::optional<EndLine> end_;
  std::optional<std::string> alteration_;
};

}  // namespace dvmt
