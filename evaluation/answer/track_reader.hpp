// Each node's part in choosing the answer: it puts forward the vehicle tracks on its blackboard.
#pragma once

#include <vector>

#include "blackboard/data_blackboard.hpp"
#include "evaluation/answer/track_run.hpp"
#include "evaluation/steps.hpp"

namespace dvmt {

/// The blackboard as it was when it had so many track nodes, changes and further reports.
struct Moment {
  std::uint32_t track_nodes = 0;
  std::uint32_t changes = 0;
  std::uint32_t reports = 0;
};

/// One serves all the nodes of a process, in turn.
class TrackReader {
 public:
  /// Turns to a blackboard, and will read it as it was at that moment.
  void open(const DataBlackboard& board, Moment moment);
  /// Writes the runs of the assigned tracks in those frames, and the confirmed pairs that end there.
  void put_runs(FrameSpan frames, ByteWriter& out);
  /// The first frame that is needed to read those from `next` on.
  Frame first_needed(Frame next) const;

 private:
  bool was_assigned(TrackNodeId id) const;
  bool was_free(MeasurementId measurement) const;
  void find_nodes(MeasurementId measurement, Frame earliest);
  /// Adds a node's point to the run in hand, or starts the run with it.
  void add_point(TrackNodeId id);
  void end_run(ByteWriter& out);

  const DataBlackboard* board_ = nullptr;
  Moment moment_;
  /// The nodes that have been assigned or released since the moment, in order, and the first frame of a
  /// change.
  std::vector<TrackNodeId> changed_;
  Frame first_changed_;

  std::vector<TrackNodeId> assigned_;
  /// For each of those, the index of the next on its track, or 0.
  std::vector<std::uint32_t> next_;
  std::vector<std::uint32_t> starts_;
  std::vector<TrackNodeId> pairs_;
  TrackRun run_;
};

}  // namespace dvmt
