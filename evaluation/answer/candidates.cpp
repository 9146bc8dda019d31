#include "evaluation/answer/candidates.hpp"

#include <algorithm>
#include <optional>

#include "base/number_map.hpp"
#include "base/prefetch.hpp"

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

}  // namespace

/// Who might have an heir's past: the candidates that have its first report too, and those of its origin.
class Candidates::Donors {
 public:
  Donors(Candidates& candidates, std::span<const std::uint32_t> heirs, Threads threads)
      : candidates_(candidates), by_origin_(candidates.size()), by_thing_(heirs.size()) {
    std::vector<bool> is_wanted(candidates.things());
    for (const std::uint32_t heir : heirs)
      is_wanted[candidates.thing_of(candidates[heir].points.front())] = true;
    // For each task: pairs of a wanted thing and a candidate that has it.
    std::vector<std::vector<std::pair<std::uint32_t, std::uint32_t>>> found(
        candidates.size() / candidates_a_task + 1);
    candidates.each(threads, [&](std::size_t number, const Candidate& candidate) {
      for (const CandidatePoint& point : std::span(candidate.points).first(candidate.in_window)) {
        if (const std::uint32_t thing = candidates.thing_of(point); is_wanted[thing])
          found[number / candidates_a_task].emplace_back(thing, number);
      }
    });
    for (const auto& pairs : found) {
      for (const auto& [thing, number] : pairs) enter(by_thing_[thing + 1], number);
    }
    for (std::uint32_t number = 0; number < candidates.size(); ++number)
      enter(by_origin_[candidates[number].origin | 1U], number);
  }

  /// Calls `visit(candidate, has_first_report)` for each.
  template <class Visit>
  void each_of(const Candidate& heir, Visit&& visit) const {
    for (const bool has_first_report : {true, false}) {
      std::uint32_t at = has_first_report ? by_thing_.at(candidates_.thing_of(heir.points.front()) + 1)
                                          : by_origin_.at(heir.origin | 1U);
      for (; at != 0; at = entries_[at].next) visit(candidates_[entries_[at].candidate], has_first_report);
    }
  }

 private:
  struct Entry {
    std::uint32_t candidate;
    std::uint32_t next;
  };

  void enter(std::uint32_t& list, std::uint32_t candidate) {
    entries_.push_back({candidate, list});
    list = static_cast<std::uint32_t>(entries_.size() - 1);
  }

  Candidates& candidates_;
  /// Linked lists, which 0 ends. The maps have their starts, and count things from 1.
  std::vector<Entry> entries_{Entry()};
  NumberMap<std::uint64_t> by_origin_;
  NumberMap<std::uint32_t> by_thing_;
};

void Candidates::add(UnitIndex node, std::string_view runs) {
  const std::size_t district = node.value / District::most_nodes;
  if (district >= districts_.size()) districts_.resize(district + 1);
  districts_[district].add(node, runs);
}

void Candidates::prefetch_points(const Candidate& candidate) {
  constexpr std::size_t most = 24;
  prefetch_bytes(candidate.points.data(), std::min(candidate.points.size(), most) * sizeof(CandidatePoint));
}

void Candidates::extend_window(Frame end, Threads threads) {
  std::vector<ClassedPoints> fresh(districts_.size());
  in_parallel(threads, districts_.size(), [&](std::size_t district) {
    fresh[district] = districts_[district].extend_window(domain_, end);
  });
  next_thing_ = number_things(domain_, fresh, next_thing_, threads);
  fresh.clear();
  end_ = end;

  all_.clear();
  std::vector<std::uint32_t> heirs;
  for (District& district : districts_) {
    for (Candidate& candidate : district.candidates()) {
      if (candidate.is_heir) heirs.push_back(static_cast<std::uint32_t>(all_.size()));
      all_.push_back(&candidate);
    }
  }
  if (!heirs.empty()) restore_pasts(heirs, threads);
}

void Candidates::restore_pasts(std::span<std::uint32_t> heirs, Threads threads) {
  const Donors donors(*this, heirs, threads);
  // A donor may be an heir itself, and must have its own past first.
  std::vector<std::pair<Frame, std::uint32_t>> order;
  for (const std::uint32_t heir : heirs) order.emplace_back(all_[heir]->points.front().point.frame, heir);
  std::ranges::sort(order);
  for (const auto& [start, number] : order) {
    if (const Candidate* donor = donor_of(*all_[number], donors)) inherit(*all_[number], *donor);
  }
}

// A donor has earlier points, and the heir's first report too, or else its origin.
const Candidate* Candidates::donor_of(const Candidate& heir, const Donors& donors) const {
  const Frame start = heir.points.front().point.frame;
  std::optional<DonorRank> best;
  const Candidate* chosen = nullptr;
  donors.each_of(heir, [&](const Candidate& donor, bool has_first_report) {
    const auto rest = donor.point_from(start);
    const bool has_points = rest != donor.points.begin();
    if (donor.vehicle_class != heir.vehicle_class || (!has_points && donor.follows == 0)) return;
    const Frame before = has_points ? rest[-1].point.frame : std::min(donor.last_frame, first_ - Frame(1));
    const DonorRank rank{has_first_report, donor.origin == heir.origin, before, start - donor.first_frame};
    if (start - before > longest_wait_ || (best && rank < *best)) return;
    best = rank;
    chosen = &donor;
  });
  return chosen;
}

void Candidates::inherit(Candidate& heir, const Candidate& donor) const {
  // What came before the heir's own track began, no node has joined to it.
  const auto first = donor.point_from(heir.first_frame);
  const auto last = donor.point_from(heir.points.front().point.frame);
  heir.points.reserve(heir.points.size() + static_cast<std::size_t>(last - first));
  heir.points.insert(heir.points.begin(), first, last);
  heir.in_window += static_cast<std::uint32_t>(last - first);
  if (heir.first_frame < first_) heir.follows = donor.follows;
}

void Candidates::move_window(Frame first, Threads threads) {
  first_ = first;
  all_.clear();
  // Things are numbered frame by frame, so those before the lowest that is left can go.
  std::vector<std::uint32_t> lowest(districts_.size() + 1, things());
  in_parallel(threads, districts_.size(), [&](std::size_t district) {
    districts_[district].move_window(first, std::min(first, end_ - longest_wait_));
    std::uint32_t own = things();
    for (const Candidate& candidate : districts_[district].candidates()) {
      if (candidate.in_window > 0) own = std::min(own, thing_of(candidate.points.front()));
    }
    lowest[district] = own;
  });
  first_thing_ += std::ranges::min(lowest);
}

}  // namespace dvmt
