// How a buffer process is started. Until ZeroMQ is up, the launcher's standard streams are the only way to
// it.
//
//   buffer, a line:   dvmt-buffer build NAME
//   master, records:  its own build's name, the BufferSetup, the Job
//   buffer, a line:   dvmt-buffer listening PORT KEY ADDRESS...   or      dvmt-buffer failed CAUSE
//   master, a record: the ContactList
//
// A large job or a queued machine can make this take any time, so only silence ends it: while records come in
// the buffer repeats the line `dvmt-buffer receiving`, and until the contact list the master sends empty
// records. If a worker fails in that wait, the buffer says `dvmt-buffer lost TITLE CAUSE` and ends.
//
// The first line and the first record must stay as they are in every release. The buffer speaks in lines
// because a login shell may print its own, and srun forwards nothing else promptly. Only public keys pass
// either way.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "distributor/job.hpp"
#include "distributor/layout.hpp"
#include "distributor/process/run_files.hpp"

namespace dvmt {

inline constexpr std::string_view says_build = "dvmt-buffer build ";
inline constexpr std::string_view says_receiving = "dvmt-buffer receiving";
inline constexpr std::string_view says_listening = "dvmt-buffer listening ";
inline constexpr std::string_view says_failed = "dvmt-buffer failed ";
/// Of a worker that has died, and of one that has reported an error.
inline constexpr std::string_view says_lost = "dvmt-buffer lost ";
inline constexpr std::string_view says_error = "dvmt-buffer error ";
/// How a buffer process begins its cause for ending, if that is the master's silence.
inline constexpr std::string_view master_is_silent = "has heard nothing from the master";

/// The version and a hash of the sources. The compiler is no part of it, as it changes no result.
std::string_view build_name();

/// A reset can cut a launcher's connection and leave the run unharmed. So its end counts as that of the
/// process behind it only if ZeroMQ's connection is down too, and has been silent for this long.
inline constexpr double grace_seconds = 3;

/// How often each side shows during the start-up that it is still there.
inline constexpr double reminder_seconds = 1;
/// How long it may be silent then. It is more than the timeout, so that ssh gets to report its own.
constexpr double start_up_timeout(double timeout_seconds) {
  return timeout_seconds + 5;
}

struct BufferSetup {
  std::size_t machine = 0;
  Layout layout;
  TraceFiles traces;
  PortRange ports;
  Launcher launcher = Launcher::local;
  /// From `known_addresses` and `needs_own_address`.
  std::vector<std::string> addresses;
  bool add_own_address = false;
  bool log_messages = false;
  /// The run's clock.
  double elapsed = 0;
};

struct Contact {
  std::string key;
  /// Names or numbers, to be tried in turn.
  std::vector<std::string> addresses;
  std::uint16_t port = 0;
  /// Other hosts cannot reach it, so it makes the connections to them.
  bool loopback_only = false;
};

/// For the error about a silent machine: where it was looked for, and what to do if it was never reached.
std::string whereabouts(const Contact& contact, bool ever_heard);

/// The machines, and then the master.
using ContactList = std::vector<Contact>;

/// Without the factory and the collector.
Bytes encode(const Job& job);
Bytes encode(const BufferSetup& setup);
Bytes encode(const ContactList& contacts);
/// They throw DecodeError.
Job decode_job(std::string_view bytes);
BufferSetup decode_setup(std::string_view bytes);
ContactList decode_contacts(std::string_view bytes);

}  // namespace dvmt
