#pragma once

#include "blackboard/hypothesis.hpp"

namespace dvmt {

struct Report;

/// How far a data blackboard had grown at some moment: the handle that each of its pools would give next.
/// Nothing can concern a frame that has yet to come, so all that lies before an extent may go once the latest
/// frame of that moment is final.
struct Extent {
  Frame last_frame;
  MeasurementId measurements{1};
  Handle<Report> reports{1};
  TrackNodeId track_nodes{1};
  Handle<AssociationSlot> slots{1};
  Handle<TrackNodeId> changes{1};
  HypothesisId hypotheses{1};
};

}  // namespace dvmt
