// One node's hypotheses, at all eight levels, with one hypothesis for each content.
#pragma once

#include <vector>

#include "blackboard/draft.hpp"
#include "blackboard/tracks.hpp"

namespace dvmt {

/// What came of a draft.
struct Posting {
  /// None if the blackboard already held all that the draft had to say.
  HypothesisId hypothesis;
  /// The track's steps from this one on are new.
  StepId first_new;
  /// Where a track's points led, whether new or not.
  StepId last;
  /// Whether the track is the first to reach any of its sites.
  bool new_ground = false;
};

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

  /// Adds what is new in a draft, and fills in its points' sites. The hypotheses that it replaces or puts out
  /// join `dropped`.
  Posting post(const Draft& draft, std::vector<HypothesisId>& dropped);
  /// Lets tracks start from, or pass through, a location.
  void open_to_tracks(HypothesisId location, std::vector<HypothesisId>& dropped);

 private:
  void find_site(Kind kind, DraftPoint& point);
  Posting post_location(const Draft& draft, std::vector<HypothesisId>& dropped);
  Posting post_track(const Draft& draft);
  void name_beaten(std::vector<HypothesisId>& dropped);

  const Domain& domain_;
  Sites sites_;
  Tracks tracks_;
  Pool<Hypothesis> hypotheses_;
  std::vector<StepId> beaten_;
};

}  // namespace dvmt
