// The tracks of one node. There is one step for each content, and at each site only a few rivals stand.
#pragma once

#include <vector>

#include "blackboard/rivalry.hpp"
#include "blackboard/sites.hpp"

namespace dvmt {

class Tracks {
 public:
  Tracks(const Domain& domain, Sites& sites) : domain_(domain), sites_(sites) {}

  const Step& operator[](StepId id) const { return steps_[id]; }
  const Pool<Step>& steps() const { return steps_; }
  std::uint32_t drops() const { return drops_; }

  /// Calls `visit(id, step)` for each step of the kind at the site, standing or not, the newest first.
  template <class Visit>
  void at(SiteId site, Kind kind, Visit&& visit) const {
    for (StepId id = sites_[site].steps; exists(id);) {
      const Step& step = steps_[id];
      if (step.kind == kind) visit(id, step);
      id = step.next_at_site;
    }
  }

  /// The step that takes `prefix` to the site on at least so many signals, if there is one.
  StepId find(StepId prefix, Kind kind, SiteId site, SignalCount signals) const;
  bool may_follow(StepId prefix, const Sighting& sighting) const;
  /// The track that `prefix`, which may be none, would become with the point. Nothing is added.
  Step extended(StepId prefix, Kind kind, SiteId site, const Sighting& sighting) const;
  /// Whether the rivals at its site leave room for a step.
  bool would_stand(const Step& step) const;
  /// The first two steps of a track of two or more.
  StepId second_of(StepId last) const { return steps_[last].length == 2 ? last : steps_[last].second; }
  StepId first_of(StepId last) const { return steps_[second_of(last)].parent; }
  /// The last step of the best track that goes on from a step, or the step itself.
  StepId end_of_line(StepId id) const;

  /// Adds a step, standing or not. A standing one puts out the rivals that it beats, which join `beaten`.
  StepId add(Step step, bool stands, HypothesisId hypothesis, std::vector<StepId>& beaten);

 private:
  const Step* step_before(const Step& step) const {
    return exists(step.parent) ? &steps_[step.parent] : nullptr;
  }
  void put_out_rivals(StepId winner, std::vector<StepId>& beaten);
  void claim_inheritance(StepId id);

  const Domain& domain_;
  Sites& sites_;
  Pool<Step> steps_;
  std::uint32_t drops_ = 0;
};

}  // namespace dvmt
