// The default strategy (thesis §1.3.1): a node sends the hypotheses and goals, and makes the requests, that
// its interest areas call for, and answers the requests of others.
#pragma once

#include <set>

#include "dvmt/strategy.hpp"

namespace dvmt::strategy {

class InterestAreas final : public Strategy {
 public:
  /// If it is not `alone` it serves another strategy, whose business it is what the node listens to.
  explicit InterestAreas(bool alone) : alone_(alone) {}

  void on_interests(Node& node) override;
  void on_hypothesis(Node& node, const Hypothesis& hypothesis) override;
  void on_goal(Node& node, const Goal& goal) override;
  void on_request(Node& node, const Goal& request) override;
  void on_idle(Node& node) override;
  void on_horizon(Node& node, std::int32_t first_frame) override;
  void serialize(Archive& archive) override { archive(requested_, held_, offered_); }

  /// A node with sensors asks for tracks as it needs them. For anything else it must ask once and for all.
  static bool is_standing_request(bool has_sensors, Level level);
  /// Whether the peer may lack it. On a link that loses messages, a second copy may be the first to arrive.
  static bool needs_copy(Node& node, const Hypothesis& hypothesis, NodeId peer);
  /// Sends a new hypothesis to those who have asked for it.
  static void reply_with(Node& node, const Hypothesis& hypothesis);

 private:
  /// A track that a send policy holds back until it is complete.
  struct Held {
    Tick until;
    std::uint32_t hypothesis;
    std::optional<NodeId> sender;
    /// For a heap with the earliest on top.
    friend bool operator<(const Held& a, const Held& b) {
      return std::pair(a.until, a.hypothesis) > std::pair(b.until, b.hypothesis);
    }
  };

  void volunteer(Node& node, const Hypothesis& hypothesis);
  void hold(Node& node, const Hypothesis& track);
  static void send_if_complete(Node& node, const Held& held);
  void listen(Node& node) const;

  bool alone_;
  /// The levels at which others have asked for hypotheses.
  Levels requested_;
  std::vector<Held> held_;
  /// The pairs of a track and a peer that were in an area with the policy first_and_last.
  std::set<std::pair<std::uint32_t, NodeId>> offered_;
};

}  // namespace dvmt::strategy
