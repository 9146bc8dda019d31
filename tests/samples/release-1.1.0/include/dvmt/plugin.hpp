// All that a plug-in needs: it adds knowledge sources or rating policies to dvmt. See docs/plugins.md.
//
// A run is repeatable only if these functions are: each must depend on nothing but its arguments. They may be
// called from several threads and in several processes.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dvmt::plugin {

/// Signal, group, vehicle and pattern, each as locations and as tracks.
enum class Level : std::uint8_t { sl, st, gl, gt, vl, vt, pl, pt };

struct Point {
  std::int32_t frame = 0;
  std::int32_t x = 0;
  std::int32_t y = 0;
};

struct Hypothesis {
  /// The last number of its id in the trace.
  std::uint32_t id = 0;
  Level level{};
  std::int32_t class_id = 0;
  /// From 0 to 10000.
  std::int32_t belief = 0;
  std::int32_t first_frame = 0;
  std::int32_t length = 1;
  Point last;
};

/// One node's data blackboard, to read.
class Blackboard {
 public:
  /// The standing hypotheses of a level that end in the point's frame, within `radius` of it.
  virtual std::vector<Hypothesis> near(Level level, Point point, double radius) const = 0;
  virtual std::vector<Point> points(const Hypothesis& hypothesis) const = 0;

 protected:
  ~Blackboard() = default;
};

/// A hypothesis to add, at its knowledge source's output level. The stimulus always supports it.
struct Result {
  std::int32_t class_id = 0;
  /// Of each point. A track's own belief follows from its points and its motion.
  std::int32_t belief = 0;
  /// One for a location; two or more, in rising frames, for a track.
  std::vector<Point> points;
  std::vector<std::uint32_t> supports;
};

struct KnowledgeSource {
  /// As traces, statistics and environment files will know it.
  std::string name;
  /// Each new hypothesis at this level raises a goal at `output`, if the node has an interest there.
  Level input{};
  Level output{};
  /// The belief that the action is expected to reach, or nothing if it has no work to do.
  std::function<std::optional<std::int32_t>(const Hypothesis& stimulus, const Blackboard&)> precondition;
  std::function<std::vector<Result>(const Hypothesis& stimulus, const Blackboard&)> action;
};

/// A local knowledge source instantiation, to be rated.
struct Ksi {
  std::string_view source;
  Level output{};
  /// The place that it works on.
  Point point;
  std::int32_t goal_rating = 0;
  std::int32_t estimate = 0;
  /// What the built-in policy gives.
  std::int32_t usual_rating = 0;
};

struct RatingPolicy {
  /// What `planner.rating_policy` calls it.
  std::string name;
  /// The result is held to 0 to 10000.
  std::function<std::int32_t(const Ksi&)> rate;
};

class Registry {
 public:
  virtual void add(KnowledgeSource source) = 0;
  virtual void add(RatingPolicy policy) = 0;

 protected:
  ~Registry() = default;
};

}  // namespace dvmt::plugin

/// A plug-in defines this function. The types above keep their layout for as long as it keeps its name.
extern "C" __attribute__((visibility("default"))) void dvmt_plugin_v1(dvmt::plugin::Registry& registry);
