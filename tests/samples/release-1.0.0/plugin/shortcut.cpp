// A plug-in with a knowledge source and a rating policy. shortcut.yaml uses both.
#include <algorithm>
#include <dvmt/plugin.hpp>

namespace {

using dvmt::plugin::Blackboard;
using dvmt::plugin::Hypothesis;
using dvmt::plugin::Level;
using dvmt::plugin::Result;

// In the thesis's grammar only vehicles of class 1 emit signal 1.
constexpr int telltale_signal = 1;
constexpr int vehicle_class = 1;

// Takes a telltale signal for a vehicle at once, which saves the step through the group level.
std::optional<int> precondition(const Hypothesis& signal, const Blackboard& blackboard) {
  if (signal.class_id != telltale_signal) return std::nullopt;
  const std::vector<Hypothesis> known = blackboard.near(Level::vl, signal.last, 0);
  const bool made = std::any_of(known.begin(), known.end(),
                                [](const Hypothesis& vehicle) { return vehicle.class_id == vehicle_class; });
  if (made) return std::nullopt;
  return signal.belief;
}

std::vector<Result> action(const Hypothesis& signal, const Blackboard&) {
  return {{vehicle_class, signal.belief, {signal.last}, {}}};
}

// Works through the frames in order, however strong later data is.
int oldest_first(const dvmt::plugin::Ksi& ksi) {
  return 10000 - 100 * ksi.point.frame + ksi.usual_rating / 101;
}

}  // namespace

void dvmt_plugin_v1(dvmt::plugin::Registry& registry) {
  registry.add(dvmt::plugin::KnowledgeSource{"shortcut:sl:vl", Level::sl, Level::vl, precondition, action});
  registry.add(dvmt::plugin::RatingPolicy{"oldest-first", oldest_first});
}
