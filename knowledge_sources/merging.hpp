// How a draft is merged into a data blackboard: which measurement each point is, whether the draft is news,
// which tracks give way to it, and which free ends that leaves for the knowledge sources to work on.
#pragma once

#include "blackboard/data_blackboard.hpp"
#include "knowledge_sources/draft.hpp"
#include "knowledge_sources/posting.hpp"

namespace dvmt {

class Merger {
 public:
  explicit Merger(DataBlackboard& board)
      : board_(board), measurements_(board.measurements()), tracks_(board.tracks()) {}

  /// Adds what is new in a draft, and fills in its points' measurements. The posting must be clear.
  void post(const Draft& draft, Posting& posting);
  /// Lets tracks start from, or pass through, a location.
  void open_to_tracks(HypothesisId location);

 private:
  void find_measurement(const Draft& draft, DraftPoint& point);
  void post_location(const Draft& draft, Posting& posting);
  void post_track(const Draft& draft, Posting& posting);
  /// Starts a posting at the first point of a track that is handed over.
  void take_over(const Draft& draft, Posting& posting);
  /// These two carry out a Claim.
  void reassign(TrackNodeId last, Posting& posting);
  void defer(Posting& posting);
  /// Lets a new track start at a track node's measurement, which is free.
  void open_measurement_of(TrackNodeId node);

  DataBlackboard& board_;
  Measurements& measurements_;
  Tracks& tracks_;
  std::vector<TrackNodeId> scratch_;
};

}  // namespace dvmt
