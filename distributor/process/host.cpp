#include "distributor/process/host.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <csignal>

namespace dvmt {

Host::Host(const Assignment& assignment)
    : layout_(assignment.layout),
      processes_(layout_.processes_on(assignment.machine)),
      segment_(processes_.size() + 1) {
  for (std::size_t seat = 0; seat < processes_.size(); ++seat) {
    auto [ours, theirs] = socket_pair();
    const int control = theirs.get();
    Child child(SIGKILL, [&] { return serve_as_worker(assignment, segment_, seat, control); });
    wards_.push_back({std::move(child), std::move(ours)});
  }
}

// All are killed before any is awaited, so that they free their memory side by side.
Host::~Host() {
  for (const Ward& ward : wards_) ward.child.signal(SIGKILL);
}

void Host::post(const Note& note) {
  Ward& ward = wards_.at(std::find(processes_.begin(), processes_.end(), note.member) - processes_.begin());
  ward.orders.push(encode(note));
  ward.orders.send_to(ward.control.get());
}

void Host::add_descriptors(std::vector<pollfd>& descriptors, bool reading) const {
  for (const Ward& ward : wards_) {
    const auto events = static_cast<short>((reading ? POLLIN : 0) | (ward.orders.empty() ? 0 : POLLOUT));
    descriptors.push_back({ward.control.get(), events, 0});
  }
}

void Host::collect(std::span<const pollfd> polled, std::vector<Note>& notes) {
  for (std::size_t seat = 0; seat < wards_.size(); ++seat) {
    Ward& ward = wards_[seat];
    ward.orders.send_to(ward.control.get());
    if ((polled[seat].revents & ~POLLOUT) == 0) continue;
    const bool open = ward.replies.read_from(ward.control.get());
    while (const auto record = ward.replies.pop()) notes.push_back(decode_note(*record));
    if (!open) {
      ward.control = {};
      ward.child.await();
      notes.push_back({processes_[seat], note::Failure{note::Failure::Kind::ended, ward.child.fate()}});
    }
  }
  if (clock_.advance() >= next_watch_) watch(notes);
}

void Host::watch(std::vector<Note>& notes) {
  next_watch_ = clock_.now() + layout_.heartbeat_seconds() / 2;
  for (std::size_t seat = 0; seat < wards_.size(); ++seat) {
    Ward& ward = wards_[seat];
    const Desk& desk = segment_.desk(seat);
    if (!ward.control.open()) continue;
    if (desk.told_to_end) notes.push_back({processes_[seat], note::told_to_end()});
    if (desk.heartbeats != ward.heartbeats) {
      ward.heartbeats = desk.heartbeats;
      ward.heard_at = clock_.now();
      notes.push_back({processes_[seat],
                       note::Status{desk.state, desk.global_time, desk.next, desk.awaited, desk.executions}});
    } else if (clock_.now() - ward.heard_at > layout_.timeout_seconds) {
      notes.push_back({processes_[seat],
                       note::Failure{note::Failure::Kind::silence,
                                     fmt::format("has had no heartbeat for {} s", layout_.timeout_seconds)}});
    }
  }
}

}  // namespace dvmt
