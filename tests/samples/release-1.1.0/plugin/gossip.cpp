// Each node sends its confirmed vehicle tracks to all its peers, and tells them every `period` ticks how long
// its queue is.
#include <dvmt/strategy.hpp>

namespace {

using namespace dvmt::strategy;

class Gossip final : public Strategy {
 public:
  void on_start(Node& node) override { node.every(static_cast<Tick>(node.number("period").value_or(10))); }

  void on_timer(Node& node, Timer /*timer*/) override {
    node.send(std::to_string(node.queue_length()), node.peers());
  }

  void on_message(Node& node, NodeId /*sender*/, std::string_view /*content*/) override {
    node.record("heard", ++heard_);
  }

  void on_hypothesis(Node& node, const Hypothesis& hypothesis) override {
    if (hypothesis.level == Level::vt && hypothesis.confirmed && !hypothesis.received)
      node.send_hypothesis(hypothesis, node.peers());
  }

  void serialize(Archive& archive) override { archive(heard_); }

 private:
  int heard_ = 0;
};

}  // namespace

void dvmt_strategies_v1(Registry& registry) {
  registry.add({"gossip", [] { return std::make_unique<Gossip>(); }, {{"period", {{1, 1e9}}}}});
}
