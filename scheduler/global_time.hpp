#pragma once

#include <algorithm>
#include <optional>
#include <span>

#include "scheduler/packets.hpp"

namespace dvmt {

/// The earliest pending time that a process answers for. A message is its sender's until acknowledged.
inline Tick earliest_pending(const Update& update) {
  return std::min(update.next, update.unacknowledged);
}

inline std::uint64_t received_from(const Update& update, ProcessIndex peer) {
  const auto found = std::partition_point(update.counts.begin(), update.counts.end(),
                                          [&](const Update::Counts& counts) { return counts.peer < peer; });
  return found != update.counts.end() && found->peer == peer ? found->received : 0;
}

/// Global time from one update of each process, of whatever ages. There is none if a sender relies on an
/// acknowledgement that its receiver's update does not show yet, since neither would answer for those
/// messages.
inline std::optional<Tick> global_time_from(std::span<const Update> updates) {
  Tick time = never;
  for (ProcessIndex sender = 0; sender < updates.size(); ++sender) {
    for (const Update::Counts& counts : updates[sender].counts) {
      if (counts.acknowledged > received_from(updates[counts.peer], sender)) return std::nullopt;
    }
    time = std::min(time, earliest_pending(updates[sender]));
  }
  return time;
}

}  // namespace dvmt
