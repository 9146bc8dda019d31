// Which true vehicles each of one node's hypotheses agrees with. A track's agreements follow from those of
// the track one point shorter, so marking costs the same however long it is.
#pragma once

#include "base/side_table.hpp"
#include "blackboard/data_blackboard.hpp"
#include "evaluation/consistency.hpp"

namespace dvmt {

class Marks {
 public:
  Marks(const ConsistencyBlackboard& truth, const DataBlackboard& board) : truth_(truth), board_(board) {}

  /// Valid until the next call.
  std::span<const Agreement> of(const Hypothesis& hypothesis);
  /// Of a track that has had a hypothesis, or of its beginning.
  std::span<const Agreement> of(TrackNodeId track) const { return agreements_[track]; }
  /// To be set to the agreements of a track that is about to be handed over, at its first point here.
  std::vector<Agreement>& inherited() { return inherited_; }

  /// To be called before the blackboard retires anything.
  void catch_up() { mark_through(TrackNodeId(board_.tracks().size())); }
  /// Forgets what the blackboard has retired.
  void retire() {
    presences_.release_before(board_.retired().measurements);
    agreements_.release_before(board_.retired().track_nodes);
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(presences_, agreements_);
  }

 private:
  void mark_through(TrackNodeId last);
  void start_agreements(Kind kind, MeasurementId measurement, std::vector<Agreement>& agreements);

  const ConsistencyBlackboard& truth_;
  const DataBlackboard& board_;
  SideLists<MeasurementId, Presence> presences_;
  SideLists<TrackNodeId, Agreement> agreements_;
  std::vector<Agreement> inherited_;
  std::vector<Agreement> scratch_;
};

}  // namespace dvmt
