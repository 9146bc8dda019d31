#include "planner/strategies/interest_areas.hpp"

#include "planner/strategies/areas.hpp"

namespace dvmt::strategy {
namespace {

/// Gathers the addressees of one message, which is rated as the keenest of them would have it.
struct Recipients {
  Nodes peers;
  Rating rating = 0;

  void add(const Addressee& addressee, std::optional<NodeId> but = std::nullopt) {
    if (addressee.peer != but) peers.push_back(addressee.peer);
    rating = std::max(rating, addressee.rating);
  }
};

Recipients recipients_of(const Node& node, const Goal& goal, Activity activity) {
  Recipients recipients;
  for (const Addressee& addressee : node.goal_audience(goal, activity)) recipients.add(addressee);
  return recipients;
}

bool senses_all_of(const Node& node, const Area& area) {
  return std::ranges::any_of(node.sensors(), [&](const Sensor& sensor) {
    return sensor.area.contains(area.x0, area.y0) && sensor.area.contains(area.x1, area.y1);
  });
}

/// Under a horizon, a long track that is held back goes out in instalments, lest its points retire unsent.
bool ends_an_instalment(const Node& node, const Hypothesis& track) {
  const std::int32_t frames = longest_hold(node.world());
  if (track.last.frame - track.first_frame < frames) return false;
  const std::int32_t before =
      track.extends != 0 ? node.hypothesis(track.extends).last.frame : track.first_frame;
  return (track.last.frame - track.first_frame) / frames > (before - track.first_frame) / frames;
}

/// Sends a track, with all its points as news, to those for whom it was held back.
void send_held(Node& node, std::uint32_t id, std::optional<NodeId> sender) {
  const Hypothesis track = node.hypothesis(id);
  Recipients recipients;
  for (const Addressee& addressee : node.audience(track)) {
    if (addressee.policy != SendPolicy::all) recipients.add(addressee, sender);
  }
  node.send_hypothesis(track, recipients.peers, recipients.rating);
}

void make_standing_requests(Node& node, const InterestArea& area) {
  const World& world = node.world();
  // A sensor's reports can fall just outside its area.
  const Region region{grown(grown(area.area.value_or(anywhere), area.reach), world.gate),
                      area.frames.value_or(Frames{1, world.frames})};
  const Rating rating = std::min(static_cast<Rating>(area.weight * certain + 0.25), certain);
  for (const Level level : area.levels) {
    if (!InterestAreas::is_standing_request(!node.sensors().empty(), level)) continue;
    for (const std::int32_t class_id : area.classes.empty() ? std::vector{any_class} : area.classes)
      node.request({.level = level, .class_id = class_id, .region = region, .directs = false}, area.peers,
                   rating);
  }
}

}  // namespace

bool InterestAreas::is_standing_request(bool has_sensors, Level level) {
  return !has_sensors || !is_track_level(level);
}

bool InterestAreas::needs_copy(Node& node, const Hypothesis& hypothesis, NodeId peer) {
  return node.link(peer).loss > 0 || !node.shared_with(hypothesis, peer);
}

void InterestAreas::on_interests(Node& node) {
  for (const InterestArea& area : node.interests(Activity::request)) make_standing_requests(node, area);
  listen(node);
}

void InterestAreas::listen(Node& node) const {
  if (!alone_) return;
  Levels levels = requested_;
  for (const InterestArea& area : node.interests(Activity::send_hypotheses))
    levels.insert(levels.end(), area.levels.begin(), area.levels.end());
  node.listen(levels,
              !node.interests(Activity::send_goals).empty() || !node.interests(Activity::request).empty());
}

void InterestAreas::on_hypothesis(Node& node, const Hypothesis& hypothesis) {
  if (is_track_level(hypothesis.level) && !hypothesis.confirmed) return;
  volunteer(node, hypothesis);
  if (!requested_.empty()) reply_with(node, hypothesis);
}

void InterestAreas::reply_with(Node& node, const Hypothesis& hypothesis) {
  std::vector<Goal> requests = node.requests_for(hypothesis);
  std::erase_if(requests, [&](const Goal& request) {
    return request.sender == hypothesis.sender || !needs_copy(node, hypothesis, *request.sender);
  });
  node.reply(hypothesis, requests);
}

void InterestAreas::volunteer(Node& node, const Hypothesis& hypothesis) {
  Recipients recipients;
  bool held = false;
  for (const Addressee& addressee : node.audience(hypothesis)) {
    const SendPolicy policy = is_track_level(hypothesis.level) ? addressee.policy : SendPolicy::all;
    held = held || policy != SendPolicy::all;
    if (policy == SendPolicy::complete) continue;
    if (policy == SendPolicy::first_and_last) {
      offered_.emplace(hypothesis.id, addressee.peer);
      if (offered_.contains({hypothesis.extends, addressee.peer})) continue;
    }
    recipients.add(addressee, hypothesis.sender);
  }
  if (!recipients.peers.empty()) node.send_hypothesis(hypothesis, recipients.peers, recipients.rating);
  if (!held) return;
  if (ends_an_instalment(node, hypothesis)) send_held(node, hypothesis.id, hypothesis.sender);
  hold(node, hypothesis);
}

void InterestAreas::hold(Node& node, const Hypothesis& track) {
  Tick until = 0;
  if (const std::optional<Region> next = node.beyond(track, Direction::forward, 1)) {
    const std::int32_t x = next->area.x0 / 2 + next->area.x1 / 2;
    const std::int32_t y = next->area.y0 / 2 + next->area.y1 / 2;
    // A node without sensors cannot tell where more may come from, so it waits as if it sensed everywhere.
    const World& world = node.world();
    const std::int32_t held_for = (track.last.frame - track.first_frame) % longest_hold(world);
    const std::int32_t wait = std::min(world.longest_gap, longest_hold(world) - held_for);
    if (node.sensors().empty() || senses_all_of(node, {x, y, x, y}))
      until = world.due(node.beyond(track, Direction::forward, wait)->frames.last);
  }
  held_.push_back({until, track.id, track.sender});
  std::push_heap(held_.begin(), held_.end());
  node.when_idle(until);
}

void InterestAreas::send_if_complete(Node& node, const Held& held) {
  const Hypothesis track = node.hypothesis(held.hypothesis);
  // A track that a received point extends still goes out, since that point may never be passed on.
  const std::optional<Hypothesis> longer = node.successor(track);
  if (!track.stands || (longer && (held.sender || !longer->received))) return;
  send_held(node, held.hypothesis, held.sender);
}

void InterestAreas::on_idle(Node& node) {
  while (!held_.empty() && held_.front().until <= node.now()) {
    std::pop_heap(held_.begin(), held_.end());
    send_if_complete(node, held_.back());
    held_.pop_back();
  }
  if (!held_.empty()) node.when_idle(held_.front().until);
}

void InterestAreas::on_horizon(Node& node, std::int32_t first_frame) {
  while (!offered_.empty() && node.hypothesis(offered_.begin()->first).retired)
    offered_.erase(offered_.begin());
  // A node that is never idle must not hold a track until it is lost.
  for (const Held& held : std::exchange(held_, {})) {
    const Hypothesis track = node.hypothesis(held.hypothesis);
    if (track.retired || track.last.frame == first_frame) {
      send_if_complete(node, held);
    } else {
      held_.push_back(held);
    }
  }
  std::make_heap(held_.begin(), held_.end());
}

void InterestAreas::on_goal(Node& node, const Goal& goal) {
  if (goal.sender || goal.stimulus == 0) return;
  const Recipients directed = recipients_of(node, goal, Activity::send_goals);
  node.send_goal(goal, directed.peers, directed.rating);

  const Recipients asked = recipients_of(node, goal, Activity::request);
  if (asked.peers.empty() || is_standing_request(!node.sensors().empty(), goal.level)) return;
  const std::optional<Region> next = node.beyond(node.hypothesis(goal.stimulus), goal.direction, 1);
  if (next && !senses_all_of(node, next->area)) node.request(goal, asked.peers, asked.rating);
}

void InterestAreas::on_request(Node& node, const Goal& request) {
  if (!request.sender || !std::ranges::binary_search(node.peers(), *request.sender)) return;
  if (std::ranges::count(requested_, request.level) == 0) {
    requested_.push_back(request.level);
    listen(node);
  }
  for (const Hypothesis& found : node.hypotheses(request.level, request.region)) {
    if (request.class_id != any_class && request.class_id != found.class_id) continue;
    if ((found.confirmed || !is_track_level(found.level)) && needs_copy(node, found, *request.sender))
      node.reply(found, {request});
  }
}

}  // namespace dvmt::strategy
