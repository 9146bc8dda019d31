#include "evaluation/answer/candidates.hpp"

#include <algorithm>
#include <optional>
#include <tuple>

#include "evaluation/answer/same_reports.hpp"

namespace dvmt {
namespace {

std::uint64_t name_of_point(UnitIndex node, TrackNodeId point) {
  return std::uint64_t{node.value} << 32U | point.value;
}

/// The first of the candidate's points that is not before the frame.
auto point_from(const Candidate& candidate, Frame frame) {
  return std::ranges::partition_point(candidate.points,
                                      [frame](const CandidatePoint& one) { return one.point.frame < frame; });
}

/// How well a candidate serves as the past of another: higher is better.
struct DonorRank {
  bool has_first_report = false;
  bool has_origin = false;
  Frame last_before;
  Frame length;
  friend auto operator<=>(const DonorRank&, const DonorRank&) = default;
};

}  // namespace

void Candidates::add(UnitIndex node, const TrackRun& run) {
  std::uint32_t number = exists(run.parent) ? by_last_.at(name_of_point(node, run.parent)) : 0;
  if (number == 0 || candidates_[number - 1].last != run.parent) {
    candidates_.push_back({{{}, {}, run.vehicle_class, run.first_frame, run.origin}, node});
    number = static_cast<std::uint32_t>(candidates_.size());
  }
  Candidate& candidate = candidates_[number - 1];
  // Candidates are most of the evaluation's memory, so their lists are not left to double.
  if (const std::size_t size = candidate.points.size() + run.points.size();
      size > candidate.points.capacity())
    candidate.points.reserve(size + candidate.points.size() / 4);
  for (const CandidatePoint& point : run.points) add_point(candidate, point);
  candidate.last = run.last;
  candidate.last_frame = run.points.back().point.frame;
  by_last_[name_of_point(node, run.last)] = number;
}

// Tracks from sensors that scan by turns have no frame in common. So that they are still known for one
// vehicle's, each gets a point, worth nothing, in the frames that its sensor does not scan.
void Candidates::add_point(Candidate& candidate, const CandidatePoint& next) const {
  if (!domain_.coverage().scans_every_frame() && !candidate.points.empty()) {
    const CandidatePoint last = candidate.points.back();
    const bool is_short = (next.point.frame - last.point.frame).value <= domain_.longest_gap();
    for (Frame frame = last.point.frame + Frame(1); is_short && frame < next.point.frame; ++frame) {
      if (domain_.coverage().sensor(last.sensor).scans(frame)) continue;
      PositionFix fix = domain_.fix_of(last.point, last.sensor);
      fix.reports = 0;
      candidate.points.push_back({between(last.point, next.point, frame), last.sensor, {}, fix});
    }
  }
  candidate.points.push_back(next);
}

void Candidates::extend_window(Frame end, Threads threads) {
  // Ties in the choice go to the lower node, and there to the newer track.
  std::ranges::sort(candidates_, [](const Candidate& a, const Candidate& b) {
    return std::tie(a.node, b.last) < std::tie(b.node, a.last);
  });
  std::vector<ClassedPoint> fresh;
  std::vector<std::uint32_t> heirs;
  for (std::uint32_t i = 0; i < candidates_.size(); ++i) {
    Candidate& candidate = candidates_[i];
    for (; candidate.in_window < candidate.points.size(); ++candidate.in_window) {
      CandidatePoint& point = candidate.points[candidate.in_window];
      if (point.point.frame >= end) break;
      fresh.push_back({&point, candidate.vehicle_class});
      if (candidate.in_window == 0 && candidate.follows == 0 && candidate.first_frame < point.point.frame)
        heirs.push_back(i);
    }
  }
  next_thing_ = number_things(domain_, fresh, next_thing_, threads);
  end_ = end;
  if (!heirs.empty()) restore_pasts(heirs);
}

// A donor is a candidate with earlier points that has the heir's first report too, or else its origin.
void Candidates::restore_pasts(std::span<std::uint32_t> heirs) {
  // Lists of candidates: those that have a thing with which an heir starts, and those of each origin.
  struct Entry {
    std::uint32_t candidate;
    std::uint32_t next;
  };
  constexpr std::uint32_t unwanted = UINT32_MAX;
  std::vector<Entry> entries(1);
  const auto enter = [&](std::uint32_t& list, std::uint32_t candidate) {
    entries.push_back({candidate, list});
    list = static_cast<std::uint32_t>(entries.size() - 1);
  };
  std::vector<std::uint32_t> by_thing(things(), unwanted);
  NumberMap<std::uint64_t> by_origin(candidates_.size());
  for (const std::uint32_t heir : heirs) by_thing[thing_of(candidates_[heir].points.front())] = 0;
  for (std::uint32_t i = 0; i < candidates_.size(); ++i) {
    enter(by_origin[candidates_[i].origin | 1U], i);
    for (const CandidatePoint& point : std::span(candidates_[i].points).first(candidates_[i].in_window)) {
      if (std::uint32_t& list = by_thing[thing_of(point)]; list != unwanted) enter(list, i);
    }
  }

  // A donor may be an heir itself, and must have its own past first.
  std::ranges::sort(heirs, {},
                    [&](std::uint32_t i) { return std::pair(candidates_[i].points.front().point.frame, i); });
  for (const std::uint32_t number : heirs) {
    Candidate& heir = candidates_[number];
    const Frame start = heir.points.front().point.frame;
    const std::uint32_t thing = thing_of(heir.points.front());
    std::optional<DonorRank> best;
    const Candidate* chosen = nullptr;
    for (const bool has_first_report : {true, false}) {
      std::uint32_t at = has_first_report ? by_thing[thing] : by_origin.at(heir.origin | 1U);
      for (; at != 0; at = entries[at].next) {
        const Candidate& donor = candidates_[entries[at].candidate];
        const auto rest = point_from(donor, start);
        const bool has_points = rest != donor.points.begin();
        if (donor.vehicle_class != heir.vehicle_class || (!has_points && donor.follows == 0)) continue;
        const Frame before =
            has_points ? rest[-1].point.frame : std::min(donor.last_frame, first_ - Frame(1));
        const DonorRank rank{has_first_report, donor.origin == heir.origin, before,
                             start - donor.first_frame};
        if (start - before > longest_wait_ || (best && rank < *best)) continue;
        best = rank;
        chosen = &donor;
      }
    }
    if (chosen != nullptr) inherit(heir, *chosen);
  }
}

void Candidates::inherit(Candidate& heir, const Candidate& donor) const {
  // What came before the heir's own track began, no node has joined to it.
  const auto first = point_from(donor, heir.first_frame);
  const auto last = point_from(donor, heir.points.front().point.frame);
  heir.points.reserve(heir.points.size() + static_cast<std::size_t>(last - first));
  heir.points.insert(heir.points.begin(), first, last);
  heir.in_window += static_cast<std::uint32_t>(last - first);
  if (heir.first_frame < first_) heir.follows = donor.follows;
}

void Candidates::move_window(Frame first) {
  first_ = first;
  std::erase_if(candidates_, [this](const Candidate& candidate) {
    return candidate.last_frame < first_ && candidate.last_frame + longest_wait_ < end_;
  });
  by_last_ = NumberMap<std::uint64_t>(4 * candidates_.size());
  std::uint32_t lowest = things();
  std::uint32_t number = 0;
  for (Candidate& candidate : candidates_) {
    const auto rest = point_from(candidate, first);
    candidate.in_window -= static_cast<std::uint32_t>(rest - candidate.points.cbegin());
    candidate.points.erase(candidate.points.begin(), rest);
    // Things are numbered frame by frame.
    if (candidate.in_window > 0) lowest = std::min(lowest, thing_of(candidate.points.front()));
    by_last_[name_of_point(candidate.node, candidate.last)] = ++number;
  }
  first_thing_ += lowest;
}

}  // namespace dvmt
