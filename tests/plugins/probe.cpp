// Knowledge sources that try the edges of the plug-in interface. Tests pick one by a node's
// `knowledge_sources`.
#include <dvmt/plugin.hpp>
#include <stdexcept>

void dvmt_plugin_v1(dvmt::plugin::Registry& registry) {
  using dvmt::plugin::Blackboard;
  using dvmt::plugin::Hypothesis;
  using dvmt::plugin::Level;
  using Results = std::vector<dvmt::plugin::Result>;
  const auto add = [&](const char* name, Level input, Level output, auto action) {
    const auto always = [](const Hypothesis&, const Blackboard&) { return std::optional(5000); };
    registry.add(dvmt::plugin::KnowledgeSource{name, input, output, always, action});
  };
  add("copy", Level::vt, Level::pt, [](const Hypothesis& track, const Blackboard& blackboard) {
    return Results{{77, 1234, blackboard.points(track), {}}};
  });
  add("throws", Level::sl, Level::vl,
      [](const Hypothesis&, const Blackboard&) -> Results { throw std::runtime_error("no luck"); });
  add("no-points", Level::sl, Level::vl,
      [](const Hypothesis&, const Blackboard&) { return Results{{1, 1, {}, {}}}; });
  add("no-such-frame", Level::sl, Level::vl,
      [](const Hypothesis&, const Blackboard&) { return Results{{1, 1, {{0, 0, 0}}, {}}}; });
  add("no-such-support", Level::sl, Level::vl,
      [](const Hypothesis& signal, const Blackboard&) { return Results{{1, 1, {signal.last}, {999999}}}; });
}
