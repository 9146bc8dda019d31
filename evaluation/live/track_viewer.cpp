#include "evaluation/live/track_viewer.hpp"

#include <algorithm>
#include <tuple>

#include "scenario/outages.hpp"

namespace dvmt {

TrackViewer::TrackViewer(const Environment& environment, UnitIndex node, const DataBlackboard& board)
    : environment_(environment), spec_(environment.nodes[node.value]), board_(board) {
  if (environment.scoring.live && environment.scoring.in_viewpoint(node))
    next_deadline_ = environment.deadline_of(frame_);
}

void TrackViewer::retire_before(Frame floor) {
  if (next_deadline_ == never) return;
  follow_changes();
  std::erase_if(followed_, [floor](const Followed& track) { return track.last_point < floor; });
}

void TrackViewer::catch_up(Tick time) {
  follow_changes();
  const WorldSpec& world = environment_.world;
  // With no time between frames, all have the same deadline.
  const std::int64_t due = world.frame_interval == Tick(0)
                               ? world.frames.value
                               : (time - next_deadline_ - Tick(1)).value / world.frame_interval.value;
  const Frame last(static_cast<std::int32_t>(std::min<std::int64_t>(frame_.value + due, world.frames.value)));
  for (; frame_ <= last && !followed_.empty(); ++frame_) {
    const Frame floor = environment_.floor_at(environment_.deadline_of(frame_));
    std::erase_if(followed_, [&](const Followed& track) {
      return track.last_point < (((frame_ - track.heard).value > Silences::longest) ? frame_ : floor);
    });
    if (is_down(spec_.outages, environment_.deadline_of(frame_))) continue;
    for (Followed& track : followed_) view(track);
  }
  frame_ = last + Frame(1);
  next_deadline_ = frame_ <= world.frames ? environment_.deadline_of(frame_) : never;
}

void TrackViewer::follow_changes() {
  const Tracks& tracks = board_.tracks();
  while (last_change_.value < tracks.changes().size()) {
    const TrackNodeId id = tracks.changes()[++last_change_];
    // A track that lost this node may now end before it.
    consider(tracks[id].is_assigned ? id : tracks.parent_of(id));
  }
  // Nothing is assigned to a confirmed pair, so it is not among the changes.
  while (last_node_.value < tracks.size()) {
    if (tracks[++last_node_].length == 2) consider(last_node_);
  }
  if (!newcomers_.empty()) adopt_newcomers();
}

bool TrackViewer::is_head(TrackNodeId id) const {
  const TrackNode& node = board_.tracks()[id];
  if (node.is_assigned) return !exists(node.successor);
  return node.confirmed() && board_.tracks().stands(id);
}

void TrackViewer::consider(TrackNodeId id) {
  if (!exists(id)) return;
  const Tracks& tracks = board_.tracks();
  const TrackNode& node = tracks[id];
  if (node.kind.level != Level::vt || !is_head(id)) return;
  const auto known = std::ranges::lower_bound(followed_, node.first, {}, &Followed::first);
  if (known == followed_.end() || known->first != node.first) return newcomers_.push_back(id);
  // Several pairs may start at one point.
  if (!node.is_assigned && is_head(known->head) && tracks[known->head].evidence >= node.evidence) return;
  move_head(*known, id);
}

void TrackViewer::move_head(Followed& track, TrackNodeId head) {
  const TrackNode& node = board_.tracks()[head];
  const bool second_hand = !exists(board_.measurements()[node.measurement].locations);
  if (node.frame() > track.last_point) {
    // The wait for a track that is handed over says nothing of the usual silences.
    if (track.heard < frame_ && second_hand == track.second_hand)
      silences_[second_hand ? 1 : 0].note((frame_ - track.heard).value - 1);
    track.heard = frame_;
  } else {
    track.heard = track.heard - (track.last_point - node.frame());
  }
  track.head = head;
  track.last_point = node.frame();
  track.second_hand = second_hand;
  track.scan_period = board_.domain().sensor(node.detection.sensor).period;
}

void TrackViewer::adopt_newcomers() {
  const Tracks& tracks = board_.tracks();
  const auto first_of = [&](TrackNodeId id) { return tracks[id].first; };
  std::ranges::sort(newcomers_, {}, [&](TrackNodeId id) {
    return std::tuple(first_of(id), Evidence(0) - tracks[id].evidence, id);
  });
  newcomers_.erase(std::ranges::unique(newcomers_, {}, first_of).begin(), newcomers_.end());

  // A track that gets another start is made anew. It is known by the last point that it had.
  for (Followed& track : followed_) {
    if (is_head(track.head)) continue;
    const TrackNodeId heir = tracks.slot_of(tracks[track.head]).assigned;
    if (!exists(heir)) continue;
    const auto newcomer = std::ranges::lower_bound(newcomers_, first_of(heir), {}, first_of);
    if (newcomer == newcomers_.end() || first_of(*newcomer) != first_of(heir)) continue;
    track = {first_of(heir), track.head, track.label, track.last_point, track.heard, track.second_hand};
    move_head(track, *newcomer);
    newcomers_.erase(newcomer);
  }
  for (const TrackNodeId head : newcomers_)
    move_head(followed_.emplace_back(Followed{first_of(head), head, labels_++, Frame(0), frame_}), head);
  newcomers_.clear();
  std::ranges::sort(followed_, {}, &Followed::first);
}

void TrackViewer::view(Followed& track) {
  const std::int32_t silence = (frame_ - track.heard).value;
  if (track.last_point < frame_ && silence > track.scan_period &&
      silence > silences_[track.second_hand ? 1 : 0].allowed())
    return;
  const TrackNode* node = is_head(track.head) ? node_to_show(track) : nullptr;
  if (node == nullptr) return;
  const Domain& domain = board_.domain();
  const Estimate estimate = estimate_at(domain, board_.tracks().current(*node), frame_);
  // A prediction that may be out by a whole frame's travel no longer says where the vehicle is.
  if (estimate.variance > domain.range(1) * domain.range(1)) return;
  views_.tracks.push_back({.point = {frame_, place_near(estimate.x, estimate.y)},
                           .variance = static_cast<float>(estimate.variance),
                           .label = track.label,
                           .age = (frame_ - node->frame()).value,
                           .evidence = node->evidence,
                           .vehicle_class = node->kind.class_id,
                           .second_hand = track.second_hand,
                           .new_origins = add_origins(track)});
}

const TrackNode* TrackViewer::node_to_show(Followed& track) const {
  const Tracks& tracks = board_.tracks();
  if (track.last_point <= frame_) return &tracks[track.head];
  // The deadline is so long that the track has gone on into later frames.
  if (!board_.holds(track.shown) || !tracks[track.shown].is_assigned)
    track.shown = tracks.earliest_of(track.head);
  if (tracks[track.shown].frame() > frame_) return nullptr;
  while (exists(tracks[track.shown].successor) && tracks[tracks[track.shown].successor].frame() <= frame_)
    track.shown = tracks[track.shown].successor;
  return &tracks[track.shown];
}

std::uint32_t TrackViewer::add_origins(Followed& track) {
  const Measurements& measurements = board_.measurements();
  const TrackNode& head = board_.tracks()[track.head];
  const std::size_t before = views_.origins.size();
  if (!std::exchange(track.has_origin, true)) views_.origins.push_back(head.origin);
  if (!board_.tracks().has_start(head)) return static_cast<std::uint32_t>(views_.origins.size() - before);
  const Measurement& start = measurements[board_.tracks()[track.first].measurement];
  // Where sensors overlap, each node starts the track from its own report, and a message brings the other.
  for (Handle<Report> id = start.more_reports; id > track.last_origin; id = measurements[id].next)
    views_.origins.push_back(origin_of({start.point.frame, measurements[id].place}, measurements[id].sensor));
  track.last_origin = start.more_reports;
  return static_cast<std::uint32_t>(views_.origins.size() - before);
}

}  // namespace dvmt
