#include "knowledge_sources/merging.hpp"

#include <algorithm>

namespace dvmt {
namespace {

/// As a share of the greatest acceleration.
constexpr float hard_swerve = 0.4F;

/// The node's own track that ends in the same two measurements as a received one, and starts no later; else
/// the received one. Where sensors err, two nodes' versions of a track often differ in some old point. Were
/// new points added to the sender's version, each would have to be merged into the node's own, and would then
/// be sent on as news.
TrackNodeId own_version(const Tracks& tracks, TrackNodeId id) {
  const TrackNode& theirs = tracks[id];
  const TrackNodeId own_id = tracks.slot_of(theirs).assigned;
  if (theirs.is_assigned || !exists(own_id) || !exists(tracks.parent_of(theirs))) return id;
  const TrackNode& own = tracks[own_id];
  const bool agrees =
      exists(tracks.parent_of(own)) && tracks[own.parent].measurement == tracks[theirs.parent].measurement;
  return agrees && own.first_frame <= theirs.first_frame ? own_id : id;
}

}  // namespace

void Merger::post(const Draft& draft, Posting& posting) {
  if (draft.claim == Claim::none) {
    tracks_.note_revision();
  } else if (is_track(draft.kind.level)) {
    post_track(draft, posting);
  } else {
    post_location(draft, posting);
  }
}

void Merger::open_to_tracks(HypothesisId location) {
  Hypothesis& hypothesis = board_[location];
  const Kind kind{tracks_of(hypothesis.kind.level), hypothesis.kind.class_id};
  hypothesis.track_node = tracks_.find({}, kind, hypothesis.measurement, hypothesis.signals);
  if (!exists(hypothesis.track_node))
    hypothesis.track_node =
        tracks_.add({}, kind, hypothesis.measurement, board_.detection_of(hypothesis), location);
}

void Merger::find_measurement(const Draft& draft, DraftPoint& point) {
  if (exists(point.measurement)) return;
  const auto others = std::ranges::equal_range(draft.reports, point.detection.point.frame, {},
                                               [](const SensorReport& report) { return report.point.frame; });
  point.measurement =
      measurements_.match(point.detection.point, point.detection.sensor, {others.begin(), others.end()});
  point.detection.point = measurements_[point.measurement].point;
  point.detection.sensor = measurements_[point.measurement].sensor;
}

void Merger::post_location(const Draft& draft, Posting& posting) {
  DraftPoint& point = draft.points.front();
  find_measurement(draft, point);
  if (!board_.is_news(point.measurement, draft.kind, point.detection)) return;
  if (const HypothesisId old = board_.location(point.measurement, draft.kind); exists(old))
    posting.dropped.push_back(old);

  Hypothesis made{draft.kind, point.detection.belief, point.measurement};
  made.signals = point.detection.signals;
  made.posted_belief = static_cast<std::int16_t>(made.belief.value);
  posting.hypothesis = board_.add(made);
}

void Merger::take_over(const Draft& draft, Posting& posting) {
  DraftPoint& point = draft.points.front();
  Handover handover = *draft.handover;
  TrackState& state = handover.state;
  find_measurement(draft, point);
  // The node may have the track already: its own, which goes back as far, or one that came by another way.
  if (const AssociationSlot* slot = tracks_.slot_at(point.measurement, draft.kind)) {
    const auto is_the_same = [&](const TrackNode& own) {
      return own.origin == handover.origin || (own.is_assigned && own.first_frame <= state.first_frame);
    };
    TrackNodeId known = slot->assigned;
    if (!exists(known) || !is_the_same(tracks_[known])) {
      known = slot->tentative;
      while (exists(known) && !is_the_same(tracks_[known])) known = tracks_[known].next_tentative;
    }
    posting.last = posting.kept = known;
    if (exists(known)) return;
  }
  // The estimate is kept as an offset from the measurement's first report, which here may be another.
  const Vector2 shift = offset_between(point.detection.point.place, state.place());
  state.motion.x += static_cast<float>(shift.x);
  state.motion.y += static_cast<float>(shift.y);
  state.detection = point.detection;
  state.reports = measurements_[point.measurement].reports;
  posting.last = tracks_.add(handover, draft.kind, point.measurement, board_.next_id());
}

void Merger::post_track(const Draft& draft, Posting& posting) {
  const bool goes_on_from_sender =
      draft.claim == Claim::defer && exists(draft.prefix) &&
      board_.domain().sensor(tracks_[draft.prefix].detection.sensor).deviation > 0;
  posting.last = posting.kept = goes_on_from_sender ? own_version(tracks_, draft.prefix) : draft.prefix;
  if (draft.handover != nullptr) take_over(draft, posting);
  for (DraftPoint& point : draft.points.subspan(draft.handover != nullptr ? 1 : 0)) {
    find_measurement(draft, point);
    const TrackNodeId known =
        tracks_.find(posting.last, draft.kind, point.measurement, point.detection.signals);
    posting.last = exists(known) ? known
                                 : tracks_.add(posting.last, draft.kind, point.measurement, point.detection,
                                               board_.next_id());
    if (exists(known)) posting.kept = known;
    if (draft.claim == Claim::reassign && &point == draft.points.data())
      tracks_.count_reassignment(posting.last);
  }
  const TrackNode& last = tracks_[posting.last];
  const bool regains =
      draft.claim == Claim::reassign && last.established() && !last.is_assigned && !draft.points.empty();
  if (posting.kept == posting.last && last.kind == draft.kind) {
    if (!regains) return;
    posting.hypothesis = board_.ending_at(posting.last);
    posting.restored = exists(posting.hypothesis);
  }
  if (!posting.restored) {
    posting.hypothesis = board_.add({draft.kind, track_belief(last), last.measurement, posting.last});
    // A lone vehicle's pattern shares the vehicle's track nodes.
    if (last.kind != draft.kind) {
      board_[draft.supports.front()].has_pattern = true;
      return;
    }
    tracks_.name(posting.last, posting.hypothesis);
  }
  if (draft.claim == Claim::defer) return defer(posting);
  if (regains) reassign(posting.last, posting);
  posting.free_ends.push_back(posting.last);
}

void Merger::reassign(TrackNodeId last, Posting& posting) {
  std::vector<TrackNodeId>& released = scratch_;
  released.clear();
  const TrackNodeId unchanged = tracks_.reassign(last, released);
  if (!exists(unchanged) ||
      tracks_[unchanged].frame() < tracks_[exists(posting.kept) ? posting.kept : unchanged].frame())
    posting.kept = unchanged;
  if (!exists(unchanged) && tracks_.has_start(tracks_[last]))
    posting.free_starts.push_back(tracks_[last].first);

  // A hard swerve is the mark of two vehicles' tracks joined crosswise, so the associations around one get
  // another look.
  for (TrackNodeId id = last; id != unchanged; id = tracks_.parent_of(id)) {
    const TrackNode& node = tracks_[id];
    if (tracks_.is_superseded(node)) posting.free_starts.push_back(id);
    if (node.length < 3 || tracks_.is_anchor(node) || node.swerve - tracks_[node.parent].swerve < hard_swerve)
      continue;
    posting.free_starts.insert(posting.free_starts.end(), {node.parent, id});
  }

  TrackNodeId last_freed;
  for (const TrackNodeId id : released) {
    const TrackNode& node = tracks_[id];
    if (const HypothesisId lost = board_.ending_at(id); exists(lost) && node.established())
      posting.dropped.push_back(lost);
    if (!tracks_.is_free(node)) {
      if (exists(tracks_.parent_of(node)) && node.parent != unchanged && tracks_.stands(node.parent))
        posting.free_ends.push_back(node.parent);
      continue;
    }
    open_measurement_of(id);
    if (!exists(last_freed) || node.parent != last_freed || tracks_[last_freed].hinted_child != id)
      posting.free_starts.push_back(id);
    last_freed = id;
  }
}

// The track is taken as it is for as long as its measurements are free. Its later points become free starts,
// for the association search to weigh against the node's own tracks.
void Merger::defer(Posting& posting) {
  std::vector<TrackNodeId> fresh;
  for (TrackNodeId id = posting.last; id != posting.kept; id = tracks_[id].parent) fresh.push_back(id);
  std::reverse(fresh.begin(), fresh.end());

  TrackNodeId agreed = posting.kept;
  auto next = fresh.begin();
  const bool open_ended = !exists(agreed) || (tracks_.stands(agreed) && !exists(tracks_[agreed].successor));
  for (; open_ended && next != fresh.end() && tracks_.is_free(tracks_[*next]); ++next) {
    // The node may have points that the sender missed.
    if (exists(agreed) && tracks_[*next].frame() > tracks_[agreed].frame() + Frame(1))
      posting.free_ends.push_back(agreed);
    agreed = *next;
  }
  if (open_ended && exists(agreed)) {
    posting.free_ends.push_back(agreed);
    if (tracks_[agreed].established()) {
      reassign(agreed, posting);
    } else {
      next = fresh.begin();
    }
  }

  bool in_stretch = false;
  for (; next != fresh.end(); ++next) {
    const TrackNode& node = tracks_[*next];
    const TrackNodeId assigned = tracks_.slot_of(node).assigned;
    if (exists(assigned)) {
      const bool starts_earlier = node.length > 1 && tracks_[assigned].length == 1;
      // Where the sender has joined what are two tracks here, that gets another look.
      const TrackNodeId own_before =
          exists(tracks_.parent_of(node)) ? tracks_.slot_of(tracks_[node.parent]).assigned : TrackNodeId();
      const bool disputed = exists(own_before) && tracks_[own_before].first != tracks_[assigned].first;
      if (starts_earlier || disputed || tracks_.is_superseded(tracks_[assigned]))
        posting.free_starts.push_back(assigned);
    } else {
      open_measurement_of(*next);
      if (!in_stretch || !node.established()) posting.free_starts.push_back(*next);
    }
    in_stretch = !exists(assigned);
  }
}

void Merger::open_measurement_of(TrackNodeId id) {
  const TrackNode& node = tracks_[id];
  const Detection detection = tracks_.slot_of(node).detection;
  if (exists(tracks_.find({}, node.kind, node.measurement, detection.signals))) return;
  tracks_.add({}, node.kind, node.measurement, detection, node.hypothesis);
}

}  // namespace dvmt
