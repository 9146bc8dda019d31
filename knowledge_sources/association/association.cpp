#include "knowledge_sources/association/association.hpp"

#include "base/math.hpp"

namespace dvmt {
namespace {

/// A track being tried out, point by point.
class Trial {
 public:
  Trial(const Domain& domain, const TrackState& first) : domain_(domain), before_(nullptr), last_(&first) {}
  Trial(const DataBlackboard& board, const TrackNode& last)
      : domain_(board.domain()), before_(board.tracks().before(last)), last_(&last) {
    if (board.measurements()[last.measurement].reports > last.reports)
      last_ = &states_[size_++].emplace(board.tracks().current(last));
  }

  bool add(const Detection& detection, const PositionFix& fix) {
    if (!may_follow(domain_, before_, *last_, detection)) return false;
    force(detection, fix);
    return true;
  }
  bool add(const Tracklet& tracklet, std::size_t point) {
    return add(tracklet.points[point], tracklet.fixes[point]);
  }
  void force(const Detection& detection, const PositionFix& fix) {
    const TrackState* made =
        &states_[size_++].emplace(extend_track(domain_, before_, *last_, detection, fix));
    before_ = std::exchange(last_, made);
  }
  const TrackState& last() const { return *last_; }

 private:
  const Domain& domain_;
  const TrackState* before_;
  const TrackState* last_;
  std::array<std::optional<TrackState>, Tracklet::most + 1> states_;
  std::size_t size_ = 0;
};

/// The evidence of an assigned track at `last`. Its nodes after `prefix` are filtered again if they have
/// gained reports, so that they compare fairly with a trial.
Evidence present_evidence(const DataBlackboard& board, const TrackNode& prefix, TrackNodeId last,
                          std::size_t points) {
  const Tracks& tracks = board.tracks();
  bool stale = false;
  for (const TrackNode* node = &tracks[last]; node != tracks.before(prefix); node = tracks.before(*node))
    stale = stale || board.measurements()[node->measurement].reports > node->reports;
  if (!stale || points > Tracklet::most) return tracks[last].evidence;
  Trial trial(board, prefix);
  for (const TrackNode* node = &prefix; node != &tracks[last];) {
    node = &tracks[node->successor];
    trial.force(node->detection, board.measurements().fix(node->measurement));
  }
  return trial.last().evidence;
}

}  // namespace

Evidence crowding_at(const DataBlackboard& board, const AssociationSlot& slot) {
  return board.domain().crowding(slot.detection.sensor, slot.neighbours);
}

Evidence worth_alone(const DataBlackboard& board, const AssociationSlot& slot, Evidence crowding) {
  if (crowding == Evidence(0)) return {};
  const SensorModel& sensor = board.domain().sensor(slot.detection.sensor);
  const double more_births = (portable::exp(static_cast<double>(crowding.value) / 100) - 1) * sensor.births;
  return nats(portable::log(1 + more_births / sensor.background));
}

Evidence worth_if_ended(const DataBlackboard& board, const TrackNode& last) {
  if (last.confirmed()) return std::max(last.evidence, Evidence(0)) - persistence;
  return Evidence(0) - crowding_at(board, board.tracks().slot_of(last));
}

TrackNodeId next_on_tracklet(const Tracks& tracks, const TrackNode& node) {
  if (node.is_assigned || !exists(node.hinted_child)) return node.successor;
  return tracks.is_free(tracks[node.hinted_child]) ? node.hinted_child : TrackNodeId();
}

TrackNodeId tracklet_start(const Tracks& tracks, const AssociationSlot& slot) {
  if (exists(slot.assigned)) return slot.assigned;
  return exists(slot.hint) && exists(next_on_tracklet(tracks, tracks[slot.hint])) ? slot.hint : TrackNodeId();
}

Tracklet tracklet_at(const DataBlackboard& board, Kind kind, MeasurementId measurement) {
  const Tracks& tracks = board.tracks();
  const AssociationSlot& slot = *tracks.slot_at(measurement, kind);
  Tracklet tracklet{measurement,
                    {slot.detection},
                    {board.measurements().fix(measurement)},
                    1,
                    tracklet_start(tracks, slot),
                    exists(slot.assigned)};
  const Evidence crowding = crowding_at(board, slot);
  tracklet.alone = tracklet.first_alone = worth_alone(board, slot, crowding);
  TrackNodeId next =
      exists(tracklet.track_node) ? next_on_tracklet(tracks, tracks[tracklet.track_node]) : TrackNodeId();
  if (!exists(next)) return tracklet;

  const TrackState first = start_track(board.domain(), tracklet.points[0], tracklet.fixes[0],
                                       board.domain().grammar().signals_of(kind));
  Trial alone(board.domain(), first);
  for (; exists(next) && tracklet.size < Tracklet::most;
       next = next_on_tracklet(tracks, tracks[next]), ++tracklet.size) {
    tracklet.points[tracklet.size] = tracks.slot_of(tracks[next]).detection;
    tracklet.fixes[tracklet.size] = board.measurements().fix(tracks[next].measurement);
    alone.force(tracklet.points[tracklet.size], tracklet.fixes[tracklet.size]);
  }
  tracklet.more = exists(next);
  tracklet.stands_alone = alone.last().established();
  // Points with negative evidence can be written off as clutter. The start of a longer track cannot.
  const Evidence as_track = alone.last().evidence + crowding;
  tracklet.alone = tracklet.more ? as_track : std::max(as_track, tracklet.first_alone);
  return tracklet;
}

std::optional<Association> weigh_association(const DataBlackboard& board, TrackNodeId prefix_id,
                                             const Tracklet& tracklet, bool prefix_vacated,
                                             bool tracklet_vacated) {
  const Tracks& tracks = board.tracks();
  const TrackNode& prefix = tracks[prefix_id];
  // An association that comes from beyond the horizon is final.
  if (tracklet.is_assigned && tracks.is_anchor(tracks[tracklet.track_node])) return std::nullopt;
  Trial trial(board, prefix);
  if (!trial.add(tracklet, 0)) return std::nullopt;

  const Evidence ended = worth_if_ended(board, prefix);
  Association association{prefix_id,
                          tracklet.measurement,
                          Continuation::nowhere,
                          trial.last().established(),
                          false,
                          trial.last().evidence - ended - tracklet.first_alone,
                          track_belief(trial.last())};
  if (!prefix_vacated) association.own_tail = prefix.successor;
  if (tracklet.is_assigned && !tracklet_vacated && exists(tracks[tracklet.track_node].parent))
    association.rival = tracklet.track_node;

  std::size_t taken = 1;
  while (taken < tracklet.size && trial.add(tracklet, taken)) ++taken;
  if (taken < tracklet.size && tracklet.is_assigned) return std::nullopt;
  if (taken == tracklet.size && taken > 1) {
    const Evidence advantage = trial.last().evidence - ended - tracklet.alone;
    if (tracklet.is_assigned || advantage > Evidence(0)) {
      association.continuation = Continuation::tracklet;
      association.advantage = advantage;
      association.establishes = tracklet.more || trial.last().established();
    }
  }
  // Only a track that will be established may break an assigned one.
  if (!association.establishes && (tracklet.is_assigned || prefix.is_assigned)) return std::nullopt;
  // Tentative tracks are compared by their own evidence.
  if (!association.establishes)
    association.advantage += tracklet.first_alone + (prefix.confirmed() ? Evidence(0) : ended);
  return association;
}

std::optional<Association> weigh_insertion(const DataBlackboard& board, TrackNodeId prefix_id,
                                           const Tracklet& tracklet) {
  const Tracks& tracks = board.tracks();
  const TrackNode& prefix = tracks[prefix_id];
  TrackNodeId later = prefix.successor;
  while (exists(later) && tracks[later].frame() <= tracklet.points[0].point.frame)
    later = tracks[later].successor;
  if (!exists(later) || tracklet.is_assigned) return std::nullopt;

  Trial trial(board, prefix);
  if (!trial.add(tracklet, 0)) return std::nullopt;
  Association association{prefix_id, tracklet.measurement,      Continuation::own_tail, true, false,
                          {},        track_belief(trial.last())};
  TrackNodeId last;
  for (std::size_t added = 1; added < Tracklet::most && exists(later);
       ++added, later = tracks[later].successor) {
    if (!trial.add(tracks[later].detection, board.measurements().fix(tracks[later].measurement)))
      return std::nullopt;
    last = later;
  }
  association.advantage =
      trial.last().evidence - present_evidence(board, prefix, last, tracks[last].length - prefix.length);
  return association;
}

std::optional<Association> refreshing_association(const DataBlackboard& board, const Tracklet& tracklet) {
  if (!tracklet.is_assigned) return std::nullopt;
  const TrackNode& node = board.tracks()[tracklet.track_node];
  if (!board.tracks().is_superseded(node) || board.tracks().is_anchor(node)) return std::nullopt;
  return Association{tracklet.track_node, tracklet.measurement, Continuation::unchanged, true, false, {},
                     track_belief(node)};
}

Evidence advantage_of(const DataBlackboard& board, const Tracklet& tracklet) {
  const Tracks& tracks = board.tracks();
  const TrackNode& node = tracks[tracklet.track_node];
  TrackNodeId end = tracklet.track_node;
  for (std::size_t i = 1; i < tracklet.size; ++i) end = tracks[end].successor;
  const TrackNode& prefix = tracks[node.parent];
  return present_evidence(board, prefix, end, tracklet.size) - worth_if_ended(board, prefix) - tracklet.alone;
}

std::optional<Association> splitting_association(const DataBlackboard& board, TrackNodeId later) {
  const Tracks& tracks = board.tracks();
  const TrackNode& node = tracks[later];
  if (!node.is_assigned || !exists(tracks.parent_of(node)) || !exists(node.successor) ||
      !tracks[node.parent].established())
    return std::nullopt;
  // Most associations are plainly better than a new track's first two points, which takes no filtering to
  // see.
  const Evidence two_points = tracks[node.successor].evidence - tracks[node.parent].evidence;
  const Evidence as_start =
      board.domain().sensor(node.detection.sensor).pair + crowding_at(board, tracks.slot_of(node));
  if (two_points > as_start) return std::nullopt;
  const Tracklet tracklet = tracklet_at(board, node.kind, node.measurement);
  if (!tracklet.stands_alone) return std::nullopt;
  const Evidence advantage = Evidence(0) - advantage_of(board, tracklet);
  if (advantage <= Evidence(0)) return std::nullopt;
  return Association{node.parent, node.measurement, Continuation::split, true,
                     true,        advantage,        track_belief(node)};
}

std::optional<Verb> verb_for(const DataBlackboard& board, const Abilities& abilities,
                             const Association& association) {
  const auto first_had = [&](Verb forward, Verb backward) -> std::optional<Verb> {
    for (const Verb verb :
         {association.forward ? forward : backward, association.forward ? backward : forward}) {
      if (abilities[static_cast<std::size_t>(verb)]) return verb;
    }
    return std::nullopt;
  };
  const TrackNode& prefix = board.tracks()[association.prefix];
  const bool from_location = prefix.length == 1;
  const auto onto_track = from_location ? first_had(Verb::eb, Verb::eb) : first_had(Verb::mf, Verb::mb);
  if (association.continuation != Continuation::nowhere ||
      !exists(
          board.location(association.measurement, {locations_of(prefix.kind.level), prefix.kind.class_id}))) {
    return onto_track;
  }
  if (const auto verb = from_location ? first_had(Verb::ff, Verb::fb) : first_had(Verb::ef, Verb::ef))
    return verb;
  return board.tracks().slot_at(association.measurement, prefix.kind)->ends_a_track ? onto_track
                                                                                    : std::nullopt;
}

}  // namespace dvmt
