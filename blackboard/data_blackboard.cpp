#include "blackboard/data_blackboard.hpp"

namespace dvmt {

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
  return !exists(old) || std::pair(sighting.signals, sighting.belief) >
                             std::pair(hypotheses_[old].signals, hypotheses_[old].belief);
}

bool DataBlackboard::stands(HypothesisId id) const {
  const Hypothesis& hypothesis = hypotheses_[id];
  return is_track(hypothesis.kind.level) ? tracks_[hypothesis.step].stands()
                                         : location(hypothesis.site, hypothesis.kind) == id;
}

HypothesisId DataBlackboard::ending_at(StepId step) const {
  const HypothesisId id = tracks_[step].hypothesis;
  const bool exact =
      id.value <= size() && hypotheses_[id].step == step && is_track(hypotheses_[id].kind.level);
  return exact ? id : HypothesisId();
}

Posting DataBlackboard::post(const Draft& draft, std::vector<HypothesisId>& dropped) {
  if (!is_track(draft.kind.level)) return post_location(draft, dropped);
  const Posting posting = post_track(draft);
  name_beaten(dropped);
  return posting;
}

void DataBlackboard::open_to_tracks(HypothesisId location, std::vector<HypothesisId>& dropped) {
  Hypothesis& hypothesis = hypotheses_[location];
  const Kind kind{tracks_of(hypothesis.kind.level), hypothesis.kind.class_id};
  hypothesis.step = tracks_.find({}, kind, hypothesis.site, hypothesis.signals);
  if (exists(hypothesis.step)) return;
  const Step first = tracks_.extended({}, kind, hypothesis.site, sighting_of(hypothesis));
  hypothesis.step = tracks_.add(first, tracks_.would_stand(first), location, beaten_);
  name_beaten(dropped);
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

Posting DataBlackboard::post_location(const Draft& draft, std::vector<HypothesisId>& dropped) {
  DraftPoint& point = draft.points.front();
  find_site(draft.kind, point);
  if (!is_news(point.site, draft.kind, point.sighting)) return {};
  if (const HypothesisId old = location(point.site, draft.kind); exists(old)) dropped.push_back(old);
  // The newest comes first in the site's list, which hides any that it replaces.
  Hypothesis made{draft.kind, point.sighting.belief, point.site};
  made.next_at_site = sites_[point.site].locations;
  made.signals = point.sighting.signals;
  sites_[point.site].locations = hypotheses_.add(made);
  return {sites_[point.site].locations};
}

Posting DataBlackboard::post_track(const Draft& draft) {
  Posting posting{{}, tracks_.steps().next(), draft.prefix};
  bool news = draft.points.empty() && exists(draft.prefix) && tracks_[draft.prefix].kind != draft.kind;
  for (DraftPoint& point : draft.points) {
    find_site(draft.kind, point);
    const StepId known = tracks_.find(posting.last, draft.kind, point.site, point.sighting.signals);
    if (exists(known)) {
      posting.last = known;
      continue;
    }
    const bool trim = draft.fit == Fit::trim && exists(posting.last);
    if (trim && !tracks_.may_follow(posting.last, point.sighting)) break;
    const Step step = tracks_.extended(posting.last, draft.kind, point.site, point.sighting);
    const bool stands = tracks_.would_stand(step);
    if (trim && !stands) break;
    posting.new_ground = posting.new_ground || !exists(sites_[point.site].steps);
    posting.last = tracks_.add(step, stands, hypotheses_.next(), beaten_);
    news = true;
  }
  if (!news) return posting;
  const Step& last = tracks_[posting.last];
  posting.hypothesis = hypotheses_.add({draft.kind, track_belief(last), last.site, posting.last});
  return posting;
}

void DataBlackboard::name_beaten(std::vector<HypothesisId>& dropped) {
  for (const StepId step : beaten_) {
    const HypothesisId id = ending_at(step);
    if (exists(id)) dropped.push_back(id);
  }
  beaten_.clear();
}

}  // namespace dvmt
