#pragma once

#include <vector>

#include "distributor/layout.hpp"
#include "distributor/process/mailbox.hpp"
#include "distributor/stats.hpp"
#include "scheduler/protocol.hpp"

namespace dvmt {

/// A worker's network. What is for its own machine goes straight into the addressee's ring, and the rest to
/// the buffer process: one copy of a broadcast, however many processes lie beyond.
class Router final : public Network {
 public:
  Router(const Layout& layout, ProcessIndex self, Mailbox& mailbox, ProcessStats& stats)
      : self_(self), mailbox_(mailbox), stats_(stats) {
    const std::vector<ProcessIndex> neighbours = layout.processes_on(layout.processes[self].machine);
    buffer_seat_ = neighbours.size();
    seats_.assign(layout.processes.size(), buffer_seat_);
    for (std::size_t seat = 0; seat < neighbours.size(); ++seat) seats_[neighbours[seat]] = seat;
  }

  void send(ProcessIndex to, std::string_view packet, std::size_t messages) override {
    mailbox_.send(seats_[to], {self_, to, packet});
    count(to, packet, messages);
  }

  void broadcast(std::string_view packet) override {
    const Parcel parcel{self_, Parcel::everyone, packet};
    for (ProcessIndex to = 0; to < seats_.size(); ++to) {
      if (to == self_) continue;
      if (seats_[to] != buffer_seat_) mailbox_.send(seats_[to], parcel);
      count(to, packet, 0);
    }
    if (seats_.size() > buffer_seat_) mailbox_.send(buffer_seat_, parcel);
  }

 private:
  void count(ProcessIndex to, std::string_view packet, std::size_t messages) {
    const auto add = [&](Crossings& crossings) {
      crossings.messages += messages;
      ++(messages > 0 ? crossings.bundles : crossings.updates);
      crossings.bytes += packet.size();
    };
    add(stats_.to_processes);
    if (seats_[to] == buffer_seat_) add(stats_.to_machines);
  }

  ProcessIndex self_;
  Mailbox& mailbox_;
  ProcessStats& stats_;
  std::size_t buffer_seat_;
  /// By process, the seat through which it is reached.
  std::vector<std::size_t> seats_;
};

}  // namespace dvmt
