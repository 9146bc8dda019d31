#include "blackboard/tracks.hpp"

namespace dvmt {
namespace {

/// How many steps back a new track is recorded as an heir.
constexpr int inheritance_depth = 4;

}  // namespace

StepId Tracks::find(StepId prefix, Kind kind, SiteId site, SignalCount signals) const {
  StepId found;
  at(site, kind, [&](StepId id, const Step& step) {
    if (!exists(found) && step.parent == prefix && step.sighting.signals >= signals) found = id;
  });
  return found;
}

bool Tracks::may_follow(StepId prefix, const Sighting& sighting) const {
  const Step& last = steps_[prefix];
  return dvmt::may_follow(domain_, step_before(last), last, sighting);
}

Step Tracks::extended(StepId prefix, Kind kind, SiteId site, const Sighting& sighting) const {
  if (!exists(prefix)) return first_step(domain_, kind, site, sighting);
  const Step& last = steps_[prefix];
  return next_step(domain_, step_before(last), last, prefix, site, sighting);
}

bool Tracks::would_stand(const Step& step) const {
  bool beaten = false;
  int ahead = 0;
  at(step.site, step.kind, [&](StepId, const Step& rival) {
    if (beaten || !rival.stands()) return;
    const Contest result = contest(steps_, step, rival);
    beaten = result.second_wins();
    if (rival.length > 1 && step.length > 1 && result.lead <= Evidence(0)) ++ahead;
  });
  return !beaten && ahead < domain_.rivals();
}

StepId Tracks::end_of_line(StepId id) const {
  while (exists(steps_[id].heir)) id = steps_[id].heir;
  return id;
}

StepId Tracks::add(Step step, bool stands, HypothesisId hypothesis, std::vector<StepId>& beaten) {
  step.hypothesis = hypothesis;
  step.next_at_site = sites_[step.site].steps;
  if (!stands) step.dropped = ++drops_;
  const StepId id = steps_.add(step);
  sites_[step.site].steps = id;
  if (stands) {
    put_out_rivals(id, beaten);
    claim_inheritance(id);
  }
  return id;
}

void Tracks::put_out_rivals(StepId winner, std::vector<StepId>& beaten) {
  const Step& step = steps_[winner];
  const auto put_out = [&](StepId id) {
    steps_[id].dropped = ++drops_;
    beaten.push_back(id);
  };
  int rivals = 0;
  StepId weakest;
  Evidence widest_lead;
  at(step.site, step.kind, [&](StepId id, const Step& rival) {
    if (id == winner || !rival.stands()) return;
    const Contest result = contest(steps_, step, rival);
    if (result.first_wins()) {
      put_out(id);
    } else if (rival.length > 1 && step.length > 1) {
      if (rivals++ == 0 || result.lead > widest_lead) {
        weakest = id;
        widest_lead = result.lead;
      }
    }
  });
  if (rivals >= domain_.rivals()) put_out(weakest);
}

void Tracks::claim_inheritance(StepId id) {
  const Step& step = steps_[id];
  StepId ancestor = step.parent;
  for (int depth = 0; depth < inheritance_depth && exists(ancestor); ++depth) {
    Step& earlier = steps_[ancestor];
    const Step* heir = exists(earlier.heir) ? &steps_[earlier.heir] : nullptr;
    if (heir == nullptr || !heir->stands() || step.evidence > heir->evidence) earlier.heir = id;
    ancestor = earlier.parent;
  }
}

}  // namespace dvmt
