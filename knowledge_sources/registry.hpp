// Every knowledge source of a run, built in or plugged in, with its cost.
#pragma once

#include <memory>
#include <string>

#include "dvmt/strategy.hpp"
#include "knowledge_sources/family.hpp"

namespace dvmt {

/// The knowledge sources of the send and receive processors. They come first in the registry.
enum class CommunicationKs : std::uint8_t {
  hyp_send,
  hyp_reply,
  goal_send,
  request_send,
  strategy_send,
  plan_send,
  hyp_receive,
  goal_receive,
  request_receive,
  strategy_receive,
  plan_receive,
};

constexpr SourceId source_of(CommunicationKs source) {
  return SourceId(static_cast<std::uint32_t>(source));
}

/// Stands for the time that a strategy charges on the local processor. It follows those in the registry.
inline constexpr SourceId thinking = source_of(CommunicationKs::plan_receive) + SourceId(1);

struct Source {
  std::string name;
  /// None for the communication sources, thinking and planning, whose work the node does.
  Family* family = nullptr;
  Level output{};
  Tick cost;
  double cost_per_point = 0;
  double resolving_power = 0;
};

/// A plug-in's knowledge source, and the level whose hypotheses raise its goals.
struct Trigger {
  Level input;
  SourceId source;
};

class Registry {
 public:
  /// Loads the environment's plug-ins. Throws InputError if one fails, or a name matches nothing.
  explicit Registry(const Environment& environment);

  const Source& operator[](SourceId id) const { return sources_[id.value]; }
  std::size_t size() const { return sources_.size(); }

  /// The family that serves a goal of the built-in aims.
  Family& family_for(const Goal& goal) const {
    if (goal.aim != Aim::synthesize) return *association_;
    return is_track(goal.kind.level) ? *track_synthesis_ : *location_synthesis_;
  }
  /// A round of planning, which is timed and counted like a knowledge source.
  SourceId planning() const { return planning_; }
  const std::vector<Trigger>& triggers() const { return triggers_; }
  /// None for the built-in policy.
  const plugin::RatingPolicy* rating_policy() const { return policy_.rate ? &policy_ : nullptr; }
  /// Those of the plug-ins.
  const std::vector<strategy::StrategyType>& strategies() const { return strategies_; }
  Repertoire repertoire_of(const NodeSpec& node) const;

  /// For families to enter their members, which get consecutive ids.
  SourceId enter(std::string name, Family* family, Level output);

 private:
  void load_plugins(const Environment& environment);
  void set_costs(const Environment& environment);
  /// Throws InputError if there is none.
  std::vector<SourceId> matching(const SourcePattern& pattern) const;

  std::vector<Source> sources_;
  std::unique_ptr<Family> location_synthesis_;
  std::unique_ptr<Family> track_synthesis_;
  std::unique_ptr<Family> association_;
  std::vector<std::unique_ptr<Family>> plugged_in_;
  std::vector<Trigger> triggers_;
  SourceId planning_;
  plugin::RatingPolicy policy_;
  std::vector<strategy::StrategyType> strategies_;
};

/// `s:sl:gl`, `s:gl:vl` and `s:vl:pl`.
std::unique_ptr<Family> make_location_synthesis(Registry& registry);
/// `s:st:gt`, `s:gt:vt` and `s:vt:pt`.
std::unique_ptr<Family> make_track_synthesis(Registry& registry);
/// Form (`ff`, `fb`), extend (`ef`, `eb`) and merge (`mf`, `mb`), at each of the four track levels.
std::unique_ptr<Family> make_association_sources(Registry& registry);
/// A family of one.
std::unique_ptr<Family> make_plugged_in(Registry& registry, plugin::KnowledgeSource source);

/// Such as "s:sl:gl".
std::string source_name(std::string_view verb, Level input, Level output);

}  // namespace dvmt
