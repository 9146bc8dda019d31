// Finds links: pairs of a track, perhaps of one point, and a later site that it could go on to.
//
// Each pair is weighed when the later of the two comes to exist, so the tracks that a node ends up with
// hardly depend on the order in which its ratings make it work.
#pragma once

#include <optional>
#include <vector>

#include "blackboard/data_blackboard.hpp"

namespace dvmt {

/// What a site offers a track of some kind.
struct Landing {
  Sighting sighting;
  /// The step here from which the best track goes on, if any does.
  StepId onward;
};

/// None if no location or track of the kind is there.
std::optional<Landing> landing_at(const Tracks& tracks, SiteId site, Kind kind);

struct Link {
  /// The track with the site added.
  Step step;
  StepId onward;
  /// Whether it was found from the track, and not from the site.
  bool forward = false;
};

class LinkSearch {
 public:
  LinkSearch(const DataBlackboard& board, std::vector<Link>& links)
      : board_(board), tracks_(board.tracks()), links_(links) {}

  /// Adds the best few links that lead to the site of a step.
  void into(const Step& target);
  /// Adds the links that lead on from a standing step.
  void from(StepId id);

 private:
  /// Returns whether it met a link that fits well.
  bool from_after(StepId id, Frame after);
  /// Adds the link if it is new, possible and able to stand. Returns whether it fits well, new or not.
  bool weigh(StepId prefix, SiteId site, const Landing& landing, bool forward);
  bool went_elsewhere(const Step& prefix, Frame before) const;
  bool leads_into_confirmed(const Step& prefix, const Landing& landing) const;
  void keep_best(std::size_t first);

  const DataBlackboard& board_;
  const Tracks& tracks_;
  std::vector<Link>& links_;
};

}  // namespace dvmt
