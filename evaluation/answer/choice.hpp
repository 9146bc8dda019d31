// One window's choice within one contest: it adds the decided points of the best pieces to the answer's
// tracks.
#pragma once

#include <vector>

#include "evaluation/answer/contests.hpp"

namespace dvmt {

/// A track of the answer that may go on.
struct OpenTrack {
  ClassId vehicle_class;
  Evidence worth;
  /// Those that are yet to be given, and a few before them.
  std::vector<CandidatePoint> points;
  /// These three are set once a part has been given.
  std::uint32_t number = 0;
  Frame first_frame;
  Frame given_before;
  /// Whether the last choice took it on past the decided frames.
  bool goes_on = false;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(vehicle_class, worth, points, number, first_frame, given_before, goes_on);
  }
};

struct ChosenTracks {
  /// Candidate::follows counts in these.
  std::vector<OpenTrack> open;
  std::vector<OpenTrack> ended;
};

void choose_pieces(const Domain& domain, const Contest& candidates, Things things, Frame decided_before,
                   ChosenTracks& tracks);

/// Ends the tracks that do not go on, and whose last point is before that frame.
void end_tracks(const Contest& candidates, Frame last_point_before, ChosenTracks& tracks);

}  // namespace dvmt
