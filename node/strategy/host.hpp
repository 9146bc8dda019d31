// Runs a node's strategy: tells it what happens, and is the `strategy::Node` that it reads and acts through.
// host.cpp has the hooks and the time, reading.cpp what changes nothing, and acting.cpp the rest.
#pragma once

#include "base/error.hpp"
#include "base/random.hpp"
#include "node/journal.hpp"
#include "node/strategy/timers.hpp"
#include "planner/planner.hpp"
#include "planner/send_queue.hpp"
#include "planner/strategies/interest_areas.hpp"

namespace dvmt {

class SensorFeed;

/// A strategy threw, or misused its node. The message names the strategy, the node and the tick.
struct StrategyError : RunError {
  using RunError::RunError;
};

class StrategyHost final : public strategy::Node {
 public:
  StrategyHost(Workspace& workspace, Planner& planner, SendQueue& sends, Journal& journal,
               std::span<const LinkSpec> links);
  void attach(SensorFeed& feed) { feed_ = &feed; }

  /// Whether the strategy has anything to do when these interests begin. If not, the node sleeps on.
  bool wakes_for(const Interests& interests) const;
  /// When it next needs an execution of a node that has no local work, or `never`.
  Tick next_wake() const;

  // What the node tells it in an execution. All but the first may throw StrategyError.
  void begin(Tick now) { now_ = now; }
  /// The first time, the strategy is made and started.
  void interests_changed();
  void horizon_moved();
  void sensed(Frame frame);
  void notice(const Posting& posting, std::optional<UnitIndex> sender) {
    if (levels_heard_.contains(workspace_.data[posting.hypothesis].kind.level)) tell_of(posting, sender);
  }
  void notice(const Extension& extension) {
    if (hears_goals_) tell_of(extension);
  }
  void received_goal(const StandingGoal& goal, bool is_request);
  void received_content(UnitIndex sender, std::string_view content);
  /// Notes that a peer has sent a hypothesis that is on the blackboard.
  void came_from(UnitIndex sender, HypothesisId hypothesis);
  void fire_timers() {
    if (timers_.next_due() <= now_) fire_due_timers();
  }
  void worked() { owes_idle_call_ = type_ != nullptr; }
  /// The local processor has nothing to run.
  void idle();

  /// The cost of the thinking that it has charged and the node has yet to do.
  Tick charged() const { return charged_; }
  Tick take_charged() { return std::exchange(charged_, {}); }

  /// Throws StrategyError if the strategy cannot be saved or restored.
  void serialize(strategy::Archive& archive);

  // The functions of strategy::Node.
  strategy::NodeId id() const override { return id_; }
  strategy::Tick now() const override { return now_.value; }
  const strategy::World& world() const override { return world_; }
  std::optional<double> number(std::string_view parameter) const override;
  std::optional<std::string> text(std::string_view parameter) const override;
  std::string parameters() const override;
  const strategy::Nodes& peers() const override { return peers_; }
  strategy::Link link(strategy::NodeId peer) const override;
  strategy::Profile profile(strategy::NodeId node) const override;
  std::vector<strategy::Sensor> sensors() const override;
  strategy::Tick busy_time() const override { return journal_.busy_time().value; }
  std::int64_t shed() const override { return workspace_.shed; }
  double random() override { return random_.unit(); }

  strategy::Hypothesis hypothesis(std::uint32_t id) const override;
  std::vector<strategy::Hypothesis> hypotheses(strategy::Level level,
                                               const strategy::Region& region) const override;
  std::vector<strategy::Point> points(const strategy::Hypothesis& hypothesis) const override;
  strategy::Estimate predict(const strategy::Hypothesis& track, std::int32_t frame) const override;
  std::optional<strategy::Hypothesis> successor(const strategy::Hypothesis& track) const override;
  std::optional<strategy::Region> beyond(const strategy::Hypothesis& track, strategy::Direction direction,
                                         std::int32_t frames) const override;

  std::vector<strategy::Goal> goals() const override;
  strategy::Goal goal(std::uint32_t id) const override;
  strategy::Goal raise_goal(const strategy::Goal& goal) override;
  std::vector<strategy::Goal> requests_for(const strategy::Hypothesis& hypothesis) const override;
  std::size_t queue_length() const override { return planner_.queue().size(); }
  std::vector<strategy::Ksi> queue() const override;
  void rate(const strategy::Ksi& ksi, strategy::Rating rating) override;
  void cancel(const strategy::Ksi& ksi) override;

  std::vector<strategy::InterestArea> interests(strategy::Activity activity) const override;
  void set_interests(strategy::Activity activity, const std::vector<strategy::InterestArea>& areas) override;
  std::vector<strategy::Addressee> audience(const strategy::Hypothesis& hypothesis) const override;
  std::vector<strategy::Addressee> goal_audience(const strategy::Goal& goal,
                                                 strategy::Activity activity) const override;
  void take_up(strategy::SensorId sensor) override;
  void drop(strategy::SensorId sensor) override;

  void send(std::string_view content, const strategy::Nodes& to, std::int32_t size,
            strategy::Rating rating) override;
  void send_hypothesis(const strategy::Hypothesis& hypothesis, const strategy::Nodes& to,
                       std::optional<strategy::Rating> rating) override;
  void reply(const strategy::Hypothesis& hypothesis, const std::vector<strategy::Goal>& requests) override;
  void send_goal(const strategy::Goal& goal, const strategy::Nodes& to,
                 std::optional<strategy::Rating> rating) override;
  void request(const strategy::Goal& goal, const strategy::Nodes& to,
               std::optional<strategy::Rating> rating) override;
  bool shared_with(const strategy::Hypothesis& hypothesis, strategy::NodeId peer) override;

  strategy::Timer at(strategy::Tick time) override;
  strategy::Timer every(strategy::Tick period) override;
  void stop(strategy::Timer timer) override;
  void when_idle(strategy::Tick time) override { idle_from_ = std::min(idle_from_, Tick(time)); }
  void charge(strategy::Tick ticks) override;

  void record(std::string_view name, double value) override;
  void listen(const strategy::Levels& levels, bool goals) override;
  strategy::Strategy& default_strategy() override { return default_; }

 private:
  /// Makes a call into the strategy, and turns what it throws into a StrategyError.
  template <class Hook>
  void call(Hook&& hook);
  void tell_of(const Posting& posting, std::optional<UnitIndex> sender);
  void tell_of(const Extension& extension);
  void fire_due_timers();
  void make_strategy();

  const Environment& environment() const { return workspace_.context.environment; }
  strategy::NodeId id_of(UnitIndex node) const { return workspace_.context.node_ids[node.value].value; }
  const StrategySetting* setting(std::string_view key) const;
  strategy::Hypothesis describe(HypothesisId id) const;
  strategy::Goal describe(const StandingGoal& goal) const;
  /// A hypothesis's new points and the one before them, in the context's buffer. It must not be retired.
  std::span<const Point> news_of(const strategy::Hypothesis& hypothesis) const;
  void add_addressees(const InterestArea& area, Rating rating,
                      std::vector<strategy::Addressee>& addressees) const;

  // These check a strategy's handles, and throw RunError. What has been retired gives the id of nothing.
  void check_owner(std::string_view what, strategy::NodeId owner) const;
  HypothesisId checked(const strategy::Hypothesis& hypothesis) const;
  TrackNodeId checked_track(const strategy::Hypothesis& track) const;
  GoalId checked(const strategy::Goal& goal) const;
  QueueSlot checked(const strategy::Ksi& ksi) const;
  LinkIndex link_to(strategy::NodeId peer) const;
  void check_links(const strategy::Nodes& to) const;

  std::optional<LinkIndex> find_link(strategy::NodeId peer) const;
  /// Either all are addressed, or it throws and none is.
  void address(const strategy::Nodes& to);
  /// In place of sending what has been retired.
  void shed_send(const strategy::Nodes& to) { workspace_.shed += to.empty() ? 0 : 1; }
  /// Puts the goal on the goal blackboard, if it is new. It must not be retired.
  StandingGoal standing(const strategy::Goal& goal);
  void send_as(CommunicationKs source, const strategy::Goal& goal, const strategy::Nodes& to,
               std::optional<strategy::Rating> rating);
  void switch_sensor(strategy::SensorId sensor, bool on);

  // What every execution reads comes first.
  Workspace& workspace_;
  Tick now_;
  Tick charged_;
  Tick idle_from_ = never;
  Timers timers_;
  LevelSet levels_heard_ = every_level;
  bool hears_goals_ = true;
  bool owes_idle_call_ = false;
  strategy::NodeId id_;
  /// Null for the default strategy.
  const strategy::StrategyType* type_;
  /// Null until the start. It is `default_` or `made_`.
  strategy::Strategy* strategy_ = nullptr;
  strategy::InterestAreas default_;
  std::unique_ptr<strategy::Strategy> made_;

  Planner& planner_;
  SendQueue& sends_;
  Journal& journal_;
  SensorFeed* feed_ = nullptr;
  std::span<const LinkSpec> links_;
  /// One for each link.
  strategy::Nodes peers_;
  strategy::World world_;
  Random random_;
  /// The interests in force, once the strategy has set any.
  std::unique_ptr<Interests> own_interests_;
};

}  // namespace dvmt
