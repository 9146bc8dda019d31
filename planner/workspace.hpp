// What the parts of a node work in.
#pragma once

#include "knowledge_sources/posting.hpp"
#include "knowledge_sources/registry.hpp"
#include "knowledge_sources/scan.hpp"
#include "traces/recorder.hpp"

namespace dvmt {

/// Shared by the nodes of a process, which execute one at a time. Nothing in it carries over from one node
/// execution to the next, and one set of buffers stays in cache where thousands would not.
struct ProcessContext {
  ProcessContext(const Environment& run, TraceDetail detail)
      : environment(run), domain(run), registry(run), recorder(detail) {
    for (const NodeSpec& node : run.nodes) node_ids.push_back(node.id);
  }

  SourceName name_of(SourceId source) const { return {source.value, registry[source].name}; }

  const Environment& environment;
  const Domain domain;
  const Registry registry;
  Recorder recorder;
  const bool nodes_can_fail = std::any_of(environment.nodes.begin(), environment.nodes.end(),
                                          [](const NodeSpec& node) { return !node.outages.empty(); });

  /// By UnitIndex. Every message needs one, and the nodes' specs lie too far apart to stay in cache.
  std::vector<NodeId> node_ids;

  std::vector<Proposal> proposals;
  std::vector<HypothesisId> inputs;
  std::vector<Point> points;
  std::vector<Point> all_points;
  Drafts drafts;
  std::vector<ScannedSignal> scan;
  std::vector<Posting> postings;

  std::vector<TrackNodeId> track_nodes;
  std::vector<Detection> detections;
  std::vector<SensorReport> reports;
  ByteWriter message;
};

/// One node's memory, which its three processors share (thesis §4.2.1).
struct Workspace {
  Workspace(ProcessContext& shared, const NodeSpec& node)
      : context(shared),
        spec(node),
        interests(&node.periods.front().interests),
        data(shared.domain),
        goals(shared.domain) {}

  KsiId next_ksi() { return ++last_ksi; }
  /// Adds a goal and records it. `event` need give only the frames and what raised the goal.
  GoalId raise(const Goal& goal, GoalEvent event);
  /// For a goal whose region does not follow from a stimulus, or that has a parent.
  GoalId raise(Goal goal, GoalEvent event, const Region& region) {
    goal.scope = goals.goals.add(GoalScope{region, event.parent});
    event.span = region.frames;
    return raise(goal, event);
  }
  /// Either of those, for a goal at one measurement.
  GoalId raise_at(const Goal& goal, const GoalEvent& event, MeasurementId measurement) {
    if (exists(goal.stimulus) && !exists(event.parent)) return raise(goal, event);
    return raise(goal, event, region_at(data.measurements()[measurement].point));
  }
  /// Whether neither the goal nor the hypothesis that raised it has been retired.
  bool holds(GoalId id) const {
    return goals.goals.holds(id) &&
           (!exists(goals.goals[id].stimulus) || data.holds(goals.goals[id].stimulus));
  }
  /// Notes that pending work has been given up, since the horizon has passed it.
  void shed_ksi(KsiId ksi) {
    context.recorder.drop(ksi, DropReason::shed);
    ++shed;
  }
  /// Notes that something received has been of use, if it is the first time.
  void credit(bool& unused_import) { useful += std::exchange(unused_import, false) ? 1 : 0; }

  ProcessContext& context;
  const NodeSpec& spec;
  /// Those in force now.
  const Interests* interests;
  DataBlackboard data;
  GoalBlackboard goals;
  KsiId last_ksi;
  std::uint32_t useful = 0;
  std::uint32_t obviated = 0;
  /// The KSIs, messages and signals that the horizon passed before the node got to them.
  std::uint32_t shed = 0;

  /// The node and its strategy set `interests`.
  template <class Archive>
  void serialize(Archive& archive) {
    archive(data, goals, last_ksi, useful, obviated, shed);
  }
};

inline GoalId Workspace::raise(const Goal& goal, GoalEvent event) {
  event.id = goals.goals.add(goal);
  event.level = goal.kind.level;
  event.class_id = goal.kind.class_id;
  event.rating = goal.rating;
  event.stimulus = goal.stimulus;
  context.recorder.goal(event);
  return event.id;
}

}  // namespace dvmt
