#include "planner/plans/paths.hpp"

#include <cmath>
#include <limits>

namespace dvmt {
namespace {

// A link's misfit is a share from 0 to 1, plus what its kind adds. Going on along a path adds nothing.
/// For each scan that it skips.
constexpr double skip_misfit = 1;
/// Three clusters in a line, that start a path.
constexpr double start_misfit = 2;
/// Two that are merely near enough. Such a link gives no velocity to go by.
constexpr double pair_misfit = 7;
/// Over longer gaps nearly anything fits, so those are left to the tracker.
constexpr int most_skipped = 2;
/// How many displaced clusters look for new links, for each that is attached.
constexpr int most_reattached = 6;

int frames_between(Point a, Point b) {
  return std::abs((a.frame - b.frame).value);
}

Place along_line(Point inner, Point end, int frames) {
  const double ratio = static_cast<double>(frames) / frames_between(inner, end);
  const auto along = [ratio](double from, double to) { return to + (to - from) * ratio; };
  return place_near(along(inner.place.x, end.place.x), along(inner.place.y, end.place.y));
}

double distance_between(Place a, Place b) {
  return std::sqrt(static_cast<double>(squared_distance(a, b)));
}

/// How far from that line a vehicle may be. The 1 is for rounding to whole coordinates.
double leeway(const Domain& domain, Point inner, Point end, int frames) {
  const double ratio = static_cast<double>(frames) / frames_between(inner, end);
  return domain.world().max_acceleration * frames +
         domain.widest_gate() * std::sqrt(1 + ratio + ratio * ratio) + 1;
}

}  // namespace

Paths::Paths(const Domain& domain, int period)
    : domain_(domain),
      period_(period),
      longest_link_(std::min(domain.longest_gap(), (most_skipped + 1) * period)),
      index_(2 * domain.range(1)) {}

ClusterId Paths::match(Point point, bool unmeasured) {
  ClusterId nearest;
  std::int64_t least = 0;
  index_.near(point, domain_.widest_gate(), [&](ClusterId id, std::int64_t distance) {
    if ((unmeasured && exists(clusters_[id].measurement)) || (exists(nearest) && distance >= least)) return;
    nearest = id;
    least = distance;
  });
  if (exists(nearest)) return nearest;
  const PlanSlot slot = new_plan();
  const ClusterId id = clusters_.add({.point = point, .plan = slot});
  Plan& plan = (*this)[slot];
  plan.first = plan.last = id;
  plan.length = 1;
  index_.add(point, id);
  return id;
}

ClusterId Paths::cluster(MeasurementId measurement, Point point) {
  if (const ClusterId known = at(measurement); exists(known)) return known;
  const ClusterId id = of_measurement_[measurement] = match(point, true);
  clusters_[id].measurement = measurement;
  return id;
}

ClusterId Paths::cluster(Point point) {
  return match(point, false);
}

void Paths::believe(ClusterId id, Belief belief) {
  Cluster& cluster = clusters_[id];
  if (belief <= cluster.belief) return;
  (*this)[cluster.plan].belief_sum += (belief - cluster.belief).value;
  cluster.belief = belief;
  touch(cluster.plan);
}

void Paths::set_state(ClusterId id, StepState state) {
  Cluster& cluster = clusters_[id];
  const bool was_open = cluster.is_open();
  cluster.state = state;
  if (cluster.is_open() == was_open) return;
  Plan& plan = (*this)[cluster.plan];
  open_steps_ += was_open ? -1 : 1;
  if (was_open) {
    plan.open.erase(cluster.point.frame);
  } else {
    plan.open.emplace(cluster.point.frame, id);
  }
  touch(cluster.plan);
}

Intention& Paths::intention(ClusterId id, UnitIndex node) {
  Handle<Intention>& first = clusters_[id].intentions;
  for (Handle<Intention> known = first; exists(known); known = intentions_[known].next) {
    if (intentions_[known].node == node) return intentions_[known];
  }
  first = intentions_.add({.node = node, .next = first, .frame = clusters_[id].point.frame});
  return intentions_[first];
}

PlanSlot Paths::new_plan() {
  PlanSlot slot;
  if (free_.empty()) {
    plans_.emplace_back();
    slot = PlanSlot(static_cast<std::uint32_t>(plans_.size()));
  } else {
    slot = free_.back();
    free_.pop_back();
  }
  touch(slot);
  return slot;
}

void Paths::touch(PlanSlot slot) {
  if (!std::exchange((*this)[slot].changed, true)) changed_.push_back(slot);
}

void Paths::retire_before(Frame floor) {
  for (Frame frame = floor_; frame < floor && frame <= index_.last_frame(); ++frame)
    index_.each_in(frame, [this](ClusterId id) { retire(id); });
  index_.release_before(floor);
  floor_ = floor;
}

void Paths::retire(ClusterId id) {
  set_state(id, StepState::done);
  const Cluster& cluster = clusters_[id];
  Plan& plan = (*this)[cluster.plan];
  plan.joins.erase(cluster.point.frame);
  // The plan is still worth what its whole track is.
  plan.heard = joined({cluster.point.frame, cluster.point.frame}, plan.heard);
  --plan.length;
  plan.belief_sum -= cluster.belief.value;
  touch(cluster.plan);
  if (!exists(cluster.after)) return;
  plan.first = cluster.after;
  clusters_[cluster.after].before = {};
}

void Paths::release(MeasurementId first) {
  while (first_cluster_ < clusters_.next() && !holds(first_cluster_)) ++first_cluster_;
  while (first_intention_ < intentions_.next() && intentions_[first_intention_].frame < floor_)
    ++first_intention_;
  clusters_.release_before(first_cluster_);
  intentions_.release_before(first_intention_);
  of_measurement_.release_before(first);
}

double Paths::deviation(Point inner, Point end, Point next) const {
  const int frames = frames_between(end, next);
  return distance_between(along_line(inner, end, frames), next.place) / leeway(domain_, inner, end, frames);
}

double Paths::skipping(Point a, Point b) const {
  const int scans = (frames_between(a, b) - 1) / period_;
  return skip_misfit * scans;
}

std::optional<Paths::Fit> Paths::fit_of(ClusterId earlier, ClusterId later) const {
  const Cluster& a = clusters_[earlier];
  const Cluster& b = clusters_[later];
  // The three clusters that start a path cannot vouch for themselves.
  if (a.after == later && b.misfit < pair_misfit) return Fit{earlier, later, b.misfit};
  // Each cluster's other link gives a line, which speaks for this link or against it.
  std::optional<double> off;
  double objection = std::numeric_limits<double>::infinity();
  const auto ask = [&](double misfit, double share) {
    if (share > 1) objection = std::min(objection, misfit);
    if (share <= 1) off = std::max(off.value_or(0), share);
  };
  if (exists(a.before) && a.misfit < pair_misfit)
    ask(a.misfit, deviation(clusters_[a.before].point, a.point, b.point));
  if (exists(b.after) && clusters_[b.after].misfit < pair_misfit)
    ask(clusters_[b.after].misfit, deviation(clusters_[b.after].point, b.point, a.point));
  if (objection < start_misfit) return std::nullopt;

  Fit fit{earlier, later, skipping(a.point, b.point)};
  if (off) {
    fit.misfit += *off;
  } else if (can_win(earlier, later, start_misfit)) {
    fit.misfit += pair_misfit + distance_between(a.point.place, b.point.place) /
                                    domain_.range(frames_between(a.point, b.point));
    find_third(later, earlier, fit);
    find_third(earlier, later, fit);
  } else {
    return std::nullopt;
  }
  return fit.misfit < objection ? std::optional(fit) : std::nullopt;
}

void Paths::find_third(ClusterId inner, ClusterId end, Fit& fit) const {
  const Point from = clusters_[inner].point;
  const Point to = clusters_[end].point;
  const bool forward = from.frame < to.frame;
  for (int frames = 1; frames <= longest_link_; ++frames) {
    const Point expected{to.frame + Frame(forward ? frames : -frames), along_line(from, to, frames)};
    const double allowed = leeway(domain_, from, to, frames);
    index_.near(expected, allowed, [&](ClusterId third, std::int64_t distance) {
      const double misfit = start_misfit + std::sqrt(static_cast<double>(distance)) / allowed +
                            skipping(from, to) + skipping(to, expected);
      if (misfit >= fit.misfit || !(forward ? can_win(end, third, misfit) : can_win(third, end, misfit)))
        return;
      fit.misfit = misfit;
      fit.third = third;
    });
  }
}

bool Paths::can_win(ClusterId earlier, ClusterId later, double misfit) const {
  const Cluster& a = clusters_[earlier];
  const Cluster& b = clusters_[later];
  return a.after == later || ((!exists(a.after) || misfit < clusters_[a.after].misfit) &&
                              (!exists(b.before) || misfit < b.misfit));
}

void Paths::attach(ClusterId id) {
  attach(id, -1);
  attach(id, 1);
  reattach_displaced();
}

void Paths::attach(std::span<const ClusterId> ids) {
  for (const ClusterId id : ids) attach(id);
  // The paths that have formed since may know better.
  if (ids.empty() || clusters_[ids.front()].point.frame == clusters_[ids.back()].point.frame) return;
  for (auto id = ids.rbegin(); id != ids.rend(); ++id) {
    if (is_firm(*id)) continue;
    attach(*id, -1);
    reattach_displaced();
  }
}

void Paths::mend_beside(ClusterId id) {
  for (const bool forward : {true, false}) {
    const Cluster& end = clusters_[id];
    const ClusterId inner = forward ? end.before : end.after;
    const ClusterId outer = forward ? end.after : end.before;
    if (!exists(inner) || (exists(outer) && frames_between(end.point, clusters_[outer].point) <= period_))
      continue;
    const Point expected{end.point.frame + Frame(forward ? period_ : -period_),
                         along_line(clusters_[inner].point, end.point, period_)};
    const double allowed = leeway(domain_, clusters_[inner].point, end.point, period_);
    std::optional<std::pair<std::int64_t, ClusterId>> nearest;
    index_.near(expected, allowed, [&](ClusterId other, std::int64_t distance) {
      if (2 * (*this)[clusters_[other].plan].length >= (*this)[end.plan].length) return;
      if (!nearest || std::pair(distance, other) < *nearest) nearest = {distance, other};
    });
    if (!nearest) continue;

    const ClusterId taken = nearest->second;
    for (const ClusterId earlier : {clusters_[taken].before, taken, forward ? id : outer}) {
      if (exists(earlier) && exists(clusters_[earlier].after)) cut_after(earlier);
    }
    const double misfit = std::sqrt(static_cast<double>(nearest->first)) / allowed;
    const auto [before, after] = forward ? std::pair(id, outer) : std::pair(outer, id);
    if (exists(before)) link(before, taken, misfit);
    if (exists(after)) link(taken, after, misfit);
  }
}

bool Paths::is_firm(ClusterId later) const {
  return exists(later) && exists(clusters_[later].before) && clusters_[later].misfit < skip_misfit;
}

void Paths::reattach_displaced() {
  for (int tried = 0; tried < most_reattached && !displaced_.empty(); ++tried) {
    const ClusterId id = displaced_.back();
    displaced_.pop_back();
    if (!exists(clusters_[id].before)) attach(id, -1);
    if (!exists(clusters_[id].after)) attach(id, 1);
  }
  displaced_.clear();
}

void Paths::attach(ClusterId id, int direction) {
  const Point point = clusters_[id].point;
  std::optional<Fit> best;
  std::int32_t paths = 0;
  for (int frames = 1; frames <= longest_link_; ++frames) {
    const Point there{point.frame + Frame(direction * frames), point.place};
    if (best && best->misfit <= skipping(point, there)) break;
    index_.near(there, domain_.range(frames), [&](ClusterId other, std::int64_t) {
      const auto fit = direction < 0 ? fit_of(other, id) : fit_of(id, other);
      if (!fit) return;
      paths += fit->misfit < skip_misfit ? 1 : 0;
      if (can_win(fit->earlier, fit->later, fit->misfit) && (!best || fit->misfit < best->misfit)) best = fit;
    });
  }
  clusters_[id].rivals = std::max(clusters_[id].rivals, paths - 1);
  if (!best ||
      (clusters_[best->earlier].after == best->later && clusters_[best->later].misfit <= best->misfit))
    return;
  offer(best->earlier, best->later, best->misfit);
  if (exists(best->third) && clusters_[best->third].point.frame < clusters_[best->earlier].point.frame) {
    offer(best->third, best->earlier, best->misfit);
  } else if (exists(best->third)) {
    offer(best->later, best->third, best->misfit);
  }
  if (best->misfit < pair_misfit) review_around(best->earlier, best->later, best->misfit);
}

void Paths::review_around(ClusterId earlier, ClusterId later, double misfit) {
  const auto review = [&](ClusterId from, ClusterId to, double share) {
    Cluster& cluster = clusters_[to];
    if (share <= 1) {
      cluster.misfit =
          std::min(cluster.misfit, std::max(misfit, share) + skipping(clusters_[from].point, cluster.point));
      return;
    }
    cut_after(from);
    displaced_.insert(displaced_.end(), {from, to});
  };
  const Cluster& a = clusters_[earlier];
  const Cluster& b = clusters_[later];
  if (exists(a.before)) review(a.before, earlier, deviation(clusters_[a.before].point, a.point, b.point));
  if (exists(b.after)) review(later, b.after, deviation(clusters_[b.after].point, b.point, a.point));
}

void Paths::follow(ClusterId earlier, ClusterId later, ClusterId third) {
  const Point a = clusters_[earlier].point;
  const Point b = clusters_[later].point;
  const Point c = clusters_[third].point;
  const double off = c.frame < a.frame ? deviation(c, a, b) : deviation(c, b, a);
  offer(earlier, later, std::min(off, 1.0) + std::min(skipping(a, b), start_misfit));
  reattach_displaced();
}

void Paths::offer(ClusterId earlier, ClusterId later, double misfit) {
  Cluster& b = clusters_[later];
  if (b.before == earlier) b.misfit = std::min(b.misfit, misfit);
  if (b.before == earlier || !can_win(earlier, later, misfit)) return;
  if (const ClusterId loser = clusters_[earlier].after; exists(loser)) {
    cut_after(earlier);
    displaced_.push_back(loser);
  }
  if (const ClusterId loser = b.before; exists(loser)) {
    cut_after(loser);
    displaced_.push_back(loser);
  }
  link(earlier, later, misfit);
}

void Paths::link(ClusterId earlier, ClusterId later, double misfit) {
  const PlanSlot head = clusters_[earlier].plan;
  const PlanSlot tail = clusters_[later].plan;
  const bool head_stays = (*this)[head].length >= (*this)[tail].length;
  Plan& kept = (*this)[head_stays ? head : tail];
  const Plan& merged = (*this)[head_stays ? tail : head];
  move(merged.first, merged.last, head_stays ? head : tail);
  kept.first = (*this)[head].first;
  kept.last = (*this)[tail].last;
  if (merged.heard) kept.heard = joined(*merged.heard, kept.heard);
  clusters_[earlier].after = later;
  clusters_[later].before = earlier;
  clusters_[later].misfit = misfit;
}

void Paths::cut_after(ClusterId earlier) {
  const ClusterId later = std::exchange(clusters_[earlier].after, {});
  clusters_[later].before = {};
  ClusterId back = earlier;
  for (ClusterId on = later; exists(back) && exists(on); on = clusters_[on].after)
    back = clusters_[back].before;

  const PlanSlot slot = new_plan();
  Plan& kept = (*this)[clusters_[earlier].plan];
  Plan& split = (*this)[slot];
  const bool head_is_shorter = !exists(back);
  split.first = head_is_shorter ? std::exchange(kept.first, later) : later;
  split.last = head_is_shorter ? earlier : std::exchange(kept.last, earlier);
  move(split.first, split.last, slot);
}

void Paths::move(ClusterId first, ClusterId last, PlanSlot to) {
  touch(clusters_[first].plan);
  touch(to);
  Plan& source = (*this)[clusters_[first].plan];
  Plan& target = (*this)[to];
  for (ClusterId id = first;; id = clusters_[id].after) {
    Cluster& cluster = clusters_[id];
    cluster.plan = to;
    --source.length;
    ++target.length;
    source.belief_sum -= cluster.belief.value;
    target.belief_sum += cluster.belief.value;
    target.joins.insert(source.joins.extract(cluster.point.frame));
    if (cluster.is_open()) {
      target.open.insert(source.open.extract(cluster.point.frame));
      source.stale = target.stale = true;
    }
    if (id == last) return;
  }
}

}  // namespace dvmt
