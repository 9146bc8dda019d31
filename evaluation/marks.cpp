#include "evaluation/marks.hpp"

namespace dvmt {

void Marks::start_agreements(Kind kind, MeasurementId measurement, std::vector<Agreement>& agreements) {
  for (const Presence& presence : presences_[measurement]) {
    if (!board_.domain().grammar().arises_from(kind, presence.vehicle_class)) continue;
    agreements.push_back({presence.vehicle, presence.reported ? 1 : 0});
  }
}

void Marks::mark_through(TrackNodeId last) {
  while (agreements_.next() <= last) {
    const TrackNode& node = board_.tracks()[agreements_.next()];
    scratch_.clear();
    if (exists(node.parent)) {
      for (const Agreement& so_far : agreements_[node.parent]) {
        for (const Presence& presence : presences_[node.measurement]) {
          if (presence.vehicle == so_far.vehicle)
            scratch_.push_back({so_far.vehicle, so_far.frames + (presence.reported ? 1 : 0)});
        }
      }
    } else if (node.length > 1) {
      scratch_ = inherited_;
    } else {
      start_agreements(node.kind, node.measurement, scratch_);
    }
    agreements_.add([&](std::vector<Agreement>& all) {
      for (const Agreement& agreement : scratch_) all.push_back(agreement);
    });
  }
}

std::span<const Agreement> Marks::of(const Hypothesis& hypothesis) {
  // Each measurement is looked up when it is new, while the truth of its frame is still at hand.
  while (presences_.next().value <= board_.measurements().size()) {
    const Point point = board_.measurements()[presences_.next()].point;
    presences_.add([&](std::vector<Presence>& all) { truth_.near(point, all); });
  }
  if (is_track(hypothesis.kind.level)) {
    mark_through(hypothesis.track_node);
    return agreements_[hypothesis.track_node];
  }
  scratch_.clear();
  start_agreements(hypothesis.kind, hypothesis.measurement, scratch_);
  return scratch_;
}

}  // namespace dvmt
