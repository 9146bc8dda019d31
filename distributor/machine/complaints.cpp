#include "distributor/machine/complaints.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace dvmt {

std::optional<Complaints::Verdict> Complaints::verdict(
    double now, const std::function<double(std::size_t machine)>& heard_at) const {
  // Silences that have one cause begin within a heartbeat of each other, and are noticed within another.
  constexpr double heartbeats_for_the_rest = 3;
  if (complaints_.empty() || now < complaints_.front().seconds + heartbeats_for_the_rest * heartbeat_seconds_)
    return std::nullopt;
  std::map<std::size_t, std::set<std::size_t>> lost;
  for (const Complaint& complaint : complaints_) {
    // Frames that were already on their way are no sign of life.
    if (heard_at(complaint.about) < complaint.seconds + heartbeat_seconds_) return std::nullopt;
    lost[complaint.from].insert(complaint.about);
    lost[complaint.about].insert(complaint.from);
  }

  std::size_t machine = complaints_.front().from;
  for (const auto& [other, its_lost] : lost) {
    if (its_lost.size() > lost.at(machine).size()) machine = other;
  }
  const auto own = std::ranges::find(complaints_, machine, &Complaint::from);
  return Verdict{
      machine, own != complaints_.end() ? *own : *std::ranges::find(complaints_, machine, &Complaint::about)};
}

}  // namespace dvmt
