// Dead reckoning, as in distributed interactive simulation. A node remembers the estimate of each vehicle
// track that it last sent to each peer, and so knows what that peer predicts. It sends the track again only
// when that prediction is off by more than `threshold`, or before the peer would give the track up. Who gets
// what is still up to the interest areas.
#include <map>

#include "planner/strategies/areas.hpp"
#include "planner/strategies/built_in.hpp"
#include "planner/strategies/interest_areas.hpp"

namespace dvmt::strategy {
namespace {

class DeadReckoning final : public Strategy {
 public:
  void on_start(Node& node) override {
    const World& world = node.world();
    // An error within the gate could be a sensor's, and exact sensors should not report every slight bend.
    threshold_ = node.number("threshold").value_or(std::max(world.gate, world.max_acceleration / 2));
    refresh_ = static_cast<std::int32_t>(node.number("refresh").value_or(world.longest_gap));
    refresh_ = std::min(refresh_, longest_hold(world));
  }

  void on_hypothesis(Node& node, const Hypothesis& hypothesis) override {
    if (hypothesis.level != Level::vt) return Strategy::on_hypothesis(node, hypothesis);
    if (!hypothesis.confirmed) return;
    const Estimate estimate = node.predict(hypothesis, hypothesis.last.frame);
    Nodes to;
    for (const Addressee& addressee : node.audience(hypothesis)) {
      if (addressee.peer == hypothesis.sender) continue;
      const auto [known, is_new] = reports_.try_emplace({hypothesis.track, addressee.peer});
      Report& report = known->second;
      if (report.sent == hypothesis.id) continue;
      if (is_new || is_due(report, hypothesis.last.frame) ||
          is_off(report, estimate, hypothesis.last.frame)) {
        report = {hypothesis.id, hypothesis.last.frame, estimate};
        to.push_back(addressee.peer);
      } else if (std::exchange(report.withheld, hypothesis.id) == 0) {
        node.when_idle(refresh_time(node, report));
      }
    }
    node.send_hypothesis(hypothesis, to);
    InterestAreas::reply_with(node, hypothesis);
  }

  void on_idle(Node& node) override {
    Strategy::on_idle(node);
    refresh(node, frame_now(node));
  }

  /// A node that is never idle must not withhold a track until it is lost.
  void on_horizon(Node& node, std::int32_t first_frame) override { refresh(node, first_frame); }

  void serialize(Archive& archive) override { archive(threshold_, refresh_, reports_); }

 private:
  /// What a peer has of a track.
  struct Report {
    std::uint32_t sent = 0;
    std::int32_t frame = 0;
    Estimate estimate;
    /// The latest hypothesis that it has not been sent, or 0.
    std::uint32_t withheld = 0;
  };

  /// What was withheld goes out in the end, also if its vehicle is missed or gone. This sees to the reports
  /// up to a frame.
  void refresh(Node& node, std::int32_t last_frame) {
    std::map<std::uint32_t, Nodes> refreshed;
    for (auto& [key, report] : reports_) {
      if (report.withheld == 0 || report.frame > last_frame) continue;
      if (refresh_time(node, report) > node.now()) {
        node.when_idle(refresh_time(node, report));
        continue;
      }
      const Hypothesis track = node.hypothesis(std::exchange(report.withheld, 0));
      if (!track.stands) continue;
      report = {track.id, track.last.frame, node.predict(track, track.last.frame)};
      if (InterestAreas::needs_copy(node, track, key.second)) refreshed[track.id].push_back(key.second);
    }
    for (const auto& [id, peers] : refreshed) node.send_hypothesis(node.hypothesis(id), peers);
    std::erase_if(reports_, [&](const auto& entry) {
      return entry.second.withheld == 0 && is_due(entry.second, last_frame);
    });
  }

  bool is_due(const Report& report, std::int32_t frame) const { return frame - report.frame >= refresh_; }

  bool is_off(const Report& report, const Estimate& estimate, std::int32_t frame) const {
    const double frames = frame - report.frame;
    const double dx = report.estimate.x + frames * report.estimate.vx - estimate.x;
    const double dy = report.estimate.y + frames * report.estimate.vy - estimate.y;
    return dx * dx + dy * dy > threshold_ * threshold_;
  }

  Tick refresh_time(const Node& node, const Report& report) const {
    return node.world().due(std::min(report.frame + refresh_, node.world().frames));
  }

  double threshold_ = 0;
  std::int32_t refresh_ = 1;
  /// By track and peer.
  std::map<std::pair<std::uint32_t, NodeId>, Report> reports_;
};

}  // namespace

StrategyType dead_reckoning() {
  return {"dead_reckoning",
          [] { return std::make_unique<DeadReckoning>(); },
          {{"threshold", {{0, farthest}}}, {"refresh", {{1, 1'000'000}}}}};
}

}  // namespace dvmt::strategy
