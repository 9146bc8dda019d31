// Finds links: a track, perhaps of one point, and a later site that it should go on to.
//
// A link may cut the track's present tail off, and may take the site from another track. It is worth making
// if the node's tracks then hold more evidence in all, counting what the cut-off tail and the robbed track
// could do next: the augmenting path of an assignment problem, followed for a few moves. Only the first move
// is proposed; the goals that it raises lead to the rest. Since any link can be undone by a better one, the
// tracks that a node ends up with hardly depend on the order in which its ratings make it work.
#pragma once

#include <optional>
#include <vector>

#include "knowledge_sources/link.hpp"

namespace dvmt {

class LinkSearch {
 public:
  /// Adds the best link into a site, if one is worth making; else the best few that would start a track.
  void into(const DataBlackboard& board, const Abilities& abilities, Kind kind, SiteId site,
            std::vector<Link>& links);
  /// Likewise, the links on from a standing step.
  void from(const DataBlackboard& board, const Abilities& abilities, StepId prefix, std::vector<Link>& links);
  /// The link between these two, if it is worth making.
  std::optional<Link> between(const DataBlackboard& board, StepId prefix, SiteId site);

 private:
  /// A track and a site that are near enough for a link.
  struct Pairing {
    /// The track's points, up to 3.
    int age;
    /// Squared, from where the track was heading.
    double distance;
    StepId prefix;
    SiteId site;
    friend auto operator<=>(const Pairing&, const Pairing&) = default;
  };

  void begin(const DataBlackboard& board) {
    board_ = &board;
    effort_ = 0;
  }
  void shortlist(StepId prefix, const Sighting& sighting, SiteId site);
  /// The nearest few. The list lasts until the next call.
  std::span<const Pairing> take_shortlist();
  void discard_slips();
  /// These add to `candidates_`. A site that is `vacated` is taken to have lost the track before it.
  void gather_into(Kind kind, const Lead& lead, bool vacated);
  void gather_from(StepId prefix, bool vacated);
  void consider(StepId prefix, const Lead& lead, bool prefix_vacated, bool lead_vacated);
  void sort_from(std::size_t first);
  Evidence inertia_of(const Link& link) const;
  bool is_barred(const Step& step) const;
  /// Whether a link that skips frames would undo a good stretch of the prefix's track, or of the site's
  /// holder's.
  bool went_elsewhere(const Step& prefix, Frame before) const;
  bool went_elsewhere_before(const Step& holder, Frame after) const;

  struct Choice {
    Evidence gain;
    std::optional<Link> link;
  };
  /// The best of the candidates from `first` on, which it then removes, if it gains more than `least`.
  Choice best_of(std::size_t first, int moves, Evidence least = {});
  /// What the links that a link breaks were worth, less what further moves regain. From `too_much` on, it is
  /// only a bound.
  Evidence damage_of(const Link& link, int moves, Evidence too_much);
  void propose(const Abilities& abilities, bool forward, std::vector<Link>& links);
  bool has_room(const Link& link) const;

  const DataBlackboard* board_ = nullptr;
  int effort_ = 0;
  std::vector<Pairing> shortlist_;
  std::vector<Pairing> shortlisted_;
  /// A stack: each move of a path adds its own.
  std::vector<Link> candidates_;
  /// The first steps of the tracks that the path has moved already.
  std::vector<StepId> barred_;
};

}  // namespace dvmt
