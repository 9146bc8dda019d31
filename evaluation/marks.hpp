// Which true vehicles each of one node's hypotheses agrees with. A track's agreements follow from those of
// the track one point shorter, so marking costs the same however long it is.
#pragma once

#include "blackboard/data_blackboard.hpp"
#include "evaluation/consistency.hpp"

namespace dvmt {

class Marks {
 public:
  Marks(const ConsistencyBlackboard& truth, const DataBlackboard& board) : truth_(truth), board_(board) {}

  /// Valid until the next call.
  std::span<const Agreement> of(const Hypothesis& hypothesis);

  template <class Archive>
  void serialize(Archive& archive) {
    archive(presences_, measurement_ends_, agreements_, track_node_ends_);
  }

 private:
  std::span<const Presence> presences_at(MeasurementId measurement);
  void start_agreements(Kind kind, MeasurementId measurement, std::vector<Agreement>& agreements);

  const ConsistencyBlackboard& truth_;
  const DataBlackboard& board_;
  /// Those of measurement i, counted from 1, lie from measurement_ends_[i - 1] to measurement_ends_[i].
  /// Likewise for track nodes.
  std::vector<Presence> presences_;
  std::vector<std::uint32_t> measurement_ends_{0};
  std::vector<Agreement> agreements_;
  std::vector<std::uint32_t> track_node_ends_{0};
  std::vector<Agreement> of_location_;
};

}  // namespace dvmt
