// Standing in for dead nodes. Each node sends a heartbeat every `period`, and one that misses `patience` of
// them in a row is taken for dead. Three things then keep its vehicles' tracks whole:
//
// - A deputy reads its sensors until its heartbeat is back. Each sensor has a line of succession, which all
//   nodes work out alike from the organization, so no election is needed.
// - The first deputy has its tracks already, since every node backs its tracks up there.
// - The dead node's peers pass tracks round it, as the deputy has no link to those on the far side.
#include <map>
#include <set>

#include "planner/strategies/areas.hpp"
#include "planner/strategies/built_in.hpp"

namespace dvmt::strategy {
namespace {

constexpr std::string_view takeover_name = "takeover";

bool has_link(const Profile& from, NodeId to) {
  return std::ranges::binary_search(from.peers, to);
}

bool takes_part(const Profile& node) {
  return node.strategy == takeover_name;
}

double squared_distance_between(const Area& a, const Area& b) {
  const double dx = (static_cast<double>(a.x0) + a.x1 - b.x0 - b.x1) / 2;
  const double dy = (static_cast<double>(a.y0) + a.y1 - b.y0 - b.y1) / 2;
  return dx * dx + dy * dy;
}

/// The owner's peers that have the sensor on standby, the nearest first. Each must hear the heartbeats of all
/// those before it, or two might take the sensor up at once.
Nodes succession(const Node& node, const Profile& owner, const Sensor& sensor) {
  std::map<std::tuple<double, bool, NodeId>, Profile> candidates;
  for (const NodeId id : owner.peers) {
    Profile peer = node.profile(id);
    if (!takes_part(peer) || std::ranges::count(peer.standby_sensors, sensor.id, &Sensor::id) == 0) continue;
    const double distance =
        peer.sensors.empty() ? 0 : squared_distance_between(peer.sensors[0].area, sensor.area);
    // Among equals the next higher id comes first, which spreads the duty.
    candidates.emplace(std::tuple(distance, id < owner.id, id), std::move(peer));
  }
  std::vector<const Profile*> line;
  Nodes ids;
  for (const auto& entry : candidates) {
    const Profile& candidate = entry.second;
    if (!std::ranges::all_of(line, [&](const Profile* earlier) { return has_link(*earlier, candidate.id); }))
      continue;
    line.push_back(&candidate);
    ids.push_back(candidate.id);
  }
  return ids;
}

bool is_near(const std::vector<Sensor>& sensors, Point point, double reach) {
  return std::ranges::any_of(
      sensors, [&](const Sensor& sensor) { return sensor.area.contains(point.x, point.y, reach); });
}

class Takeover final : public Strategy {
 public:
  void on_start(Node& node) override {
    period_ =
        static_cast<Tick>(node.number("period").value_or(std::max<Tick>(node.world().frame_interval, 1)));
    longest_silence_ = period_ * static_cast<Tick>(node.number("patience").value_or(2)) + period_ / 2;
    const Profile own = node.profile(node.id());
    for (const NodeId id : node.peers()) meet(node, own, node.profile(id));
    if (node.number("backup").value_or(1) != 0) {
      for (const Sensor& sensor : own.sensors) backups_.push_back(succession(node, own, sensor));
    }
    node.record("takeovers", 0);
    node.every(period_);
    last_beat_ = node.now();
    node.send("heartbeat", listeners_);
  }

  void on_timer(Node& node, Timer /*timer*/) override {
    node.send("heartbeat", listeners_);
    // A node that was down itself has heard nothing, and must not blame the others for that.
    const bool was_away = node.now() - std::exchange(last_beat_, node.now()) >= 2 * period_;
    for (auto& [id, peer] : watched_) {
      if (was_away) peer.last_heard = node.now();
      peer.silent = peer.silent || node.now() - peer.last_heard > longest_silence_;
    }
    review_duties(node);
  }

  void on_message(Node& node, NodeId sender, std::string_view /*content*/) override {
    const auto peer = watched_.find(sender);
    if (peer == watched_.end()) return;
    peer->second.last_heard = node.now();
    if (std::exchange(peer->second.silent, false)) review_duties(node);
  }

  void on_hypothesis(Node& node, const Hypothesis& hypothesis) override {
    Strategy::on_hypothesis(node, hypothesis);
    if (hypothesis.level != Level::vt || !hypothesis.confirmed) return;
    Nodes to;
    if (!hypothesis.received) {
      for (const Nodes& line : backups_) {
        const auto deputy = std::ranges::find_if(line, [&](NodeId id) { return !is_silent(id); });
        if (deputy != line.end()) to.push_back(*deputy);
      }
    }
    // A vehicle that is missed once can be two steps on when it is next seen.
    const double reach = 2 * node.world().max_speed;
    for (const auto& [id, peer] : watched_) {
      if (peer.silent && is_near(peer.sensors, hypothesis.last, reach) &&
          is_near(peer.around, hypothesis.last, reach))
        to.insert(to.end(), peer.detour.begin(), peer.detour.end());
    }
    std::erase_if(to, [&](NodeId id) { return is_silent(id) || node.shared_with(hypothesis, id); });
    node.send_hypothesis(hypothesis, to);
  }

  void serialize(Archive& archive) override {
    archive(period_, longest_silence_, last_beat_, listeners_, watched_, duties_, backups_, taken_up_,
            takeovers_);
  }

 private:
  struct Peer {
    Tick last_heard = 0;
    bool silent = false;
    std::vector<Sensor> sensors;
    /// The sensors of its own peers: tracks near those and its own are changing hands.
    std::vector<Sensor> around;
    /// Where such tracks go while it is silent: to the peers that it and this node have in common. Empty if
    /// this node sends it no tracks anyway, as in a hierarchy.
    Nodes detour;

    void serialize(Archive& archive) { archive(last_heard, silent, sensors, around, detour); }
  };
  /// A sensor that this node reads while its owner, and all who are ahead in its line, are silent.
  struct Duty {
    Sensor sensor;
    /// The owner first.
    Nodes ahead;

    void serialize(Archive& archive) { archive(sensor, ahead); }
  };

  void meet(Node& node, const Profile& own, const Profile& other) {
    if (!takes_part(other)) return;
    if (!other.standby_sensors.empty()) listeners_.push_back(other.id);
    if (own.standby_sensors.empty() || !has_link(other, own.id)) return;
    Peer& peer = watched_[other.id] = {node.now() + node.link(other.id).delay, false, other.sensors};
    const bool gets_tracks = std::ranges::any_of(
        node.interests(Activity::send_hypotheses),
        [&](const InterestArea& area) { return std::ranges::count(area.peers, other.id) > 0; });
    for (const NodeId id : other.peers) {
      const std::vector<Sensor> sensors = node.profile(id).sensors;
      peer.around.insert(peer.around.end(), sensors.begin(), sensors.end());
      if (gets_tracks && has_link(own, id)) peer.detour.push_back(id);
    }
    for (const Sensor& sensor : other.sensors) {
      Nodes line = succession(node, other, sensor);
      const auto place = std::ranges::find(line, own.id);
      if (place == line.end()) continue;
      line.erase(place, line.end());
      line.insert(line.begin(), other.id);
      duties_.push_back({sensor, std::move(line)});
    }
  }

  bool is_silent(NodeId id) const {
    const auto peer = watched_.find(id);
    return peer != watched_.end() && peer->second.silent;
  }

  void review_duties(Node& node) {
    std::set<SensorId> needed;
    for (const Duty& duty : duties_) {
      if (std::ranges::all_of(duty.ahead, [&](NodeId id) { return is_silent(id); }))
        needed.insert(duty.sensor.id);
    }
    for (const Duty& duty : duties_) {
      const SensorId sensor = duty.sensor.id;
      if (needed.contains(sensor) && taken_up_.insert(sensor).second) {
        node.take_up(sensor);
        node.record("takeovers", ++takeovers_);
      } else if (!needed.contains(sensor) && taken_up_.erase(sensor) > 0) {
        give_back(node, duty);
      }
    }
  }

  /// Whoever reads the sensor next gets the tracks that may still go on there.
  void give_back(Node& node, const Duty& duty) const {
    node.drop(duty.sensor.id);
    const auto next = std::ranges::find_if(duty.ahead, [&](NodeId id) { return !is_silent(id); });
    if (next == duty.ahead.end() || !watched_.contains(*next)) return;
    const std::int32_t frame = frame_now(node);
    const Region recent{duty.sensor.area, {frame - node.world().longest_gap, frame}};
    for (const Hypothesis& track : node.hypotheses(Level::vt, recent)) {
      if (track.confirmed) node.send_hypothesis(track, {*next});
    }
  }

  Tick period_ = 1;
  Tick longest_silence_ = 0;
  Tick last_beat_ = 0;
  /// The peers that get this node's heartbeats, and those whose heartbeats it gets.
  Nodes listeners_;
  std::map<NodeId, Peer> watched_;
  std::vector<Duty> duties_;
  /// The lines of succession of its own sensors.
  std::vector<Nodes> backups_;
  std::set<SensorId> taken_up_;
  int takeovers_ = 0;
};

}  // namespace

StrategyType takeover() {
  return {std::string(takeover_name),
          [] { return std::make_unique<Takeover>(); },
          {{"period", {{1, 1e9}}}, {"patience", {{1, 1000}}}, {"backup", {{0, 1}}}},
          true};
}

}  // namespace dvmt::strategy
