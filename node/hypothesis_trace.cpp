#include "node/hypothesis_trace.hpp"

namespace dvmt {
namespace {

/// Longer tracks are written as a base and the points added, so that a trace grows linearly.
constexpr std::int32_t longest_spelled_out = 32;

}  // namespace

void trace_hypothesis(const Workspace& workspace, HypothesisId id, std::span<const HypothesisId> supports,
                      KsiId maker, bool consistent) {
  ProcessContext& context = workspace.context;
  const DataBlackboard& data = workspace.data;
  const Hypothesis& hypothesis = data[id];
  HypothesisEvent event{id,
                        hypothesis.kind.level,
                        hypothesis.kind.class_id,
                        hypothesis.belief,
                        maker,
                        supports,
                        data.span_of(hypothesis),
                        consistent};
  if (!is_track(hypothesis.kind.level)) {
    event.added = std::span(&data.measurements()[hypothesis.measurement].point, 1);
    context.recorder.hypothesis(event);
    return;
  }
  const TrackNode& last = data.tracks()[hypothesis.track_node];
  event.evidence = last.evidence.value;
  TrackNodeId base = last.kind == hypothesis.kind ? data.tracks().parent_of(last) : hypothesis.track_node;
  for (; exists(base); base = data.tracks().parent_of(base)) {
    event.base = data.ending_at(base);
    if (exists(event.base)) break;
  }
  data.points_of(hypothesis, base, context.points);
  event.added = context.points;
  if (context.recorder.writes_hypotheses() && last.length <= longest_spelled_out &&
      data.tracks().has_start(last)) {
    data.points_of(hypothesis, {}, context.all_points);
    event.spelled_out = context.all_points;
  }
  context.recorder.hypothesis(event);
}

}  // namespace dvmt
