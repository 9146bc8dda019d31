#include "blackboard/data_blackboard.hpp"

namespace dvmt {
namespace {

/// As a share of the greatest acceleration.
constexpr float hard_swerve = 0.4F;

}  // namespace

HypothesisId DataBlackboard::location(SiteId site, Kind kind) const {
  HypothesisId id = sites_[site].locations;
  while (exists(id) && hypotheses_[id].kind != kind) id = hypotheses_[id].next_at_site;
  return id;
}

Sighting DataBlackboard::sighting_of(const Hypothesis& location) const {
  const Site& site = sites_[location.site];
  return {site.point, site.sensor, location.belief, location.signals};
}

FrameSpan DataBlackboard::span_of(const Hypothesis& hypothesis) const {
  if (is_track(hypothesis.kind.level)) return tracks_[hypothesis.step].span();
  const Frame frame = sites_[hypothesis.site].point.frame;
  return {frame, frame};
}

std::int32_t DataBlackboard::length_of(const Hypothesis& hypothesis) const {
  return is_track(hypothesis.kind.level) ? tracks_[hypothesis.step].length : 1;
}

void DataBlackboard::points_of(const Hypothesis& hypothesis, StepId after, std::vector<Point>& points) const {
  points.clear();
  if (!is_track(hypothesis.kind.level)) {
    points.push_back(sites_[hypothesis.site].point);
    return;
  }
  for (StepId id = hypothesis.step; id != after; id = tracks_[id].parent)
    points.push_back(tracks_[id].sighting.point);
  std::reverse(points.begin(), points.end());
}

bool DataBlackboard::is_news(SiteId site, Kind kind, const Sighting& sighting) const {
  const HypothesisId old = location(site, kind);
  if (!exists(old)) return true;
  const Hypothesis& known = hypotheses_[old];
  return std::pair(sighting.signals, sighting.belief) >
         std::pair(known.signals, std::max(known.belief, Belief(known.posted_belief)));
}

bool DataBlackboard::stands(HypothesisId id) const {
  const Hypothesis& hypothesis = hypotheses_[id];
  return is_track(hypothesis.kind.level) ? tracks_.stands(hypothesis.step)
                                         : location(hypothesis.site, hypothesis.kind) == id;
}

HypothesisId DataBlackboard::ending_at(StepId step) const {
  const HypothesisId id = tracks_[step].hypothesis;
  const bool exact =
      id.value <= size() && hypotheses_[id].step == step && is_track(hypotheses_[id].kind.level);
  return exact ? id : HypothesisId();
}

void DataBlackboard::post(const Draft& draft, Posting& posting) {
  if (is_track(draft.kind.level)) {
    post_track(draft, posting);
  } else {
    post_location(draft, posting);
  }
}

void DataBlackboard::open_to_tracks(HypothesisId location) {
  Hypothesis& hypothesis = hypotheses_[location];
  const Kind kind{tracks_of(hypothesis.kind.level), hypothesis.kind.class_id};
  hypothesis.step = tracks_.find({}, kind, hypothesis.site, hypothesis.signals);
  if (!exists(hypothesis.step))
    hypothesis.step = tracks_.add({}, kind, hypothesis.site, sighting_of(hypothesis), location);
}

void DataBlackboard::find_site(Kind kind, DraftPoint& point) {
  if (exists(point.site)) return;
  // One sensor's reports are of different things, unless they can be different signals of one vehicle.
  const auto may_join = [&](const Site& site, bool has_sensor) {
    if (!has_sensor) return true;
    if (!domain_.signals_scatter() || kind.level != Level::sl) return false;
    for (HypothesisId id = site.locations; exists(id); id = hypotheses_[id].next_at_site) {
      if (hypotheses_[id].kind == kind) return false;
    }
    return true;
  };
  point.site = sites_.match(point.sighting.point, point.sighting.sensor, may_join);
  point.sighting.point = sites_[point.site].point;
  point.sighting.sensor = sites_[point.site].sensor;
}

void DataBlackboard::post_location(const Draft& draft, Posting& posting) {
  DraftPoint& point = draft.points.front();
  find_site(draft.kind, point);
  if (!is_news(point.site, draft.kind, point.sighting)) return;
  if (const HypothesisId old = location(point.site, draft.kind); exists(old)) posting.dropped.push_back(old);
  // The newest comes first in the site's list, which hides any that it replaces.
  Hypothesis made{draft.kind, point.sighting.belief, point.site};
  made.next_at_site = sites_[point.site].locations;
  made.signals = point.sighting.signals;
  made.posted_belief = static_cast<std::int16_t>(made.belief.value);
  posting.hypothesis = sites_[point.site].locations = hypotheses_.add(made);
}

void DataBlackboard::post_track(const Draft& draft, Posting& posting) {
  posting.last = posting.kept = draft.prefix;
  for (DraftPoint& point : draft.points) {
    find_site(draft.kind, point);
    const StepId known = tracks_.find(posting.last, draft.kind, point.site, point.sighting.signals);
    posting.last =
        exists(known) ? known
                      : tracks_.add(posting.last, draft.kind, point.site, point.sighting, hypotheses_.next());
    if (exists(known)) posting.kept = known;
    if (draft.claim == Claim::seize && &point == draft.points.data()) tracks_.count_upheaval(posting.last);
  }
  const Step& last = tracks_[posting.last];
  const bool regains =
      draft.claim == Claim::seize && last.established() && !last.holds && !draft.points.empty();
  if (posting.kept == posting.last && last.kind == draft.kind) {
    if (!regains) return;
    posting.hypothesis = ending_at(posting.last);
    posting.restored = exists(posting.hypothesis);
  }
  if (!posting.restored) {
    posting.hypothesis = hypotheses_.add({draft.kind, track_belief(last), last.site, posting.last});
    if (last.kind != draft.kind) {
      hypotheses_[draft.supports.front()].has_pattern = true;
      return;
    }
    tracks_.name(posting.last, posting.hypothesis);
  }
  if (draft.claim == Claim::defer) return defer(posting);
  if (regains) seize(posting.last, posting);
  posting.loose_heads.push_back(posting.last);
}

void DataBlackboard::seize(StepId last, Posting& posting) {
  std::vector<StepId>& released = scratch_;
  released.clear();
  const StepId held = tracks_.seize(last, released);
  if (!exists(held) || tracks_[held].frame() < tracks_[exists(posting.kept) ? posting.kept : held].frame())
    posting.kept = held;
  if (!exists(held)) posting.loose_tails.push_back(tracks_[last].first);

  // A hard swerve is the mark of two vehicles' tracks joined crosswise, so the links around one get another
  // look.
  for (StepId id = last; id != held; id = tracks_[id].parent) {
    const Step& step = tracks_[id];
    if (tracks_.is_superseded(step)) posting.loose_tails.push_back(id);
    if (step.length < 3 || step.swerve - tracks_[step.parent].swerve < hard_swerve) continue;
    posting.loose_tails.insert(posting.loose_tails.end(), {step.parent, id});
  }

  StepId last_freed;
  for (const StepId id : released) {
    const Step& step = tracks_[id];
    if (const HypothesisId lost = ending_at(id); exists(lost) && step.established())
      posting.dropped.push_back(lost);
    if (!tracks_.is_free(step)) {
      if (exists(step.parent) && step.parent != held && tracks_.stands(step.parent))
        posting.loose_heads.push_back(step.parent);
      continue;
    }
    open_site_of(id);
    if (!exists(last_freed) || step.parent != last_freed || tracks_[last_freed].hinted_child != id)
      posting.loose_tails.push_back(id);
    last_freed = id;
  }
}

void DataBlackboard::defer(Posting& posting) {
  std::vector<StepId> fresh;
  for (StepId id = posting.last; id != posting.kept; id = tracks_[id].parent) fresh.push_back(id);
  std::reverse(fresh.begin(), fresh.end());

  StepId agreed = posting.kept;
  auto next = fresh.begin();
  const bool open_ended = !exists(agreed) || (tracks_.stands(agreed) && !exists(tracks_[agreed].successor));
  for (; open_ended && next != fresh.end() && tracks_.is_free(tracks_[*next]); ++next) {
    // The node may have points that the sender missed.
    if (exists(agreed) && tracks_[*next].frame() > tracks_[agreed].frame() + Frame(1))
      posting.loose_heads.push_back(agreed);
    agreed = *next;
  }
  if (open_ended && exists(agreed)) {
    posting.loose_heads.push_back(agreed);
    if (tracks_[agreed].established()) {
      seize(agreed, posting);
    } else {
      next = fresh.begin();
    }
  }

  bool in_stretch = false;
  for (; next != fresh.end(); ++next) {
    const Step& step = tracks_[*next];
    const StepId holder = tracks_.berth_of(step).holder;
    if (exists(holder)) {
      const bool starts_earlier = exists(step.parent) && !exists(tracks_[holder].parent);
      if (starts_earlier || tracks_.is_superseded(tracks_[holder])) posting.loose_tails.push_back(holder);
    } else {
      open_site_of(*next);
      if (!in_stretch || !step.established()) posting.loose_tails.push_back(*next);
    }
    in_stretch = !exists(holder);
  }
}

void DataBlackboard::open_site_of(StepId id) {
  const Step& step = tracks_[id];
  const Sighting sighting = tracks_.berth_of(step).sighting;
  if (exists(tracks_.find({}, step.kind, step.site, sighting.signals))) return;
  tracks_.add({}, step.kind, step.site, sighting, step.hypothesis);
}

}  // namespace dvmt
