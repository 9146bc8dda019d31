// A site is one place in one frame, as far as the sensors can tell. Overlapping sensors err independently, so
// their reports of one vehicle are matched to one site as they come in; after that, whether two hypotheses
// share a point is an exact question.
#pragma once

#include "blackboard/domain.hpp"
#include "blackboard/place_index.hpp"

namespace dvmt {

struct Report;

/// A further report that was matched to a site.
struct Report {
  Place place;
  Reporter sensor;
  Handle<Report> next;
};

struct Site {
  /// The first report's.
  Point point;
  Reporter sensor;
  Handle<Report> more_reports;
  /// The heads of the lists of locations here, and of berths.
  HypothesisId locations;
  Handle<Berth> berths;
  bool once_held = false;
};

class Sites {
 public:
  explicit Sites(const Domain& domain) : domain_(domain), index_(2 * domain.range(1)) {}

  const Site& operator[](SiteId id) const { return sites_[id]; }
  Site& operator[](SiteId id) { return sites_[id]; }
  std::uint32_t size() const { return sites_.size(); }
  const PlaceIndex<SiteId>& index() const { return index_; }

  /// The site that has this very report, if any.
  SiteId find(Point point, Reporter sensor) const;
  /// The site of a report: the one that has this very report, else the nearest within the sensors' error that
  /// `may_join`, else a new one. `may_join(site, has_sensor)` is told if the site has a report of this
  /// sensor.
  template <class MayJoin>
  SiteId match(Point point, Reporter sensor, MayJoin&& may_join) {
    SiteId known;
    SiteId nearest;
    std::int64_t least = 0;
    index_.near(point, domain_.widest_slack(), [&](SiteId id, std::int64_t distance) {
      // Else a vehicle could move to its pattern's place, and its pattern on from there, without end.
      if (sites_[id].sensor.is_displaced() != sensor.is_displaced()) return;
      const Reported reported = reported_at(sites_[id], point.place, sensor);
      if (reported == Reported::this_place) known = id;
      if (exists(known) || (exists(nearest) && distance >= least)) return;
      const double slack = domain_.slack(sensor, sites_[id].sensor);
      if (static_cast<double>(distance) > slack * slack) return;
      if (!may_join(sites_[id], reported == Reported::another_place)) return;
      nearest = id;
      least = distance;
    });
    return exists(known) ? known : add_report(nearest, point, sensor);
  }

  void prefetch(Round round) const {
    sites_.prefetch(round, 8);
    reports_.prefetch(round, 2);
    index_.prefetch(round, 2);
  }

 private:
  enum class Reported : std::uint8_t { nothing, this_place, another_place };

  Reported reported_at(const Site& site, Place place, Reporter sensor) const;
  SiteId add_report(SiteId site, Point point, Reporter sensor);

  const Domain& domain_;
  Pool<Site> sites_;
  Pool<Report> reports_;
  PlaceIndex<SiteId> index_;
};

}  // namespace dvmt
