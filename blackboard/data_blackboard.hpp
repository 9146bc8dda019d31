// One node's hypotheses, at all eight levels, with one hypothesis for each content.
#pragma once

#include <vector>

#include "blackboard/draft.hpp"
#include "blackboard/posting.hpp"
#include "blackboard/tracks.hpp"

namespace dvmt {

class DataBlackboard {
 public:
  explicit DataBlackboard(const Domain& domain) : domain_(domain), sites_(domain), tracks_(domain, sites_) {}
  DataBlackboard(const DataBlackboard&) = delete;
  DataBlackboard& operator=(const DataBlackboard&) = delete;

  const Domain& domain() const { return domain_; }
  const Sites& sites() const { return sites_; }
  const Tracks& tracks() const { return tracks_; }
  const Hypothesis& operator[](HypothesisId id) const { return hypotheses_[id]; }
  Hypothesis& operator[](HypothesisId id) { return hypotheses_[id]; }
  std::uint32_t size() const { return hypotheses_.size(); }

  /// Rises whenever the tracks change.
  std::uint64_t version() const { return tracks_.size() + tracks_.changes().size(); }

  /// The site's location of that kind, if it has one.
  HypothesisId location(SiteId site, Kind kind) const;
  Sighting sighting_of(const Hypothesis& location) const;
  FrameSpan span_of(const Hypothesis& hypothesis) const;
  std::int32_t length_of(const Hypothesis& hypothesis) const;
  /// Sets `points` to those of the hypothesis that come after the step `after`, or to all if that is none.
  void points_of(const Hypothesis& hypothesis, StepId after, std::vector<Point>& points) const;
  /// Whether a location would have more signals, or else more belief, than the site's present one.
  bool is_news(SiteId site, Kind kind, const Sighting& sighting) const;
  /// Whether nothing has replaced the hypothesis or put it out.
  bool stands(HypothesisId id) const;
  /// The hypothesis that is exactly this track, if there is one.
  HypothesisId ending_at(StepId step) const;

  /// Adds what is new in a draft, and fills in its points' sites. The posting must be clear.
  void post(const Draft& draft, Posting& posting);
  /// Lets tracks start from, or pass through, a location.
  void open_to_tracks(HypothesisId location);

  void prefetch(Round round) const {
    sites_.prefetch(round);
    tracks_.prefetch(round);
    hypotheses_.prefetch(round, 12);
  }

 private:
  void find_site(Kind kind, DraftPoint& point);
  void post_location(const Draft& draft, Posting& posting);
  void post_track(const Draft& draft, Posting& posting);
  void seize(StepId last, Posting& posting);
  void defer(Posting& posting);
  /// Lets a new track start at the site of a step that does not hold it.
  void open_site_of(StepId step);

  const Domain& domain_;
  Sites sites_;
  Tracks tracks_;
  Pool<Hypothesis> hypotheses_;
  std::vector<StepId> scratch_;
};

}  // namespace dvmt
