// All that a strategy needs: it decides what a node tells others, and steers the node's work. Each node has
// an object of its own, which may keep any state. See docs/strategies.md.
//
// A run is repeatable only if a strategy's objects share nothing and use no clock or random device.
//
// Later releases keep compiled strategies working: they add functions at the end of Node, and hooks at the
// end of Strategy, and leave the layout of the structs alone.
#pragma once

#include <memory>
#include <stdexcept>

#include "dvmt/archive.hpp"
#include "dvmt/plugin.hpp"

namespace dvmt::strategy {

using plugin::Level;
using plugin::Point;

/// Nodes and sensors go by their ids in the environment file.
using NodeId = std::int32_t;
using SensorId = std::int32_t;
using Tick = std::int64_t;
/// Beliefs and ratings run from 0 to `certain`.
using Rating = std::int32_t;
using Timer = std::uint32_t;
using Nodes = std::vector<NodeId>;
using Levels = std::vector<Level>;

inline constexpr Rating certain = 10000;
inline constexpr std::int32_t any_class = -1;

/// Its edges belong to it.
struct Area {
  std::int32_t x0 = 0;
  std::int32_t y0 = 0;
  std::int32_t x1 = 0;
  std::int32_t y1 = 0;

  /// Whether the place is inside, or within `reach` of it.
  bool contains(double x, double y, double reach = 0) const {
    const double dx = x < x0 ? x0 - x : x > x1 ? x - x1 : 0;
    const double dy = y < y0 ? y0 - y : y > y1 ? y - y1 : 0;
    return dx * dx + dy * dy <= reach * reach;
  }
};

struct Frames {
  std::int32_t first = 0;
  std::int32_t last = 0;
};

struct Region {
  Area area;
  Frames frames;
};

/// What every node knows beforehand.
struct World {
  Area area;
  std::int32_t frames = 0;
  Tick frame_interval = 0;
  /// Ticks from a frame's arrival to its picture.
  Tick deadline = 0;
  double max_speed = 0;
  double max_acceleration = 0;
  /// How far apart two reports of one place may lie.
  double gate = 0;
  /// The most frames from one point of a track to the next.
  std::int32_t longest_gap = 1;
  /// How many of the latest frames a node keeps, unless it keeps all.
  std::optional<std::int32_t> horizon;

  /// When a frame reaches the nodes.
  Tick due(std::int32_t frame) const { return (frame - 1) * frame_interval; }
};

struct Sensor {
  SensorId id = 0;
  Area area;
};

/// A node as the environment file sets it up. It says nothing of what that node has done since.
struct Profile {
  NodeId id = 0;
  double speed = 1;
  /// The name of its strategy.
  std::string strategy;
  std::vector<Sensor> sensors;
  std::vector<Sensor> standby_sensors;
  /// The nodes that it has a link to, in rising order.
  Nodes peers;

  void serialize(Archive& archive) { archive(id, speed, strategy, sensors, standby_sensors, peers); }
};

struct Link {
  Tick delay = 0;
  double loss = 0;
  /// Points a tick; 0 is unlimited.
  double capacity = 0;
};

/// A hypothesis as it was when it was read. `id` is the handle, and is good on its own node only.
///
/// A handle may be kept after the horizon has passed its last point. It then has no points, successor,
/// audience or requests, and sending it only counts as shed work.
struct Hypothesis {
  std::uint32_t id = 0;
  NodeId node = 0;
  Level level{};
  std::int32_t class_id = 0;
  Rating belief = 0;
  std::int32_t first_frame = 0;
  /// How many points it has, those beyond the horizon included.
  std::int32_t length = 1;
  Point last;
  /// For a track: a number that it keeps as it grows. 0 for a location.
  std::uint32_t track = 0;
  /// A track that is likelier a vehicle than clutter. Locations never are.
  bool confirmed = false;
  /// Whether it came in a message.
  bool received = false;
  /// Whether nothing has replaced it or put it out. A track still stands when it has been extended.
  bool stands = true;
  /// Whether the horizon has passed it. If so it does not stand, and only its id and node are still known.
  bool retired = false;

  // The rest tells how it came about, and so is known only in on_hypothesis.
  std::optional<NodeId> sender;
  /// How many of its last points are new; elsewhere, all.
  std::int32_t news = 1;
  /// The id of the confirmed track that it extends, or 0.
  std::uint32_t extends = 0;
};

/// Where the tracker puts a vehicle in some frame. Velocities are distances a frame.
struct Estimate {
  double x = 0;
  double y = 0;
  double vx = 0;
  double vy = 0;
  /// Of the place, as the mean over the two axes.
  double variance = 0;
};

enum class Direction : std::uint8_t { forward, backward };

enum class GoalState : std::uint8_t {
  open,
  /// The hypothesis that it wants exists.
  satisfied,
  /// The hypothesis that raised it no longer stands, or the goal that it serves has closed. Or the horizon
  /// has passed it, and then only its id and node are still known, and sending it only counts as shed work.
  obsolete,
};

/// A wish for a hypothesis in a region.
struct Goal {
  /// 0 for one that is not on the goal blackboard yet.
  std::uint32_t id = 0;
  NodeId node = 0;
  Level level = Level::vt;
  std::int32_t class_id = any_class;
  Region region;
  Rating rating = certain;
  /// Whether a node that receives it is to raise the ratings of its work in the region.
  bool directs = true;
  /// The id of the hypothesis that raised it, or 0; and for a goal to extend a track, which way.
  std::uint32_t stimulus = 0;
  Direction direction{};
  /// Who sent it, if it was received.
  std::optional<NodeId> sender;
  /// As it stood when it was read.
  GoalState state{};
  /// The id of the goal that it is a subgoal of, or 0.
  std::uint32_t parent = 0;
};

/// A local knowledge source instantiation that waits in the queue. It is a handle until it runs or is
/// dropped.
struct Ksi {
  std::uint32_t id = 0;
  NodeId node = 0;
  std::uint32_t slot = 0;
  std::string source;
  Level output{};
  /// The place that it works on.
  Point point;
  Rating rating = 0;

  void serialize(Archive& archive) { archive(id, node, slot, source, output, point, rating); }
};

/// These two, and InterestArea, are the keys of those names in docs/environments.md.
enum class Activity : std::uint8_t {
  local,
  send_hypotheses,
  receive_hypotheses,
  send_goals,
  receive_goals,
  request,
};
enum class SendPolicy : std::uint8_t { all, complete, first_and_last };

struct InterestArea {
  /// Empty lists, and what is not set, stand for all.
  Levels levels;
  std::vector<std::int32_t> classes;
  std::optional<Area> area;
  double reach = 0;
  std::optional<Frames> frames;
  double weight = 1;
  Rating threshold = 0;
  /// The addressees, of whom there must be some, or the senders.
  Nodes peers;
  SendPolicy policy{};
  bool relay = false;

  void serialize(Archive& archive) {
    archive(levels, classes, area, reach, frames, weight, threshold, peers, policy, relay);
  }
};

/// A peer that an interest area would send something to.
struct Addressee {
  NodeId peer = 0;
  /// The belief or rating of what is sent, times the area's weight.
  Rating rating = 0;
  SendPolicy policy{};
};

class Strategy;

/// A strategy's own node. A function that is misused throws std::exception, which fails the run.
class Node {
 public:
  // What the node knows of itself and the network.

  virtual NodeId id() const = 0;
  virtual Tick now() const = 0;
  virtual const World& world() const = 0;
  /// A parameter, or nothing if the file leaves it out.
  virtual std::optional<double> number(std::string_view parameter) const = 0;
  virtual std::optional<std::string> text(std::string_view parameter) const = 0;
  /// All that the file gives, lists and maps too, as one JSON object.
  virtual std::string parameters() const = 0;
  /// The nodes that it has a link to, in rising order.
  virtual const Nodes& peers() const = 0;
  virtual Link link(NodeId peer) const = 0;
  /// Of any node, this one too.
  virtual Profile profile(NodeId node) const = 0;
  /// Those that it reads now.
  virtual std::vector<Sensor> sensors() const = 0;
  /// The ticks that the local processor has worked so far.
  virtual Tick busy_time() const = 0;
  /// How many KSIs, messages and signals the horizon has passed before the node got to them.
  virtual std::int64_t shed() const = 0;
  /// Uniform in [0, 1), from the run's seed.
  virtual double random() = 0;

  // The data blackboard.

  virtual Hypothesis hypothesis(std::uint32_t id) const = 0;
  /// The standing locations in the region, or the standing tracks through it, each to its end. By id.
  virtual std::vector<Hypothesis> hypotheses(Level level, const Region& region) const = 0;
  /// Those within the horizon, in rising frames.
  virtual std::vector<Point> points(const Hypothesis& hypothesis) const = 0;
  /// A track's estimate in its last frame, or its prediction for a later one. For a retired track it is
  /// the handle's last point, at rest, with an infinite variance.
  virtual Estimate predict(const Hypothesis& track, std::int32_t frame) const = 0;
  /// The hypothesis that took a track further, if one has.
  virtual std::optional<Hypothesis> successor(const Hypothesis& track) const = 0;
  /// Where a track of two or more points may go on in the next `frames` frames, which are held to the longest
  /// gap. Nothing if those frames are outside the run or beyond the horizon.
  virtual std::optional<Region> beyond(const Hypothesis& track, Direction direction,
                                       std::int32_t frames) const = 0;

  // Goals and the queue.

  /// Those that are open, by id: the planner's, the strategy's and those received. It looks at every goal
  /// within the horizon.
  virtual std::vector<Goal> goals() const = 0;
  /// Any goal, open or not.
  virtual Goal goal(std::uint32_t id) const = 0;
  /// Adds a goal, which raises the ratings of work in its region, now and as data comes. Under
  /// `planner.goal_processing` it also causes the work that the node has no interest in. Returns it with its
  /// id.
  virtual Goal raise_goal(const Goal& goal) = 0;
  /// The received requests that a hypothesis's news satisfy, by id.
  virtual std::vector<Goal> requests_for(const Hypothesis& hypothesis) const = 0;
  virtual std::size_t queue_length() const = 0;
  /// The best rated first.
  virtual std::vector<Ksi> queue() const = 0;
  virtual void rate(const Ksi& ksi, Rating rating) = 0;
  virtual void cancel(const Ksi& ksi) = 0;

  // Interests and sensors.

  virtual std::vector<InterestArea> interests(Activity activity) const = 0;
  /// They hold for what comes next, until they are set again or one of the file's `changes` falls due.
  virtual void set_interests(Activity activity, const std::vector<InterestArea>& areas) = 0;
  /// Whom the `send_hypotheses` areas would send it to. A track goes by its news and the point before them. A
  /// peer comes once for each such area.
  virtual std::vector<Addressee> audience(const Hypothesis& hypothesis) const = 0;
  /// Likewise for the `send_goals` or the `request` areas.
  virtual std::vector<Addressee> goal_audience(const Goal& goal, Activity activity) const = 0;
  /// Reads one of the node's own or standby sensors, from the next frame that falls due.
  virtual void take_up(SensorId sensor) = 0;
  virtual void drop(SensorId sensor) = 0;

  // Sending. Each call queues one KSI for the send processor, which takes the best rated first. It does
  // nothing if `to` is empty.

  /// A message of the strategy's own, which counts as `size` points.
  virtual void send(std::string_view content, const Nodes& to, std::int32_t size = 1,
                    Rating rating = certain) = 0;
  /// The rating is by default its belief.
  virtual void send_hypothesis(const Hypothesis& hypothesis, const Nodes& to,
                               std::optional<Rating> rating = std::nullopt) = 0;
  /// Sends it to those who made these requests.
  virtual void reply(const Hypothesis& hypothesis, const std::vector<Goal>& requests) = 0;
  /// The rating is by default the goal's.
  virtual void send_goal(const Goal& goal, const Nodes& to, std::optional<Rating> rating = std::nullopt) = 0;
  /// Asks for the hypotheses that satisfy the goal, now and later.
  virtual void request(const Goal& goal, const Nodes& to, std::optional<Rating> rating = std::nullopt) = 0;
  /// Whether this very hypothesis came from the peer or has been queued for it. It may have been lost.
  virtual bool shared_with(const Hypothesis& hypothesis, NodeId peer) = 0;

  // Time. A timer is heard in the node's first execution at or after its tick.

  virtual Timer at(Tick time) = 0;
  /// From one period from now until the last frame's deadline, so that the run still goes quiet.
  virtual Timer every(Tick period) = 0;
  /// It does nothing to a timer that has ended.
  virtual void stop(Timer timer) = 0;
  /// Asks for a call of on_idle, as soon from this tick on as the queue is empty. The earliest wish holds.
  virtual void when_idle(Tick time) = 0;
  /// Keeps the local processor busy with thinking, at the node's speed. The next KSI and all sends wait for
  /// it.
  virtual void charge(Tick ticks) = 0;

  /// Writes a figure to the trace. The last value of each name goes to the database.
  virtual void record(std::string_view name, double value) = 0;
  /// Saves calls: from now on, on_hypothesis is called only at these levels, and on_goal only if `goals`.
  virtual void listen(const Levels& levels, bool goals) = 0;
  /// The node's object of the strategy `interest_areas`, which does what a strategy does not override.
  virtual Strategy& default_strategy() = 0;

 protected:
  ~Node() = default;
};

/// An override may call the hook that it overrides, to add to what the default strategy does.
class Strategy {
 public:
  virtual ~Strategy() = default;

  /// At tick 0, or when the node is first up.
  virtual void on_start(Node& /*node*/) {}
  /// After the start, and after each of the file's `changes`.
  virtual void on_interests(Node& node) { node.default_strategy().on_interests(node); }
  /// The node's sensors have reported something in this frame, and its signals are on the blackboard.
  virtual void on_frame(Node& /*node*/, std::int32_t /*frame*/) {}
  /// A hypothesis was sensed, made, received, or taken up again after it was dropped.
  virtual void on_hypothesis(Node& node, const Hypothesis& hypothesis) {
    node.default_strategy().on_hypothesis(node, hypothesis);
  }
  /// The planner has raised a goal to extend a confirmed track, or a goal was received.
  virtual void on_goal(Node& node, const Goal& goal) { node.default_strategy().on_goal(node, goal); }
  virtual void on_request(Node& node, const Goal& request) {
    node.default_strategy().on_request(node, request);
  }
  virtual void on_message(Node& /*node*/, NodeId /*sender*/, std::string_view /*content*/) {}
  virtual void on_timer(Node& /*node*/, Timer /*timer*/) {}
  /// The local processor has run out of work, or `when_idle` has fallen due.
  virtual void on_idle(Node& node) { node.default_strategy().on_idle(node); }
  /// The horizon has moved on, and the frames before this one are final. It is the time to forget them.
  virtual void on_horizon(Node& /*node*/, std::int32_t /*first_frame*/) {}

  /// For checkpoints: passes every member to the archive, as in `archive(period_, last_heard_)`. A run that
  /// resumes makes a new object and calls this in place of on_start. Handles and timers stay good. A
  /// strategy that does not override it is refused checkpoints before the run starts.
  virtual void serialize(Archive& /*archive*/) {
    throw std::logic_error(
        "it does not override `serialize`. Add `void serialize(Archive& archive) override { archive(a_, b_); "
        "}` with all its members, or with an empty body if it has none");
  }
};

/// A key that may stand beside `name` under `strategy`. Any other is an error.
struct Parameter {
  std::string name;
  /// If set, the value must be a number from the first to the second.
  std::optional<std::pair<double, double>> range;
};

struct StrategyType {
  /// What environment files call it: letters, digits and : - _ .
  std::string name;
  /// Makes one node's object.
  std::function<std::unique_ptr<Strategy>()> make;
  std::vector<Parameter> parameters;
  /// If so, an environment that gives it none on any node is refused.
  bool needs_standby_sensors = false;
  /// Tells a later dvmt which hooks the strategy was compiled with. Leave it.
  std::int32_t hooks = 11;
};

class Registry {
 public:
  virtual void add(StrategyType type) = 0;

 protected:
  ~Registry() = default;
};

}  // namespace dvmt::strategy

/// A plug-in that adds strategies defines this function, with or without dvmt_plugin_v1.
extern "C" __attribute__((visibility("default"))) void dvmt_strategies_v1(dvmt::strategy::Registry& registry);
