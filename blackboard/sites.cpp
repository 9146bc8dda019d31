#include "blackboard/sites.hpp"

namespace dvmt {

Sites::Reported Sites::reported_at(const Site& site, Place place, Reporter sensor) const {
  Reported reported = Reported::nothing;
  for (Report report{site.point.place, site.sensor, site.more_reports};; report = reports_[report.next]) {
    if (report.sensor.sensor() == sensor.sensor()) {
      if (report.place == place && report.sensor == sensor) return Reported::this_place;
      reported = Reported::another_place;
    }
    if (!exists(report.next)) return reported;
  }
}

SiteId Sites::find(Point point, Reporter sensor) const {
  SiteId found;
  index_.near(point, domain_.widest_slack(), [&](SiteId id, std::int64_t) {
    if (reported_at(sites_[id], point.place, sensor) == Reported::this_place) found = id;
  });
  return found;
}

SiteId Sites::add_report(SiteId site, Point point, Reporter sensor) {
  if (exists(site)) {
    sites_[site].more_reports = reports_.add({point.place, sensor, sites_[site].more_reports});
    return site;
  }
  const SiteId made = sites_.add({point, sensor});
  index_.add(point, made);
  return made;
}

}  // namespace dvmt
