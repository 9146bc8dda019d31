#include "blackboard/tracks.hpp"

namespace dvmt {

bool Tracks::stands(StepId id) const {
  const Step* step = &steps_[id];
  if (step->holds || step->established()) return step->holds;
  while (step != nullptr && is_free(*step) && !is_superseded(*step)) step = before(*step);
  return step == nullptr;
}

StepId Tracks::find(StepId prefix, Kind kind, SiteId site, SignalCount signals) const {
  const auto fits = [&](const Step& step) {
    return step.site == site && step.parent == prefix && step.sighting.signals >= signals;
  };
  StepId id;
  if (exists(prefix)) {
    for (id = steps_[prefix].first_child; exists(id) && !fits(steps_[id]);) id = steps_[id].next_sibling;
  } else if (const Berth* berth = berth_at(site, kind)) {
    for (id = berth->young; exists(id) && !fits(steps_[id]);) id = steps_[id].next_young;
  }
  return id;
}

StepId Tracks::head_of(StepId id) const {
  while (exists(steps_[id].successor)) id = steps_[id].successor;
  return id;
}

StepId Tracks::add(StepId prefix, Kind kind, SiteId site, const Sighting& sighting, HypothesisId hypothesis) {
  const StepId id =
      steps_.add(exists(prefix) ? next_step(domain_, before(steps_[prefix]), steps_[prefix], sighting)
                                : first_step(domain_, kind, sighting));
  Step& step = steps_[id];
  step.site = site;
  step.hypothesis = hypothesis;
  step.first = id;
  last_frame_ = std::max(last_frame_, step.frame());

  step.berth = find_berth(site, kind);
  if (!exists(step.berth))
    step.berth = sites_[site].berths = berths_.add({kind, sites_[site].berths, sighting});
  Berth& berth = berths_[step.berth];
  if (sighting.signals > berth.sighting.signals) berth.sighting = sighting;
  if (!step.established()) step.next_young = std::exchange(berth.young, id);
  berth.latest = hypothesis;
  if (!exists(prefix)) return id;

  Step& parent = steps_[prefix];
  berth.ends_a_track = true;
  step.parent = prefix;
  step.first = parent.first;
  step.second = parent.length == 2 ? prefix : parent.second;
  step.next_sibling = std::exchange(parent.first_child, id);
  if (step.established()) leave_hint(prefix, id);
  if (step.established() && step.length == 3) leave_hint(parent.parent, prefix);
  return id;
}

void Tracks::leave_hint(StepId from, StepId to) {
  steps_[from].hinted_child = to;
  berths_[steps_[from].berth].hint = from;
}

void Tracks::count_upheaval(StepId id) {
  const Step& step = steps_[id];
  if (!exists(step.parent)) return;
  Berth& berth = berths_[step.berth];
  const StepId tail = steps_[step.parent].successor;
  const bool renews = exists(tail) && tail == berth.holder;
  if (!renews && (exists(tail) || exists(berth.holder))) ++berth.upheavals;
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
    if (const StepId rival = berth_of(steps_[id]).holder; exists(rival)) cut_at(rival, {}, released);
    set_holding(id, true);
  }
  return kept;
}

void Tracks::cut_at(StepId id, StepId going_on, std::vector<StepId>& released) {
  const StepId parent = steps_[id].parent;
  if (exists(parent) && (parent == going_on || steps_[parent].established())) {
    steps_[parent].successor = {};
  } else {
    id = steps_[id].first;
  }
  for (; exists(id); id = std::exchange(steps_[id].successor, {})) {
    set_holding(id, false);
    released.push_back(id);
    // A released stretch stays in one piece.
    if (exists(steps_[id].successor)) leave_hint(id, steps_[id].successor);
  }
}

void Tracks::set_holding(StepId id, bool holds) {
  Step& step = steps_[id];
  Site& site = sites_[step.site];
  step.holds = holds;
  berths_[step.berth].holder = holds ? id : StepId();
  if (!std::exchange(site.once_held, true)) once_held_.add(site.point, step.site);
  changes_.push_back(id);
}

}  // namespace dvmt
