#include "distributor/machine/buffer.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "scheduler/packets.hpp"

namespace dvmt {

Buffer::Buffer(const BufferSetup& setup, const ContactList& contacts, RunClock clock, Host& host,
               Gateway& gateway, int launcher_stream)
    : setup_(setup),
      layout_(setup.layout),
      contacts_(contacts),
      clock_(clock),
      host_(host),
      gateway_(gateway),
      launcher_stream_(launcher_stream),
      mailbox_(host.segment(), host.processes().size()),
      member_(layout_.buffer_of(setup.machine)),
      master_(layout_.machines.size()),
      logged_(contacts.size()) {
  for (std::size_t machine = 0; machine < master_; ++machine) {
    if (machine != setup.machine && !layout_.processes_on(machine).empty()) peers_.push_back(machine);
  }
}

void Buffer::serve(const std::vector<Note>& early_notes) {
  log(fmt::format("{}, host {}, pid {}", layout_.title_of(member_), host_name(), getpid()));
  log(fmt::format("listening on {}, port {}",
                  contacts_[setup_.machine].loopback_only ? "loopback" : "all interfaces",
                  contacts_[setup_.machine].port));
  for (const Note& note : early_notes) tell(note);
  const std::function forward = [&](const AddressedPacket& addressed) { forward_out(addressed); };
  const auto congested = [&](std::size_t party) { return gateway_.channel(party).congested(); };
  while (obey_master()) {
    for (const std::size_t peer : peers_) {
      while (const auto record = gateway_.channel(peer).incoming().pop())
        forward_in(AddressedPacket::decode(*record));
    }
    mailbox_.flush();
    const bool log_is_full = setup_.log_messages && congested(master_);
    for (const std::size_t peer : peers_) gateway_.channel(peer).hold(mailbox_.congested() || log_is_full);
    const bool forwarding = !log_is_full && std::none_of(peers_.begin(), peers_.end(), congested);
    if (forwarding) mailbox_.receive(forward);
    watch_signals();
    watch_parties();
    wait(forwarding);
  }
}

void Buffer::wait(bool forwarding) {
  std::vector<pollfd> descriptors;
  host_.add_descriptors(descriptors, !gateway_.channel(master_).congested());
  descriptors.push_back({launcher_stream_, POLLIN, 0});
  descriptors.push_back({mailbox_.wake_event(), POLLIN, 0});
  gateway_.exchange(descriptors, mailbox_.begin_sleep(forwarding) ? layout_.heartbeat_seconds() / 2 : 0);
  mailbox_.end_sleep(descriptors.back().revents != 0);
  // The master says nothing more there, so this is the stream's end.
  if (descriptors[descriptors.size() - 2].revents != 0) launcher_stream_ = -1;

  std::vector<Note> notes;
  host_.collect(descriptors, notes);
  for (const Note& note : notes) tell(note);
}

void Buffer::forward_out(const AddressedPacket& addressed) {
  log_packet("out", addressed);
  addressed.push_onto(gateway_.channel(layout_.processes.at(addressed.to).machine).outgoing());
}

void Buffer::forward_in(const AddressedPacket& addressed) {
  log_packet("in ", addressed);
  const std::vector<ProcessIndex>& processes = host_.processes();
  for (std::size_t slot = 0; slot < processes.size(); ++slot) {
    if (addressed.to == processes[slot]) mailbox_.send(slot, addressed);
  }
}

bool Buffer::obey_master() {
  while (const auto record = gateway_.channel(master_).incoming().pop()) {
    const Note note = decode_note(*record);
    if (std::holds_alternative<note::Quit>(note.body)) return false;
    host_.post(note);
  }
  return true;
}

void Buffer::watch_signals() {
  if (clock_.now() < next_look_at_signals_) return;
  next_look_at_signals_ = clock_.now() + layout_.heartbeat_seconds();
  if (termination_is_pending()) tell({member_, note::told_to_end()});
}

void Buffer::watch_parties() {
  const double silence = gateway_.silence(master_);
  const bool master_gone = launcher_stream_ < 0 && !gateway_.connected(master_) && silence > grace_seconds;
  // The way back may still be open, so the master is told before this gives up.
  if (silence > layout_.timeout_seconds) report_silence(master_, "the master");
  if (master_gone || silence > layout_.timeout_seconds + 0.5) {
    throw RunError(fmt::format("{} for {:.0f} s", master_is_silent, silence));
  }
  for (const std::size_t peer : peers_) {
    const std::string& name = layout_.machines[peer];
    Logged& logged = logged_[peer];
    if (logged.connected != gateway_.connected(peer)) {
      logged.connected = !logged.connected;
      log(fmt::format("{} machine {}", logged.connected ? "connected to" : "disconnected from", name));
    }
    if (logged.rewinds != gateway_.channel(peer).rewinds()) {
      logged.rewinds = gateway_.channel(peer).rewinds();
      log(fmt::format("sending lost bundles to machine {} again", name));
    }
    if (gateway_.silence(peer) > layout_.timeout_seconds) {
      report_silence(
          peer, fmt::format("machine {} {}", name, whereabouts(contacts_[peer], gateway_.ever_heard(peer))));
    }
  }
  // At each doubling, so that a stranger cannot fill the log.
  if (gateway_.refusals() > 2 * refusals_logged_) {
    refusals_logged_ = gateway_.refusals();
    log(fmt::format("refused a client whose key is not of this run ({} so far)", refusals_logged_));
  }
}

void Buffer::report_silence(std::size_t party, std::string_view name) {
  if (std::exchange(logged_[party].silence, true)) return;
  tell({member_,
        note::Failure{note::Failure::Kind::hears_nothing,
                      fmt::format("has heard nothing from {} for {} s", name, layout_.timeout_seconds),
                      party}});
}

void Buffer::log_packet(std::string_view way, const AddressedPacket& addressed) {
  if (!setup_.log_messages) return;
  const std::string to = layout_.name_of(addressed.to);
  for (const std::string& line : describe(decode_packet(addressed.packet))) {
    log(fmt::format("{} {} -> {}: {}", way, layout_.name_of(addressed.from), to, line));
  }
}

}  // namespace dvmt
