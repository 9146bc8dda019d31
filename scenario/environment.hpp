// An environment as checked plain values. docs/environments.md describes the file that gives them.
#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/geometry.hpp"
#include "scenario/organization.hpp"
#include "scenario/projection.hpp"
#include "scenario/sensor.hpp"

namespace dvmt {

/// How a recording's own units became the world's.
struct RecordingUnits {
  /// Places in one unit of its x and y.
  double scale = 1;
  /// Its number for frame 1, and its frames in one of the world's.
  std::int64_t first_frame = 1;
  std::int64_t frame_step = 1;
};

struct WorldSpec {
  Area area;
  Frame frames;
  Tick frame_interval{4};
  double max_speed = 0;
  double max_acceleration = 0;
  /// Set where the input was geographic: places are then metres in this projection.
  std::optional<Projection> projection;
  /// Set where the input had times: frame 1 in seconds since 1970 (UTC), and the seconds between frames.
  std::optional<double> start_time;
  std::optional<double> frame_seconds;
  RecordingUnits recording;

  Tick due(Frame frame) const { return Tick((frame.value - 1) * frame_interval.value); }
  /// The latest frame that is due at that time.
  Frame latest_at(Tick time) const {
    return time >= due(frames) ? frames
                               : Frame(static_cast<std::int32_t>(time.value / frame_interval.value) + 1);
  }
};

struct PatternPart {
  ClassId vehicle;
  /// From the pattern's own place.
  Place offset;
};

/// Each class's parts at the level below: never empty, and without repeats.
struct Grammar {
  std::map<ClassId, std::vector<ClassId>> groups;
  std::map<ClassId, std::vector<ClassId>> vehicles;
  std::map<ClassId, std::vector<PatternPart>> patterns;
};

struct KsCost {
  SourcePattern source;
  Tick fixed;
  /// More ticks for each point of the input hypotheses; the sum is rounded down.
  double per_point = 0;
};

/// `timing.preset: network_cycle` stands for local 1, send 0, receive 0 and a delay of 1.
struct Timing {
  Tick local{2};
  Tick send{1};
  Tick receive{1};
  /// Of one round of planning, on the local processor.
  Tick plan{1};
  /// More ticks for each candidate that the search behind a local KSI weighed.
  double per_candidate = 0;
  /// Of the entries that match a knowledge source, the last holds.
  std::vector<KsCost> costs;
  /// Real time that each local knowledge source sleeps, for studies of placement. It changes no result.
  double sleep_ms = 0;
};

struct ResolvingPower {
  SourcePattern source;
  /// From 0 to 1: how far the source moves beliefs toward the truth.
  double power = 0;
};

enum class PlannerKind : std::uint8_t { reactive, incremental, partial_global };

/// Who gets a node's plans.
enum class MetaOrganization : std::uint8_t { broadcast, central, ring };

struct PlannerSpec {
  /// A KSI's rating is this share of its goal's rating, plus the rest of its estimated belief.
  Weight goal_share{8000};
  /// A subgoal's rating as a share of its goal's; 0 turns subgoaling off.
  Weight subgoal_weight{10000};
  /// How many rival tracks a node keeps through one place.
  int rivals = 3;
  /// A plug-in's rating policy; none for the built-in one.
  std::optional<SourcePattern> rating_policy;
  /// Of the entries that match a knowledge source, the last holds.
  std::vector<ResolvingPower> resolving_power;
  PlannerKind kind = PlannerKind::reactive;
  MetaOrganization meta_organization = MetaOrganization::broadcast;
  /// A plan is not sent again for predicted times that have moved by no more than this.
  Tick time_cushion{6};
  /// The chance that a message of node plans is lost, beyond that of its link.
  double plan_loss = 0;
  /// Whether equal goals merge, satisfied ones close, and received ones cause work.
  bool goal_processing = false;
  /// How many of the latest frames a node works on. None for all of them.
  std::optional<Frame> horizon;
};

struct StopSpec {
  bool when_solved = false;
  Tick max_time = never;
  Belief min_belief{1};
  double coverage = 1;
  double tolerance = 0;
};

struct ScoringSpec {
  double cutoff = 0;
  /// Whether pictures are taken.
  bool live = true;
  /// From a frame's arrival to its picture.
  Tick deadline;
  /// The nodes whose knowledge the pictures and the answer show, rising. Empty: all.
  std::vector<UnitIndex> viewpoint;

  bool in_viewpoint(UnitIndex node) const {
    return viewpoint.empty() || std::binary_search(viewpoint.begin(), viewpoint.end(), node);
  }
};

/// A shared library's bytes, so that it travels with the environment.
struct Plugin {
  std::string name;
  std::shared_ptr<const std::string> code;
  /// "file:line:column".
  std::string where;
};

/// What moves in the world. Nodes never read it.
struct Scene;

struct Environment {
  std::string name;
  std::uint64_t seed = 1;
  WorldSpec world;
  Grammar grammar;
  /// In the order of their ids.
  std::vector<SensorSpec> sensors;
  /// In the order of their ids: a node's UnitIndex is its place here.
  std::vector<NodeSpec> nodes;
  /// In the order of (from, to).
  std::vector<LinkSpec> links;
  /// Arrivals are put off to the next multiple of this.
  Tick network_window{1};
  Timing timing;
  PlannerSpec planner;
  StopSpec stop;
  ScoringSpec scoring;
  std::vector<Plugin> plugins;
  /// Whether there are vehicles or traffic to score against.
  bool has_truth = false;
  std::shared_ptr<const Scene> scene;

  /// When the frame's picture is taken.
  Tick deadline_of(Frame frame) const { return world.due(frame) + scoring.deadline; }
  /// The first frame within the horizon at that time. Those before it are final.
  Frame floor_at(Tick time) const {
    if (!planner.horizon) return Frame(1);
    return std::max(world.latest_at(time) - *planner.horizon, Frame(0)) + Frame(1);
  }
  /// When the frame becomes final, or `never` if it is within the horizon of the last frame.
  Tick final_from(Frame frame) const {
    return planner.horizon && frame <= world.frames - *planner.horizon ? world.due(frame + *planner.horizon)
                                                                       : never;
  }
};

}  // namespace dvmt
