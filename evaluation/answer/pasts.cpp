#include "evaluation/answer/pasts.hpp"

#include <algorithm>
#include <optional>

#include "base/number_map.hpp"
#include "evaluation/sorting.hpp"

namespace dvmt {
namespace {

/// How well a candidate serves as the past of another: higher is better.
struct DonorRank {
  bool has_first_report = false;
  bool has_origin = false;
  Frame last_before;
  Frame length;
  friend auto operator<=>(const DonorRank&, const DonorRank&) = default;
};

/// Who might have an heir's past: the candidates that have its first report too, and those of its origin.
class Donors {
 public:
  Donors(const Contest& candidates, const Contest& heirs, Things things)
      : things_(things), by_origin_(candidates.size()), by_thing_(8 * heirs.size()) {
    for (const Candidate* heir : heirs) by_thing_[key_of(heir->points.front())] = end_of_list;
    for (const Candidate* candidate : candidates) {
      enter(by_origin_[candidate->origin | 1U], candidate);
      for (const CandidatePoint& point : candidate->points_in_window()) {
        if (by_thing_.at(key_of(point)) != 0) enter(by_thing_[key_of(point)], candidate);
      }
    }
  }

  /// Calls `visit(candidate, has_first_report)` for each.
  template <class Visit>
  void each_of(const Candidate& heir, Visit&& visit) const {
    for (const bool has_first_report : {true, false}) {
      std::uint32_t at =
          has_first_report ? by_thing_.at(key_of(heir.points.front())) : by_origin_.at(heir.origin | 1U);
      for (; at > end_of_list; at = entries_[at].next) visit(*entries_[at].candidate, has_first_report);
    }
  }

 private:
  /// The maps have the starts of linked lists. Unlike 0, this marks a thing as wanted.
  static constexpr std::uint32_t end_of_list = 1;
  struct Entry {
    const Candidate* candidate = nullptr;
    std::uint32_t next = 0;
  };

  std::uint32_t key_of(const CandidatePoint& point) const { return things_.index_of(point) + 1; }
  void enter(std::uint32_t& list, const Candidate* candidate) {
    entries_.push_back({candidate, list});
    list = static_cast<std::uint32_t>(entries_.size() - 1);
  }

  Things things_;
  std::vector<Entry> entries_ = std::vector<Entry>(end_of_list + 1);
  NumberMap<std::uint64_t> by_origin_;
  NumberMap<std::uint32_t> by_thing_;
};

const Candidate* best_donor(const Candidate& heir, const Donors& donors, Frame first, Frame longest_wait) {
  const Frame start = heir.points.front().point.frame;
  std::optional<DonorRank> best;
  const Candidate* chosen = nullptr;
  donors.each_of(heir, [&](const Candidate& donor, bool has_first_report) {
    const auto rest = donor.point_from(start);
    const bool has_points = rest != donor.points.begin();
    if (donor.vehicle_class != heir.vehicle_class || (!has_points && donor.follows == 0)) return;
    const Frame before = has_points ? rest[-1].point.frame : std::min(donor.last_frame, first - Frame(1));
    const DonorRank rank{has_first_report, donor.origin == heir.origin, before, start - donor.first_frame};
    if (start - before > longest_wait || (best && rank < *best)) return;
    best = rank;
    chosen = &donor;
  });
  return chosen;
}

void inherit(Candidate& heir, const Candidate& donor, Frame first) {
  // What came before the heir's own track began, no node has joined to it.
  const auto begin = donor.point_from(heir.first_frame);
  const auto end = donor.point_from(heir.points.front().point.frame);
  heir.points.reserve(heir.points.size() + static_cast<std::size_t>(end - begin));
  heir.points.insert(heir.points.begin(), begin, end);
  heir.in_window += static_cast<std::uint32_t>(end - begin);
  if (heir.first_frame < first) heir.follows = donor.follows;
}

}  // namespace

void restore_pasts(const Contest& candidates, Things things, Frame first, Frame longest_wait) {
  Contest heirs = candidates;
  std::erase_if(heirs, [](const Candidate* candidate) { return !candidate->is_heir; });
  if (heirs.empty()) return;
  const Donors donors(candidates, heirs, things);
  // A donor may be an heir itself, and must have its own past first.
  heirs = sorted_by<Candidate*>(
      heirs, [](const Candidate* heir) { return std::tuple(heir->points.front().point.frame.value); });
  for (Candidate* heir : heirs) {
    if (const Candidate* donor = best_donor(*heir, donors, first, longest_wait))
      inherit(*heir, *donor, first);
  }
}

}  // namespace dvmt
