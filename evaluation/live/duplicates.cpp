#include "evaluation/live/duplicates.hpp"

#include <algorithm>
#include <optional>

#include "base/number_map.hpp"

namespace dvmt {
namespace {

/// Two estimates of one place differ by more than this many deviations once in 25,000 times.
constexpr double duplicate_deviations = 4.5;

/// Each view in turn joins the group of a better one, or leads a group of its own.
class DuplicateGroups {
 public:
  DuplicateGroups(const Domain& domain, std::span<const NamedView> views,
                  const PlaceTable<std::uint32_t>& table)
      : domain_(domain), views_(views), table_(table), next_(views.size()), by_identity_(views.size()) {}

  std::vector<std::uint32_t> leaders() && {
    leaders_.reserve(views_.size());
    for (std::uint32_t i = 0; i < views_.size(); ++i) {
      std::uint32_t& namesake = by_identity_[views_[i].identity.value];
      const std::uint32_t leader =
          namesake != 0 && is_copy(i, namesake - 1) ? namesake - 1 : nearest_leader(i);
      if (namesake == 0) namesake = leader + 1;
      leaders_.push_back(leader);
      if (leader != i) next_[i] = std::exchange(next_[leader], i);
    }
    return std::move(leaders_);
  }

 private:
  bool agree(const NamedView& a, const NamedView& b) const {
    return static_cast<double>(squared_distance(a.point.place, b.point.place)) <=
               duplicate_deviations * duplicate_deviations * (double{a.variance} + b.variance) &&
           domain_.grammar().share_a_signal(a.vehicle_class, b.vehicle_class);
  }

  /// Two tracks that one node keeps apart are two vehicles, however near.
  bool has_room(std::uint32_t leader, const NamedView& view) const {
    for (std::uint32_t member = leader;; member = next_[member]) {
      const NamedView& other = views_[member];
      if (other.node == view.node && other.vehicle_class == view.vehicle_class) return false;
      if (next_[member] == 0) return true;
    }
  }

  /// For views of one identity. One that is older, or second-hand, is out of date if it disagrees.
  bool is_copy(std::uint32_t i, std::uint32_t leader) const {
    const NamedView& view = views_[i];
    if (view.age > views_[leader].age) return true;
    return has_room(leader, view) && (view.second_hand || agree(view, views_[leader]));
  }

  std::uint32_t nearest_leader(std::uint32_t i) const {
    std::optional<std::pair<std::int64_t, std::uint32_t>> nearest;
    table_.near(views_[i].point.place, [&](std::uint32_t other, std::int64_t distance) {
      if (other >= i || leaders_[other] != other || (nearest && *nearest < std::pair(distance, other)))
        return;
      if (agree(views_[i], views_[other]) && has_room(other, views_[i])) nearest = {distance, other};
    });
    return nearest ? nearest->second : i;
  }

  const Domain& domain_;
  std::span<const NamedView> views_;
  const PlaceTable<std::uint32_t>& table_;
  std::vector<std::uint32_t> leaders_;
  /// Each group is a list from its leader on. The first view follows none, so 0 ends a list.
  std::vector<std::uint32_t> next_;
  /// 1 + the leader of the group that has the best view of the identity.
  NumberMap<std::uint32_t> by_identity_;
};

}  // namespace

std::vector<std::uint32_t> group_duplicates(const Domain& domain, std::span<const NamedView> views,
                                            const PlaceTable<std::uint32_t>& table) {
  return DuplicateGroups(domain, views, table).leaders();
}

}  // namespace dvmt
