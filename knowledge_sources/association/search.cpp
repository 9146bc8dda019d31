#include "knowledge_sources/association/search.hpp"

#include <algorithm>

namespace dvmt {
namespace {

/// How long a path of tracks that displace one another is followed.
constexpr int most_moves = 3;
/// How many associations are followed up at each move.
constexpr std::size_t most_tries = 3;
/// Of the lone points, of the pairs and of the longer tracks in one frame, how many of the nearest are
/// weighed.
constexpr std::size_t most_weighed = 8;
/// How many associations one search weighs before it stops following moves, which bounds its cost in a crowd.
constexpr int most_effort = 600;
/// What breaking an association must gain. Associations are weighed on a few points, so moves could go round
/// in a circle; doubling this with each reassignment at a measurement ends that.
constexpr Evidence least_hysteresis = nats(0.5);
/// A track that has gained this much evidence over some frames was surely seen in them.
constexpr Evidence settled = nats(12);

/// An association this good, which breaks nothing, ends the search for associations that skip more frames.
bool is_convincing(const Association& association) {
  return association.establishes && association.continuation == Continuation::nowhere &&
         !exists(association.own_tail) && !exists(association.rival) && association.advantage > nats(9);
}

/// A node with signals of its own knows other ground only from the tracks that it is sent, and those are not
/// all. So where one sensor covers two points that it has at second hand, it joins them only as a track did.
/// With exact sensors a chance fit is too rare to need that.
bool is_for_sender_to_decide(const DataBlackboard& board, TrackNodeId id, MeasurementId to) {
  const Tracks& tracks = board.tracks();
  const TrackNode& prefix = tracks[id];
  const Measurement& first = board.measurements()[prefix.measurement];
  const Measurement& second = board.measurements()[to];
  if (exists(first.locations) || exists(second.locations) || !board.has_locations()) return false;
  if (board.domain().sensor(first.sensor).deviation == 0) return false;
  const TrackNodeId hint = tracks.slot_of(prefix).hint;
  if (exists(hint) && tracks[tracks[hint].hinted_child].measurement == to) return false;
  if (exists(tracks.find(id, prefix.kind, to, 0))) return false;
  const Coverage& coverage = board.domain().coverage();
  return coverage.sensor(first.sensor).covers(second.point) ||
         coverage.sensor(second.sensor).covers(first.point);
}

std::span<const Tracks::Borders::value_type> borders_within(const Tracks::Borders& borders,
                                                            FrameSpan frames) {
  const auto first = std::ranges::lower_bound(borders, frames.first, {}, &Tracks::Borders::value_type::first);
  return {first, std::ranges::upper_bound(first, borders.end(), frames.last, {},
                                          &Tracks::Borders::value_type::first)};
}

}  // namespace

void AssociationSearch::into(const DataBlackboard& board, const Abilities& abilities, Kind kind,
                             MeasurementId measurement, std::vector<Association>& associations) {
  begin(board);
  const Tracklet tracklet = tracklet_at(board, kind, measurement);
  if (const auto association = refreshing_association(board, tracklet);
      association && verb_for(board, abilities, *association))
    return associations.push_back(*association);
  gather_into(kind, tracklet, false);
  propose(abilities, false, associations);
}

void AssociationSearch::from(const DataBlackboard& board, const Abilities& abilities, TrackNodeId prefix,
                             std::vector<Association>& associations) {
  begin(board);
  gather_from(prefix, false);
  propose(abilities, true, associations);
}

std::optional<Association> AssociationSearch::split(const DataBlackboard& board, TrackNodeId last) {
  begin(board);
  const TrackNode& node = board.tracks()[last];
  const TrackNode* before = node.length > 3 ? board.tracks().before(node) : nullptr;
  const TrackNodeId later = before != nullptr ? board.tracks().parent_of(*before) : TrackNodeId();
  return exists(later) ? split_before(later) : std::nullopt;
}

bool AssociationSearch::still_splits(const DataBlackboard& board, TrackNodeId prefix,
                                     MeasurementId measurement) {
  begin(board);
  const TrackNodeId later = board.tracks()[prefix].successor;
  return exists(later) && board.tracks()[later].measurement == measurement && split_before(later);
}

std::optional<Association> AssociationSearch::split_before(TrackNodeId later) const {
  const auto association = splitting_association(*board_, later);
  return association && association->advantage > hysteresis_of(*association) ? association : std::nullopt;
}

std::optional<Association> AssociationSearch::between(const DataBlackboard& board, TrackNodeId prefix,
                                                      MeasurementId measurement) {
  begin(board);
  if (!board.tracks().stands(prefix)) return std::nullopt;
  const Tracklet tracklet = tracklet_at(board, board.tracks()[prefix].kind, measurement);
  if (board.tracks()[prefix].measurement == measurement) return refreshing_association(board, tracklet);
  consider(prefix, tracklet, false, false);
  if (candidates_.size() == 1 && !candidates_.front().establishes) {
    const Association association = candidates_.front();
    candidates_.clear();
    return has_room(association) ? std::optional(association) : std::nullopt;
  }
  return best_of(0, most_moves).association;
}

void AssociationSearch::gather_into(Kind kind, const Tracklet& tracklet, bool vacated) {
  const Tracks& tracks = board_->tracks();
  const Domain& domain = board_->domain();
  const Point point = tracklet.points[0].point;
  const auto first = static_cast<std::ptrdiff_t>(candidates_.size());
  // Clutter makes most measurements, so the further back, the fewer of them are looked at.
  const int longest_pair = tracklet.size == Tracklet::most
                               ? domain.longest_gap()
                               : domain.sensor(tracklet.points[0].sensor).longest_pair;
  for (int back = 1; back <= domain.longest_gap() && point.frame - Frame(back) >= tracks.floor(); ++back) {
    if (std::any_of(candidates_.begin() + first, candidates_.end(), is_convincing)) return;
    const bool only_assigned = back > longest_pair + domain.sensor(tracklet.points[0].sensor).period;
    const PlaceIndex<MeasurementId>& index =
        only_assigned ? tracks.once_assigned() : board_->measurements().index();
    index.near({point.frame - Frame(back), point.place}, domain.range(back),
               [&](MeasurementId earlier, std::int64_t) {
                 const AssociationSlot* slot = tracks.slot_at(earlier, kind);
                 if (slot == nullptr || (only_assigned && !exists(slot->assigned))) return;
                 tracks.standing(*slot, [&](TrackNodeId id, const TrackNode& node) {
                   if (node.length == 1 && !node.is_assigned && back > longest_pair) return;
                   if (!was_moved(node)) shortlist(id, tracklet.points[0], tracklet.measurement);
                 });
               });
    for (const Pairing& pairing : take_shortlist()) consider(pairing.prefix, tracklet, false, vacated);
  }
  if (std::none_of(candidates_.begin() + first, candidates_.end(), is_convincing))
    bridge_into(kind, tracklet, vacated);
}

void AssociationSearch::bridge_into(Kind kind, const Tracklet& tracklet, bool vacated) {
  if (tracklet.size < Tracklet::most) return;
  const Tracks& tracks = board_->tracks();
  const Domain& domain = board_->domain();
  const Detection& detection = tracklet.points[0];
  const Frame latest = detection.point.frame - Frame(domain.longest_gap() + 1);
  if (const TrackNode* before = tracks.before(tracks[tracklet.track_node]);
      tracklet.is_assigned && !vacated && before != nullptr && before->frame() > latest)
    return;
  for (const auto& [frame, id] : borders_within(
           tracks.gap_starts(), {detection.point.frame - Frame(domain.longest_bridge()), latest})) {
    const TrackNode& prefix = tracks[id];
    if (prefix.kind == kind && !was_moved(prefix) &&
        may_follow(domain, tracks.before(prefix), prefix, detection))
      shortlist(id, detection, tracklet.measurement);
  }
  for (const Pairing& pairing : take_shortlist()) consider(pairing.prefix, tracklet, false, vacated);
}

void AssociationSearch::bridge_from(TrackNodeId id, bool vacated) {
  const Tracks& tracks = board_->tracks();
  const Domain& domain = board_->domain();
  const TrackNode& prefix = tracks[id];
  const FrameSpan frames{prefix.frame() + Frame(domain.longest_gap() + 1),
                         prefix.frame() + Frame(domain.longest_bridge())};
  if (frames.first > tracks.last_frame() || !prefix.is_assigned || !(vacated || prefix.starts_gap)) return;
  for (const auto& [frame, later] : borders_within(tracks.gap_ends(), frames)) {
    const TrackNode& node = tracks[later];
    if (node.kind == prefix.kind && !was_moved(node) &&
        may_follow(domain, tracks.before(prefix), prefix, node.detection))
      shortlist(id, node.detection, node.measurement);
  }
  for (const Pairing& pairing : take_shortlist())
    consider(id, tracklet_at(*board_, prefix.kind, pairing.measurement), vacated, false);
}

void AssociationSearch::gather_from(TrackNodeId id, bool vacated) {
  const TrackNode& prefix = board_->tracks()[id];
  const Domain& domain = board_->domain();
  const Frame last_frame =
      std::min(prefix.frame() + Frame(domain.longest_gap()), board_->tracks().last_frame());
  for (int ahead = 1; prefix.frame() + Frame(ahead) <= last_frame; ++ahead) {
    const SensorModel& sensor = domain.sensor(prefix.detection.sensor);
    const bool only_assigned = !prefix.is_assigned && ahead > sensor.longest_pair + sensor.period;
    const PlaceIndex<MeasurementId>& index =
        only_assigned ? board_->tracks().once_assigned() : board_->measurements().index();
    index.near({prefix.frame() + Frame(ahead), prefix.place()}, domain.range(ahead),
               [&](MeasurementId measurement, std::int64_t) {
                 const AssociationSlot* slot = board_->tracks().slot_at(measurement, prefix.kind);
                 if (slot == nullptr ||
                     !may_follow(domain, board_->tracks().before(prefix), prefix, slot->detection))
                   return;
                 if (exists(slot->assigned) &&
                     (was_moved(board_->tracks()[slot->assigned]) ||
                      went_elsewhere_before(board_->tracks()[slot->assigned], prefix.frame())))
                   return;
                 shortlist(id, slot->detection, measurement);
               });
    for (const Pairing& pairing : take_shortlist())
      consider(id, tracklet_at(*board_, prefix.kind, pairing.measurement), vacated, false);
  }
  bridge_from(id, vacated);
}

void AssociationSearch::shortlist(TrackNodeId id, const Detection& detection, MeasurementId measurement) {
  const TrackNode& prefix = board_->tracks()[id];
  const double frames = (detection.point.frame - prefix.frame()).value;
  const double dx = static_cast<double>(detection.point.place.x) - prefix.place().x - prefix.motion.x -
                    frames * prefix.motion.vx;
  const double dy = static_cast<double>(detection.point.place.y) - prefix.place().y - prefix.motion.y -
                    frames * prefix.motion.vy;
  shortlist_.push_back({std::min(prefix.length, 3), dx * dx + dy * dy, id, measurement});
}

std::span<const AssociationSearch::Pairing> AssociationSearch::take_shortlist() {
  shortlisted_.clear();
  if (shortlist_.size() > most_weighed) std::sort(shortlist_.begin(), shortlist_.end());
  for (std::size_t i = 0; i < shortlist_.size(); ++i) {
    if (i < most_weighed || shortlist_[i - most_weighed].age != shortlist_[i].age)
      shortlisted_.push_back(shortlist_[i]);
  }
  shortlist_.clear();
  return shortlisted_;
}

void AssociationSearch::consider(TrackNodeId id, const Tracklet& tracklet, bool prefix_vacated,
                                 bool tracklet_vacated) {
  const Tracks& tracks = board_->tracks();
  const TrackNode& prefix = tracks[id];
  if (is_for_sender_to_decide(*board_, id, tracklet.measurement)) return;
  ++effort_;
  if (tracklet.is_assigned && tracks[tracklet.track_node].first == prefix.first) return;
  if (tracklet.is_assigned && !tracklet_vacated &&
      went_elsewhere_before(tracks[tracklet.track_node], prefix.frame()))
    return;
  if (exists(prefix.successor) && !prefix_vacated) {
    if (went_elsewhere(prefix, tracklet.points[0].point.frame)) return;
    if (const auto association = weigh_insertion(*board_, id, tracklet)) candidates_.push_back(*association);
  }
  if (const auto association = weigh_association(*board_, id, tracklet, prefix_vacated, tracklet_vacated))
    candidates_.push_back(*association);
}

bool AssociationSearch::was_moved(const TrackNode& node) const {
  return std::find(moved_.begin(), moved_.end(), node.first) != moved_.end();
}

bool AssociationSearch::went_elsewhere_before(const TrackNode& assigned, Frame after) const {
  const TrackNode* earlier = board_->tracks().before(assigned);
  if (earlier == nullptr) return false;
  const Evidence reached = earlier->evidence;
  while (earlier->frame() > after && exists(board_->tracks().parent_of(*earlier)))
    earlier = &board_->tracks()[earlier->parent];
  return reached - earlier->evidence > settled;
}

bool AssociationSearch::went_elsewhere(const TrackNode& prefix, Frame before) const {
  const Tracks& tracks = board_->tracks();
  const TrackNode* later = &prefix;
  while (exists(later->successor) && tracks[later->successor].frame() < before)
    later = &tracks[later->successor];
  return later->evidence - prefix.evidence > settled;
}

AssociationSearch::Choice AssociationSearch::best_of(std::size_t first, int moves, Evidence least) {
  // An association is taken to gain no more than its own advantage. A swap of tails can, but looking
  // for those behind every poor candidate would make the search far longer.
  const auto hopeless = [least](const Association& association) {
    return !association.establishes || association.advantage <= least;
  };
  candidates_.erase(
      std::remove_if(candidates_.begin() + static_cast<std::ptrdiff_t>(first), candidates_.end(), hopeless),
      candidates_.end());
  sort_from(first);
  Choice best{least};
  std::size_t tries = 0;
  for (std::size_t i = first; i < candidates_.size() && candidates_[i].advantage > best.gain; ++i) {
    const Association association = candidates_[i];
    Evidence gain = association.advantage - hysteresis_of(association);
    if (gain > best.gain && (exists(association.own_tail) || exists(association.rival))) {
      gain = gain - cost_of_breaking(association, tries++ < most_tries ? moves : 0, gain - best.gain);
    }
    if (gain > best.gain) best = {gain, association};
  }
  candidates_.resize(first);
  return best;
}

void AssociationSearch::sort_from(std::size_t first) {
  std::sort(candidates_.begin() + static_cast<std::ptrdiff_t>(first), candidates_.end(),
            [](const Association& a, const Association& b) {
              return std::tie(b.advantage, a.prefix, a.measurement, a.continuation) <
                     std::tie(a.advantage, b.prefix, b.measurement, b.continuation);
            });
}

Evidence AssociationSearch::cost_of_breaking(const Association& association, int moves, Evidence too_much) {
  const Tracks& tracks = board_->tracks();
  const Kind kind = tracks[association.prefix].kind;
  const std::size_t moved = moved_.size();
  moved_.push_back(tracks[association.prefix].first);
  if (exists(association.rival)) moved_.push_back(tracks[association.rival].first);

  // Each broken association is lost, less the best that its free end can find.
  Evidence cost;
  Evidence broken;
  const auto lose = [&](Evidence advantage, auto&& gather) {
    broken += advantage;
    cost += advantage;
    if (moves == 0 || effort_ > most_effort || advantage <= Evidence(0) || cost - advantage >= too_much)
      return;
    const std::size_t first = candidates_.size();
    gather();
    const Choice next = best_of(first, moves - 1, std::max(cost - too_much, Evidence(0)));
    if (next.association) cost = cost - std::min(next.gain, advantage);
  };
  std::optional<Tracklet> tail;
  if (exists(association.own_tail)) {
    tail = tracklet_at(*board_, kind, tracks[association.own_tail].measurement);
    lose(advantage_of(*board_, *tail), [&] { gather_into(kind, *tail, true); });
  }
  if (exists(association.rival)) {
    const TrackNodeId displaced = tracks[association.rival].parent;
    lose(advantage_of(*board_, tracklet_at(*board_, kind, association.measurement)),
         [&] { gather_from(displaced, true); });
    // Or the two free ends join, and the tracks have swapped tails.
    if (const auto swap = tail ? weigh_association(*board_, displaced, *tail, true, true) : std::nullopt) {
      cost = std::min(cost, broken - swap->advantage);
    }
  }
  moved_.resize(moved);
  return cost;
}

Evidence AssociationSearch::hysteresis_of(const Association& association) const {
  const AssociationSlot& slot =
      *board_->tracks().slot_at(association.measurement, board_->tracks()[association.prefix].kind);
  const bool reassigns = exists(association.own_tail) || association.continuation == Continuation::own_tail ||
                         exists(slot.assigned);
  return reassigns ? Evidence(least_hysteresis.value << std::min<int>(slot.reassignments, 40)) : Evidence(0);
}

void AssociationSearch::propose(const Abilities& abilities, bool forward,
                                std::vector<Association>& associations) {
  if (candidates_.empty()) return;
  for (Association& association : candidates_) association.forward = forward;
  std::erase_if(candidates_,
                [&](const Association& association) { return !verb_for(*board_, abilities, association); });
  sort_from(0);
  const std::size_t first = associations.size();
  for (const Association& association : candidates_) {
    if (associations.size() - first == static_cast<std::size_t>(board_->domain().rivals())) break;
    if (!association.establishes && has_room(association)) associations.push_back(association);
  }
  if (const auto best = best_of(0, most_moves).association) {
    associations.resize(first);
    associations.push_back(*best);
  }
  for (std::size_t i = first; i < associations.size(); ++i) associations[i].weighed = effort_;
}

bool AssociationSearch::has_room(const Association& association) const {
  const Tracks& tracks = board_->tracks();
  const TrackNode& prefix = tracks[association.prefix];
  // Two points in successive scans always get their chance: in thick clutter no pair is evidence by itself.
  const int frames = (board_->measurements()[association.measurement].point.frame - prefix.frame()).value;
  const bool adjacent =
      prefix.length == 1 && frames <= board_->domain().sensor(prefix.detection.sensor).period;
  if (!adjacent && association.advantage <= prefix.evidence) return false;
  const AssociationSlot& slot = *tracks.slot_at(association.measurement, prefix.kind);
  if (exists(tracks.find(association.prefix, prefix.kind, association.measurement, slot.detection.signals)))
    return false;
  int ahead = 0;
  tracks.standing(slot, [&](TrackNodeId, const TrackNode& node) {
    ahead += node.length > 1 && node.evidence >= association.advantage ? 1 : 0;
  });
  return ahead < board_->domain().rivals();
}

}  // namespace dvmt
