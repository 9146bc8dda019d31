#include "knowledge_sources/link_search.hpp"

#include "blackboard/tune.hpp"

namespace dvmt {
namespace {

/// The most evidence that one point may cost a confirmed track.
const Evidence poorest_fit = nats(TUNE(floor, -5));
/// A point that adds this much ends the search for points in later frames.
const Evidence good_fit = nats(TUNE(good, 3));
/// A track that has gained this much in some frames is not also taken to have been missed in them.
const Evidence settled = nats(TUNE(settled, 10));

}  // namespace

std::optional<Landing> landing_at(const Tracks& tracks, SiteId site, Kind kind) {
  std::optional<Landing> landing;
  Evidence best_gain;
  tracks.at(site, kind, [&](StepId id, const Step& step) {
    if (!landing) landing.emplace(Landing{step.sighting});
    if (step.sighting.signals > landing->sighting.signals) landing->sighting = step.sighting;
    if (!exists(step.heir)) return;
    const Step& heir = tracks[step.heir];
    // Reach counts before evidence, which a track that starts here has had less time to gather.
    const Evidence gain = heir.evidence - step.evidence + (heir.stands() ? nats(1000) : Evidence(0));
    if (exists(landing->onward) && gain <= best_gain) return;
    landing->onward = id;
    best_gain = gain;
  });
  return landing;
}

void LinkSearch::into(const Step& target) {
  const Domain& domain = board_.domain();
  const Landing landing = *landing_at(tracks_, target.site, target.kind);
  const std::size_t first = links_.size();
  for (int back = 1; back <= domain.longest_step() && Frame(back) < target.frame(); ++back) {
    const Point earlier{target.frame() - Frame(back), target.place()};
    board_.sites().index().near(earlier, domain.range(back), [&](SiteId site, std::int64_t) {
      tracks_.at(site, target.kind, [&](StepId id, const Step& step) {
        if (step.stands()) weigh(id, target.site, landing, false);
      });
    });
  }
  keep_best(first);
}

void LinkSearch::from(StepId id) {
  // A point that leads nowhere may have been a false turn, so the two before it get another look.
  const Frame after = tracks_[id].frame();
  if (after >= board_.sites().index().last_frame()) return;
  for (int back = 0; back < 3 && exists(id) && tracks_[id].stands(); ++back, id = tracks_[id].parent) {
    if (from_after(id, after)) return;
  }
}

bool LinkSearch::from_after(StepId id, Frame after) {
  const Step& last = tracks_[id];
  const Domain& domain = board_.domain();
  bool fits = false;
  for (int ahead = (after - last.frame()).value + 1; ahead <= domain.longest_step() && !fits; ++ahead) {
    const Point later{last.frame() + Frame(ahead), last.place()};
    board_.sites().index().near(later, domain.range(ahead), [&](SiteId site, std::int64_t) {
      if (const auto landing = landing_at(tracks_, site, last.kind))
        fits = weigh(id, site, *landing, true) || fits;
    });
  }
  return fits;
}

bool LinkSearch::weigh(StepId prefix_id, SiteId site, const Landing& landing, bool forward) {
  const Step& prefix = tracks_[prefix_id];
  const Sighting& sighting = landing.sighting;
  const bool skips = sighting.point.frame > prefix.frame() + Frame(1);
  if (skips && went_elsewhere(prefix, sighting.point.frame)) return false;
  if (!tracks_.may_follow(prefix_id, sighting)) return false;

  const auto fit_of = [&](const Step& step) {
    return step.evidence - prefix.evidence - board_.domain().support(step.kind, step.sighting);
  };
  const auto fits_well = [&](const Step& step) { return step.length > 2 && fit_of(step) >= good_fit; };
  const StepId known = tracks_.find(prefix_id, prefix.kind, site, sighting.signals);
  if (exists(known)) return tracks_[known].stands() && fits_well(tracks_[known]);

  const Step step = tracks_.extended(prefix_id, prefix.kind, site, sighting);
  // Two points in successive frames always get their chance: in thick clutter no pair is evidence by itself.
  const bool worthwhile = prefix.length == 1
                              ? !skips || fit_of(step) > Evidence(0) || leads_into_confirmed(prefix, landing)
                              : fit_of(step) > (prefix.confirmed() ? poorest_fit : Evidence(0));
  if (!worthwhile || !tracks_.would_stand(step)) return false;
  links_.push_back({step, landing.onward, forward});
  return fits_well(step);
}

bool LinkSearch::went_elsewhere(const Step& prefix, Frame before) const {
  if (!exists(prefix.heir) || !tracks_[prefix.heir].stands()) return false;
  const Step* heir = &tracks_[prefix.heir];
  while (heir->frame() >= before) heir = &tracks_[heir->parent];
  return heir->evidence - prefix.evidence > settled;
}

bool LinkSearch::leads_into_confirmed(const Step& prefix, const Landing& landing) const {
  if (!exists(landing.onward)) return false;
  const Step* next = &tracks_[tracks_[landing.onward].heir];
  if (!next->confirmed()) return false;
  while (next->parent != landing.onward) next = &tracks_[next->parent];
  return may_follow(board_.domain(), &prefix, tracks_[landing.onward], next->sighting);
}

void LinkSearch::keep_best(std::size_t first) {
  if (links_.size() - first < 2) return;
  const auto begin = links_.begin() + static_cast<std::ptrdiff_t>(first);
  const auto gain = [this](const Link& link) { return link.step.evidence - tracks_[link.step.parent].peak; };
  std::sort(begin, links_.end(), [&](const Link& a, const Link& b) {
    return std::pair(gain(b), a.step.parent) < std::pair(gain(a), b.step.parent);
  });
  // As the site itself would, but before any KSI is spent on the losers.
  const auto rivals = static_cast<std::ptrdiff_t>(board_.domain().rivals());
  auto end = begin;
  for (auto link = begin; link != links_.end() && link < begin + 4 * rivals; ++link) {
    std::ptrdiff_t ahead = 0;
    for (auto kept = begin; kept != end; ++kept) {
      const Contest result = contest(tracks_.steps(), link->step, kept->step);
      ahead += result.second_wins() ? rivals : result.lead <= Evidence(0) ? 1 : 0;
    }
    if (ahead >= rivals) continue;
    const Link chosen = *link;
    end = std::remove_if(begin, end, [&](const Link& kept) {
      return contest(tracks_.steps(), chosen.step, kept.step).first_wins();
    });
    *end++ = chosen;
  }
  links_.erase(end, links_.end());
}

}  // namespace dvmt
