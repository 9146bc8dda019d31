// A network's nodes, their interest areas (thesis §1.3.1) and the links that follow from them.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/geometry.hpp"
#include "base/level.hpp"

namespace dvmt {

/// A factor on a belief or rating, in ten-thousandths. Files give it as a number from 0 to 10.
using Weight = Quantity<struct WeightTag, std::int32_t>;
inline constexpr Weight full_weight{10000};

/// Which of the tracks in a sending interest area go out.
enum class SendPolicy : std::uint8_t {
  all,
  /// Only tracks that the node cannot extend further.
  complete,
  /// A track when it first enters the interest area, and again when it is complete.
  first_and_last,
};

struct InterestArea {
  /// For `local`, the levels that the node works to fill; elsewhere, of the hypothesis or goal itself.
  LevelSet levels;
  /// Empty: every class.
  std::vector<ClassId> classes;
  /// None: everywhere.
  std::optional<Area> area;
  /// The area also takes in what is within this distance of it.
  double reach = 0;
  /// None: every frame.
  std::optional<FrameSpan> frames;
  /// On ratings. Where hypotheses are received it is the sender's credibility, and where goals are, its
  /// authority.
  Weight weight = full_weight;
  /// The least belief or rating that is of interest.
  Belief threshold;
  /// The addressees, or the senders (empty: any), in rising order. Unused by `local`.
  std::vector<UnitIndex> peers;
  SendPolicy policy = SendPolicy::all;
  /// For `send_hypotheses`: also pass on received hypotheses unchanged.
  bool relay = false;
  friend bool operator==(const InterestArea&, const InterestArea&) = default;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(levels, classes, area, reach, frames, weight, threshold, peers, policy, relay);
  }
};

/// What is in no interest area of an activity is ignored; what is in several takes the greatest weight.
struct Interests {
  std::vector<InterestArea> local;
  std::vector<InterestArea> send_hypotheses;
  std::vector<InterestArea> receive_hypotheses;
  std::vector<InterestArea> send_goals;
  /// Governs received requests too.
  std::vector<InterestArea> receive_goals;
  /// Whom the node asks for hypotheses. It implies the link back, which carries the replies.
  std::vector<InterestArea> request;
  friend bool operator==(const Interests&, const Interests&) = default;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(local, send_hypotheses, receive_hypotheses, send_goals, receive_goals, request);
  }
};

/// The whole of a node's interests from a tick on.
struct InterestPeriod {
  Tick from;
  Interests interests;
  friend bool operator==(const InterestPeriod&, const InterestPeriod&) = default;
};

/// Down from `at` until just before `until`.
struct Outage {
  Tick at;
  Tick until = never;
  friend bool operator==(Outage, Outage) = default;
};

/// A knowledge source's name as a file gives it, with `*` for any text. Plug-ins add names, so it is checked
/// only once they are loaded.
struct SourcePattern {
  std::string pattern;
  /// "file:line:column".
  std::string where;
};

/// One of a strategy's parameters. Only the strategy knows which it takes, so they are checked once the
/// plug-ins are loaded.
struct StrategySetting {
  std::string key;
  /// As the file has it, and as JSON.
  std::string text;
  std::string json;
  std::optional<double> number;
  /// "file:line:column".
  std::string where;
};

struct StrategySpec {
  std::string name;
  /// In the order of their keys.
  std::vector<StrategySetting> settings;
  std::string where;
};

struct NodeSpec {
  NodeId id;
  /// Indexes of Environment::sensors, rising.
  std::vector<std::uint32_t> sensors;
  /// In rising order; the first is from tick 0.
  std::vector<InterestPeriod> periods;
  /// The node's knowledge sources take their cost divided by this, rounded up.
  double speed = 1;
  /// The local knowledge sources that the node has. None: all.
  std::optional<std::vector<SourcePattern>> knowledge_sources;
  /// In rising order, and apart.
  std::vector<Outage> outages;
  /// Null for the default.
  std::shared_ptr<const StrategySpec> strategy;
  /// Like `sensors`, and none of those: what the strategy may take up.
  std::vector<std::uint32_t> standby_sensors;
};

/// The node that a central meta-level organization sends its plans to: the last if that has no sensors, as
/// the top of a hierarchy has none, and else the first.
inline UnitIndex coordinator_of(const std::vector<NodeSpec>& nodes) {
  return UnitIndex(nodes.back().sensors.empty() ? static_cast<std::uint32_t>(nodes.size() - 1) : 0);
}

struct LinkSpec {
  UnitIndex from;
  UnitIndex to;
  Tick delay;
  double loss = 0;
  /// Points a tick; 0 is unlimited. A send lasts longer by its message's size over this, rounded up.
  double capacity = 0;
  /// A message whose send ends in one of these is lost. In rising order, and apart.
  std::vector<Outage> outages;
};

}  // namespace dvmt
