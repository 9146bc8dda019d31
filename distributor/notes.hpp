// What the master and the members of a run say to each other. None of it bears on a result: units' messages
// and the protocols' packets go between the processes themselves.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "base/bytes.hpp"
#include "distributor/job.hpp"
#include "distributor/stats.hpp"

namespace dvmt {
namespace note {

/// Make and commit the executions before the limit, then answer `Paused`.
struct Advance {
  Tick limit;
};
struct Paused {
  /// The process's first execution that is not committed.
  Tick next = never;
  std::uint32_t found = 0;
  bool withheld = false;
};

/// Go no further, and answer `Halted`. It cancels a `Paused` that is still owed.
struct Halt {
  bool for_a_cut = false;
};
struct Halted {
  Tick global_time;
  Tick executed_before;
};

struct Inspect {
  UnitIndex unit;
  std::string question;
};
struct Answer {
  std::string text;
  /// The text is that of an InputError.
  bool refused = false;
};

struct Harvest {
  Tick committed_before;
  Bytes bytes;
};
/// The collector has taken `harvests_per_receipt` more of the process's harvests. A process waits while
/// `most_untaken_harvests` have no receipt. That holds global time, and so all the others, back.
struct Receipt {};
inline constexpr std::uint64_t harvests_per_receipt = 4;
inline constexpr std::uint64_t most_untaken_harvests = 16;

/// At a cut: harvest, save the units, and answer `Saved`. A process that does not share the master's files
/// sends the states to the master, which writes them.
struct Save {
  std::string file;
};
struct States {
  Bytes bytes;
};
struct Saved {
  std::vector<StateFile::Entry> entries;
  /// From the first process only, as all know the same.
  std::vector<Find> finds;
  Bytes trace_mark;
  ProcessStats stats;
};
/// From a process that is starting. The master answers with the `States` of some of its units, from this one
/// on, each after its length.
struct WantStates {
  UnitIndex first;
};

/// Answer with `Loads`, and go on.
struct WantLoads {};
struct Loads {
  /// For each of the process's units, since it was last asked.
  std::vector<std::uint32_t> executions;
};

struct Finish {
  Ending ending;
  /// Whether the process should exit after its `Result`.
  bool leave = false;
};
struct Result {
  Bytes bytes;
  ProcessStats stats;
};

/// To a buffer process.
struct Quit {};

struct LogText {
  std::string text;
};
struct TraceText {
  std::string text;
};

struct Status {
  enum class State : std::uint8_t { starting, running, blocked, paused, finishing };
  State state = State::starting;
  Tick global_time;
  Tick next;
  /// Whom it is blocked on.
  ProcessIndex awaited = 0;
  std::uint64_t executions = 0;
};

/// Ends the run. The text follows the member's title.
struct Failure {
  /// `silence` is the member's own, and `hears_nothing` that of a party that it talks to.
  enum class Kind : std::uint8_t { error, ended, silence, hears_nothing, told_to_end };
  Kind kind = Kind::error;
  std::string text;
  /// For `hears_nothing`: that party's place in the contact list.
  std::size_t party = 0;
};
/// Of a member that was sent SIGTERM. It is no failure if the master was interrupted too.
inline Failure told_to_end() {
  return {Failure::Kind::told_to_end, "was told to end by signal 15 (Terminated)"};
}

}  // namespace note

struct Note {
  /// Who says it to the master, or is told it by the master.
  std::uint32_t member = 0;
  std::variant<note::Advance, note::Paused, note::Halt, note::Halted, note::Inspect, note::Answer,
               note::Finish, note::Result, note::Quit, note::LogText, note::TraceText, note::Status,
               note::Failure, note::Harvest, note::Receipt, note::Save, note::States, note::Saved,
               note::WantStates, note::WantLoads, note::Loads>
      body;
};

Bytes encode(const Note& note);
/// Throws DecodeError.
Note decode_note(std::string_view bytes);

/// A line of a log, stamped with the seconds since the run began.
note::LogText log_line(double seconds, std::string_view text);

}  // namespace dvmt
