#include "knowledge_sources/registry.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include "base/error.hpp"
#include "knowledge_sources/plugin_loader.hpp"

namespace dvmt {

std::string source_name(std::string_view verb, Level input, Level output) {
  return fmt::format("{}:{}:{}", verb, name_of(input), name_of(output));
}

Registry::Registry(const Environment& environment) {
  for (const char* name :
       {"hyp-send", "hyp-reply", "goal-send", "request-send", "strategy-send", "plan-send", "hyp-receive",
        "goal-receive", "request-receive", "strategy-receive", "plan-receive", "strategy-think"}) {
    enter(name, nullptr, {});
  }
  location_synthesis_ = make_location_synthesis(*this);
  track_synthesis_ = make_track_synthesis(*this);
  association_ = make_association_sources(*this);
  load_plugins(environment);
  planning_ = enter("planning", nullptr, {});
  set_costs(environment);
}

SourceId Registry::enter(std::string name, Family* family, Level output) {
  sources_.push_back({std::move(name), family, output});
  return SourceId(static_cast<std::uint32_t>(sources_.size() - 1));
}

void Registry::load_plugins(const Environment& environment) {
  const std::optional<SourcePattern>& wanted = environment.planner.rating_policy;
  std::string policies;
  std::vector<PluginContents> all = dvmt::load_plugins(environment.plugins);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Plugin& library = environment.plugins[i];
    PluginContents& contents = all[i];
    for (plugin::KnowledgeSource& source : contents.sources) {
      if (std::any_of(sources_.begin(), sources_.end(),
                      [&](const Source& old) { return old.name == source.name; })) {
        throw InputError(fmt::format("{}: plug-in {} adds the knowledge source '{}', which exists already",
                                     library.where, library.name, source.name));
      }
      triggers_.push_back({static_cast<Level>(source.input), SourceId(static_cast<std::uint32_t>(size()))});
      plugged_in_.push_back(make_plugged_in(*this, std::move(source)));
    }
    std::ranges::move(contents.strategies, std::back_inserter(strategies_));
    for (plugin::RatingPolicy& policy : contents.policies) {
      policies += (policies.empty() ? "" : ", ") + policy.name;
      if (wanted && wanted->pattern == policy.name) policy_ = std::move(policy);
    }
  }
  if (wanted && !policy_.rate) {
    throw InputError(fmt::format("{}: no plug-in adds the rating policy '{}' (the policies are: {})",
                                 wanted->where, wanted->pattern, policies.empty() ? "none" : policies));
  }
}

void Registry::set_costs(const Environment& environment) {
  const Timing& timing = environment.timing;
  for (SourceId id; id.value < size(); ++id) {
    Source& source = sources_[id.value];
    source.cost = source.family != nullptr                       ? timing.local
                  : id < source_of(CommunicationKs::hyp_receive) ? timing.send
                                                                 : timing.receive;
  }
  sources_[planning_.value].cost = timing.plan;
  for (const KsCost& cost : timing.costs) {
    for (const SourceId id : matching(cost.source)) {
      sources_[id.value].cost = cost.fixed;
      sources_[id.value].cost_per_point = cost.per_point;
    }
  }
  for (const ResolvingPower& power : environment.planner.resolving_power) {
    for (const SourceId id : matching(power.source)) sources_[id.value].resolving_power = power.power;
  }
}

std::vector<SourceId> Registry::matching(const SourcePattern& pattern) const {
  std::vector<SourceId> found;
  for (SourceId id; id.value < size(); ++id) {
    if (fnmatch(pattern.pattern.c_str(), (*this)[id].name.c_str(), 0) == 0) found.push_back(id);
  }
  if (!found.empty()) return found;
  std::string names;
  for (const Source& source : sources_) names += " " + source.name;
  throw InputError(fmt::format("{}: no knowledge source is named '{}'; the names are:{}", pattern.where,
                               pattern.pattern, names));
}

Repertoire Registry::repertoire_of(const NodeSpec& node) const {
  Repertoire repertoire(size(), !node.knowledge_sources);
  if (!node.knowledge_sources) return repertoire;
  for (const SourcePattern& pattern : *node.knowledge_sources) {
    for (const SourceId id : matching(pattern)) repertoire[id.value] = true;
  }
  return repertoire;
}

}  // namespace dvmt
