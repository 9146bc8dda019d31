// The tracks of one node, with one step for each content.
//
// A point belongs to one vehicle, so established tracks hold their sites alone: together they are the node's
// present reading of its data. A track that is too young to be established holds nothing, and stands for as
// long as its sites stay free and gain no support. Any other step was dropped, or was received and not agreed
// with. It stays as a hint, but no search passes over it, so searches cost the same however often a site has
// changed hands.
#pragma once

#include <vector>

#include "blackboard/sites.hpp"
#include "blackboard/step.hpp"

namespace dvmt {

/// A site as the tracks of one kind see it.
struct Berth {
  Kind kind;
  Handle<Berth> next_at_site;
  /// The site's point, with the most signals that have supported the kind there.
  Sighting sighting;
  StepId holder;
  /// The list of the steps that are too young to be established, first steps included.
  StepId young;
  /// The step from which a track that does not hold the site was last seen to go on.
  StepId hint;
  /// The hypothesis that last brought a step here.
  HypothesisId latest;
  /// How often a knowledge source has broken a link to make one into here.
  std::uint16_t upheavals = 0;
  bool ends_a_track = false;
};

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

  const Berth& berth_of(const Step& step) const { return berths_[step.berth]; }
  /// Null if no step of the kind is at the site.
  const Berth* berth_at(SiteId site, Kind kind) const {
    const Handle<Berth> id = find_berth(site, kind);
    return exists(id) ? &berths_[id] : nullptr;
  }

  /// Calls `visit(id, step)` for the holder or, if there is none, for each young step that stands.
  template <class Visit>
  void standing(const Berth& berth, Visit&& visit) const {
    if (exists(berth.holder)) return visit(berth.holder, steps_[berth.holder]);
    for (StepId id = berth.young; exists(id); id = steps_[id].next_young) {
      if (stands(id)) visit(id, steps_[id]);
    }
  }
  /// The same for all the kinds at a site.
  template <class Visit>
  void standing(SiteId site, Visit&& visit) const {
    for (Handle<Berth> id = sites_[site].berths; exists(id); id = berths_[id].next_at_site)
      standing(berths_[id], visit);
  }

  bool stands(StepId id) const;
  bool is_free(const Step& step) const { return !exists(berth_of(step).holder); }
  bool is_superseded(const Step& step) const {
    return step.sighting.signals < berth_of(step).sighting.signals;
  }
  /// The step that takes `prefix`, which may be none, to the site on at least so many signals, if there is
  /// one.
  StepId find(StepId prefix, Kind kind, SiteId site, SignalCount signals) const;
  const Step* before(const Step& step) const { return exists(step.parent) ? &steps_[step.parent] : nullptr; }
  /// The second step of a track of two or more.
  StepId second_of(StepId last) const { return steps_[last].length == 2 ? last : steps_[last].second; }
  /// The last step of the established track that a step is on, or else the step itself.
  StepId head_of(StepId id) const;

  /// Adds the step that takes `prefix`, which may be none, to the site. It holds nothing yet.
  StepId add(StepId prefix, Kind kind, SiteId site, const Sighting& sighting, HypothesisId hypothesis);
  void name(StepId last, HypothesisId hypothesis) { steps_[last].hypothesis = hypothesis; }
  /// Notes that a knowledge source is about to make the link into this step.
  void count_upheaval(StepId id);
  /// Makes an established track hold all its sites. Tracks in its way are cut there, and the steps that they
  /// give up join `released`, each stretch in rising frames. Returns the last of its steps that held its site
  /// already.
  StepId seize(StepId last, std::vector<StepId>& released);

  void prefetch(Round round) const {
    steps_.prefetch(round, 8);
    berths_.prefetch(round, 8);
    once_held_.prefetch(round, 1);
    if (round == Round::arrays) prefetch_tail(changes_);
  }

 private:
  Handle<Berth> find_berth(SiteId site, Kind kind) const {
    Handle<Berth> id = sites_[site].berths;
    while (exists(id) && berths_[id].kind != kind) id = berths_[id].next_at_site;
    return id;
  }
  void leave_hint(StepId from, StepId to);
  void set_holding(StepId id, bool holds);
  /// Cuts a track at a step. What is left before the step gives up its sites too, unless it is established or
  /// is `going_on`.
  void cut_at(StepId id, StepId going_on, std::vector<StepId>& released);

  const Domain& domain_;
  Sites& sites_;
  Pool<Step> steps_;
  Pool<Berth> berths_;
  std::vector<StepId> changes_;
  PlaceIndex<SiteId> once_held_;
  Frame last_frame_;
};

}  // namespace dvmt
