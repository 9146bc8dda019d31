// The tracks of one node, with one step for each content.
//
// A point belongs to one vehicle, so established tracks hold their sites alone: together they are the node's
// present reading of its data. A track that is too young to be established holds nothing, and stands for as
// long as its sites are free. Any other step was dropped, or was received and not agreed with; it stays as a
// hint.
#pragma once

#include <vector>

#include "blackboard/sites.hpp"
#include "blackboard/step.hpp"

namespace dvmt {

class Tracks {
 public:
  Tracks(const Domain& domain, Sites& sites)
      : domain_(domain), sites_(sites), once_held_(2 * domain.range(1)) {}

  const Step& operator[](StepId id) const { return steps_[id]; }
  std::uint32_t size() const { return steps_.size(); }
  /// Each step that took or gave up its site, in order.
  const std::vector<StepId>& changes() const { return changes_; }

  /// The sites that are or were held, which in clutter are few.
  const PlaceIndex<SiteId>& once_held() const { return once_held_; }
  /// The latest frame that has any step.
  Frame last_frame() const { return last_frame_; }

  /// Calls `visit(id, step)` for each step of the kind at the site, the newest first.
  template <class Visit>
  void at(SiteId site, Kind kind, Visit&& visit) const {
    for (StepId id = sites_[site].steps; exists(id);) {
      const Step& step = steps_[id];
      if (step.kind == kind) visit(id, step);
      id = step.next_at_site;
    }
  }

  /// None if the site is free.
  StepId holder(SiteId site, Kind kind) const;
  bool stands(StepId id) const;
  /// The step that takes `prefix` to the site on at least so many signals, if there is one.
  StepId find(StepId prefix, Kind kind, SiteId site, SignalCount signals) const;
  const Step* before(const Step& step) const { return exists(step.parent) ? &steps_[step.parent] : nullptr; }
  /// The second step of a track of two or more.
  StepId second_of(StepId last) const { return steps_[last].length == 2 ? last : steps_[last].second; }
  /// The last step of the established track that a step is on, or else the step itself.
  StepId head_of(StepId id) const;

  /// Adds the step that takes `prefix`, which may be none, to the site. It holds nothing yet.
  StepId add(StepId prefix, Kind kind, SiteId site, const Sighting& sighting, HypothesisId hypothesis);
  void name(StepId last, HypothesisId hypothesis) { steps_[last].hypothesis = hypothesis; }
  /// Makes an established track hold all its sites. Tracks in its way are cut there, and the steps that they
  /// give up join `released`, each stretch in rising frames. Returns the last of its steps that held its site
  /// already.
  StepId seize(StepId last, std::vector<StepId>& released);

 private:
  void set_holding(StepId id, bool holds);
  /// What is left before the step gives up its sites too, unless it is established or is `going_on`.
  void cut_at(StepId id, StepId going_on, std::vector<StepId>& released);

  const Domain& domain_;
  Sites& sites_;
  Pool<Step> steps_;
  std::vector<StepId> changes_;
  PlaceIndex<SiteId> once_held_;
  Frame last_frame_;
};

}  // namespace dvmt
