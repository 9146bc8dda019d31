#include "blackboard/tracks.hpp"

namespace dvmt {

StepId Tracks::holder(SiteId site, Kind kind) const {
  StepId id = sites_[site].holders == 0 ? StepId() : sites_[site].steps;
  while (exists(id) && !(steps_[id].holds && steps_[id].kind == kind)) id = steps_[id].next_at_site;
  return id;
}

bool Tracks::stands(StepId id) const {
  const Step* step = &steps_[id];
  if (step->holds || step->established()) return step->holds;
  while (step != nullptr && !exists(holder(step->site, step->kind))) step = before(*step);
  return step == nullptr;
}

StepId Tracks::find(StepId prefix, Kind kind, SiteId site, SignalCount signals) const {
  StepId found;
  at(site, kind, [&](StepId id, const Step& step) {
    if (!exists(found) && step.parent == prefix && step.sighting.signals >= signals) found = id;
  });
  return found;
}

StepId Tracks::head_of(StepId id) const {
  while (exists(steps_[id].successor)) id = steps_[id].successor;
  return id;
}

StepId Tracks::add(StepId prefix, Kind kind, SiteId site, const Sighting& sighting, HypothesisId hypothesis) {
  const StepId id = steps_.next();
  Step step = exists(prefix) ? next_step(domain_, before(steps_[prefix]), steps_[prefix], sighting)
                             : first_step(domain_, kind, sighting);
  step.site = site;
  step.hypothesis = hypothesis;
  step.next_at_site = std::exchange(sites_[site].steps, id);
  last_frame_ = std::max(last_frame_, step.frame());
  step.first = id;
  if (exists(prefix)) {
    Step& parent = steps_[prefix];
    step.parent = prefix;
    step.first = parent.first;
    step.second = parent.length == 2 ? prefix : parent.second;
    parent.latest_child = id;
  }
  return steps_.add(step);
}

StepId Tracks::seize(StepId last, std::vector<StepId>& released) {
  // Linking the steps forward now lets the second loop walk them in order.
  StepId first = last;
  StepId kept = last;
  for (StepId later; exists(kept) && !steps_[kept].holds; later = kept, kept = steps_[kept].parent) {
    steps_[kept].successor = later;
    first = kept;
  }
  if (kept == last) return kept;
  if (exists(kept)) {
    if (exists(steps_[kept].successor)) cut_at(steps_[kept].successor, kept, released);
    steps_[kept].successor = first;
  }
  for (StepId id = first; exists(id); id = steps_[id].successor) {
    if (const StepId rival = holder(steps_[id].site, steps_[id].kind); exists(rival))
      cut_at(rival, {}, released);
    set_holding(id, true);
  }
  return kept;
}

void Tracks::cut_at(StepId id, StepId going_on, std::vector<StepId>& released) {
  if (steps_[id].times_cut < 255) ++steps_[id].times_cut;
  const StepId parent = steps_[id].parent;
  if (exists(parent) && (parent == going_on || steps_[parent].established())) {
    steps_[parent].successor = {};
  } else {
    id = steps_[id].first;
  }
  for (; exists(id); id = std::exchange(steps_[id].successor, {})) {
    set_holding(id, false);
    released.push_back(id);
  }
}

void Tracks::set_holding(StepId id, bool holds) {
  Step& step = steps_[id];
  Site& site = sites_[step.site];
  step.holds = holds;
  site.holders = static_cast<std::uint16_t>(site.holders + (holds ? 1 : -1));
  if (!std::exchange(site.once_held, true)) once_held_.add(site.point, step.site);
  // A released stretch stays in one piece as a hint.
  if (!holds && exists(step.successor)) step.latest_child = step.successor;
  changes_.push_back(id);
}

}  // namespace dvmt
