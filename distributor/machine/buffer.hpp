#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "distributor/machine/gateway.hpp"
#include "distributor/machine/setup.hpp"
#include "distributor/process/host.hpp"
#include "distributor/process/mailbox.hpp"

namespace dvmt {

/// A machine's buffer process at work (§2). It stores and forwards between its workers' mailboxes and the
/// other machines, and between its workers and the master.
///
/// When a queue is full it stops taking from that queue's source, and from nothing else. Every such chain
/// ends at a worker's mailbox or at the master, and those always drain; so back-pressure cannot deadlock.
class Buffer {
 public:
  /// `launcher_stream` is its standard input, which comes from the master.
  Buffer(const BufferSetup& setup, const ContactList& contacts, RunClock clock, Host& host, Gateway& gateway,
         int launcher_stream);

  /// First passes on what its workers have said so far. Returns when told to quit; throws RunError if the
  /// master is lost.
  void serve(const std::vector<Note>& early_notes);

 private:
  /// What the log has said of another party.
  struct Logged {
    bool connected = false;
    std::uint64_t rewinds = 0;
    bool silence = false;
  };

  void wait(bool forwarding);
  void forward_out(const AddressedPacket& addressed);
  void forward_in(const AddressedPacket& addressed);
  bool obey_master();
  void watch_signals();
  void watch_parties();
  void report_silence(std::size_t party, std::string_view name);
  void log_packet(std::string_view way, const AddressedPacket& addressed);
  void log(std::string_view text) { tell({member_, log_line(clock_.now(), text)}); }
  void tell(const Note& note) { gateway_.channel(master_).outgoing().push(encode(note)); }

  const BufferSetup& setup_;
  const Layout& layout_;
  const ContactList& contacts_;
  RunClock clock_;
  Host& host_;
  Gateway& gateway_;
  int launcher_stream_;
  Mailbox mailbox_;
  std::uint32_t member_;
  std::size_t master_;
  /// The other machines that have processes.
  std::vector<std::size_t> peers_;
  std::vector<Logged> logged_;
  std::uint64_t refusals_logged_ = 0;
  double next_look_at_signals_ = 0;
};

}  // namespace dvmt
