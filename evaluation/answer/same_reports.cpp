#include "evaluation/answer/same_reports.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <vector>

#include "evaluation/place_table.hpp"

namespace dvmt {
namespace {

/// Sorts the points of one frame, numbered from 0, into sets.
class SameReports {
 public:
  SameReports(const Domain& domain, std::size_t points) : domain_(domain) {
    members_.reserve(points);
    places_.reserve(points);
  }

  void add(const CandidatePoint& point, ClassId vehicle_class) {
    const auto number = static_cast<std::uint32_t>(members_.size());
    members_.push_back({point.sensor, vehicle_class, point.fix(domain_), number, number});
    places_.push_back({point.point.place, number});
  }

  void match() {
    const PlaceTable<std::uint32_t> table(places_, domain_.widest_gate());
    std::vector<std::tuple<double, std::uint32_t, std::uint32_t>> pairs;
    table.each([&](Place place, std::uint32_t a) {
      if (leader_of(a) != a) return;
      table.near(place, [&](std::uint32_t b, std::int64_t distance) {
        const Member& first = members_[a];
        const Member& second = members_[b];
        if (b <= a || !domain_.grammar().share_a_signal(first.vehicle_class, second.vehicle_class)) return;
        const double gate = domain_.gate(first.reporter, second.reporter);
        if (distance == 0 && first.reporter == second.reporter) {
          join(a, b);
        } else if (!same_sensor(a, b) && static_cast<double>(distance) <= gate * gate) {
          const double deviations =
              squared_deviations(first.fix, second.fix, offset_between(place, places_[b].place));
          if (Domain::could_coincide(deviations)) pairs.emplace_back(deviations, a, b);
        }
      });
    });
    // The nearest pairs first, so that two vehicles side by side are not mixed up.
    std::sort(pairs.begin(), pairs.end());
    for (const auto& [distance, a, b] : pairs) {
      if (leader_of(a) != leader_of(b) && !sets_share_a_sensor(a, b)) join(a, b);
    }
  }

  std::uint32_t leader_of(std::uint32_t point) const { return members_[point].leader; }

 private:
  struct Member {
    Reporter reporter;
    ClassId vehicle_class;
    PositionFix fix;
    std::uint32_t leader;
    /// Each set is a ring.
    std::uint32_t next;
  };

  template <class Test>
  bool any_with(std::uint32_t first, Test&& test) const {
    for (std::uint32_t at = first; !test(at); at = members_[at].next) {
      if (members_[at].next == first) return false;
    }
    return true;
  }
  bool same_sensor(std::uint32_t a, std::uint32_t b) const {
    return members_[a].reporter.sensor() == members_[b].reporter.sensor();
  }
  bool sets_share_a_sensor(std::uint32_t a, std::uint32_t b) const {
    return any_with(
        a, [&](std::uint32_t i) { return any_with(b, [&](std::uint32_t j) { return same_sensor(i, j); }); });
  }
  void join(std::uint32_t a, std::uint32_t b) {
    const std::uint32_t leader = leader_of(a);
    if (leader == leader_of(b)) return;
    for (std::uint32_t at = b; leader_of(at) != leader; at = members_[at].next) members_[at].leader = leader;
    std::swap(members_[a].next, members_[b].next);
  }

  const Domain& domain_;
  std::vector<Member> members_;
  std::vector<Placed<std::uint32_t>> places_;
};

/// The points of one frame.
struct FrameLists {
  std::vector<std::span<const ClassedPoint>> lists;
  std::uint32_t size = 0;
  std::uint32_t first_thing = 0;
};

void number_frame(const Domain& domain, const FrameLists& frame) {
  SameReports reports(domain, frame.size);
  for (const std::span<const ClassedPoint> list : frame.lists) {
    for (const ClassedPoint& one : list) reports.add(*one.point, one.vehicle_class);
  }
  reports.match();
  std::uint32_t number = 0;
  for (const std::span<const ClassedPoint> list : frame.lists) {
    for (const ClassedPoint& one : list) one.point->thing = frame.first_thing + reports.leader_of(number++);
  }
}

}  // namespace

std::uint32_t number_things(const Domain& domain, std::span<ClassedPoints> lists, std::uint32_t first,
                            Threads threads) {
  std::map<Frame, FrameLists> by_frame;
  for (ClassedPoints& list : lists) {
    for (const auto& [frame, points] : list.items()) {
      FrameLists& own = by_frame[frame];
      own.lists.emplace_back(points);
      own.size += static_cast<std::uint32_t>(points.size());
    }
  }
  std::vector<const FrameLists*> frames;
  for (auto& [frame, own] : by_frame) {
    own.first_thing = std::exchange(first, first + own.size);
    frames.push_back(&own);
  }
  in_parallel(threads, frames.size(), [&](std::size_t task) { number_frame(domain, *frames[task]); });
  return first;
}

}  // namespace dvmt
