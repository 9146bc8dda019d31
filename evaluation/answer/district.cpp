#include "evaluation/answer/district.hpp"

#include <algorithm>
#include <tuple>

#include "base/number_map.hpp"

namespace dvmt {
namespace {

// Tracks from sensors that scan by turns have no frame in common. So that they are still known for one
// vehicle's, each gets a point, worth nothing, in the frames that its sensor does not scan.
void add_point(const Domain& domain, Candidate& candidate, const CandidatePoint& next) {
  if (!domain.coverage().scans_every_frame() && !candidate.points.empty()) {
    const CandidatePoint last = candidate.points.back();
    const bool is_short = (next.point.frame - last.point.frame).value <= domain.longest_gap();
    for (Frame frame = last.point.frame + Frame(1); is_short && frame < next.point.frame; ++frame) {
      if (domain.coverage().sensor(last.sensor).scans(frame)) continue;
      PositionFix fix = domain.fix_of(last.point, last.sensor);
      fix.reports = 0;
      candidate.points.push_back({between(last.point, next.point, frame), last.sensor, {}, fix});
    }
  }
  candidate.points.push_back(next);
}

void add_run(const Domain& domain, Candidate& candidate, const TrackRun& run) {
  // Candidates are most of the evaluation's memory, so their lists are not left to double.
  if (const std::size_t size = candidate.points.size() + run.points.size();
      size > candidate.points.capacity())
    candidate.points.reserve(size + candidate.points.size() / 4);
  for (const CandidatePoint& point : run.points) add_point(domain, candidate, point);
  candidate.last = run.last;
  candidate.last_frame = run.points.back().point.frame;
}

}  // namespace

std::vector<CandidatePoint>::const_iterator Candidate::point_from(Frame frame) const {
  return std::ranges::partition_point(points,
                                      [frame](const CandidatePoint& one) { return one.point.frame < frame; });
}

void District::add(UnitIndex node, std::string_view runs) {
  ByteWriter head;
  head.put(node, runs.size());
  unread_.append(head.view()).append(runs);
}

void District::read_runs(const Domain& domain) {
  // 1 + a candidate's index, by its node and the name of its last point.
  NumberMap<std::uint64_t> by_last(4 * candidates_.size());
  for (std::uint32_t number = 0; const Candidate& candidate : candidates_)
    by_last[word_of(candidate.node.value, candidate.last.value)] = ++number;

  TrackRun run;
  const Bytes unread = std::exchange(unread_, {});
  for (ByteReader packets(unread); !packets.done();) {
    const auto node = packets.get<UnitIndex>();
    for (ByteReader in(packets.get<std::string_view>()); !in.done();) {
      get(in, run);
      std::uint32_t number = exists(run.parent) ? by_last.at(word_of(node.value, run.parent.value)) : 0;
      if (number == 0 || candidates_[number - 1].last != run.parent) {
        candidates_.push_back({{{}, {}, run.vehicle_class, run.first_frame, run.origin}, node});
        number = static_cast<std::uint32_t>(candidates_.size());
      }
      add_run(domain, candidates_[number - 1], run);
      by_last[word_of(node.value, run.last.value)] = number;
    }
  }
}

ClassedPoints District::extend_window(const Domain& domain, Frame end) {
  read_runs(domain);
  std::ranges::sort(candidates_, [](const Candidate& a, const Candidate& b) {
    return std::tie(a.node, b.last) < std::tie(b.node, a.last);
  });
  ClassedPoints fresh;
  for (Candidate& candidate : candidates_) {
    const bool is_new = candidate.in_window == 0 && candidate.follows == 0;
    for (; candidate.in_window < candidate.points.size(); ++candidate.in_window) {
      CandidatePoint& point = candidate.points[candidate.in_window];
      if (point.point.frame >= end) break;
      fresh[point.point.frame].push_back({&point, candidate.vehicle_class});
    }
    candidate.is_heir =
        is_new && candidate.in_window > 0 && candidate.first_frame < candidate.points.front().point.frame;
  }
  return fresh;
}

void District::move_window(Frame first, Frame ended_before) {
  std::erase_if(candidates_, [=](const Candidate& candidate) { return candidate.last_frame < ended_before; });
  for (Candidate& candidate : candidates_) {
    const auto rest = candidate.point_from(first);
    candidate.in_window -= static_cast<std::uint32_t>(rest - candidate.points.cbegin());
    candidate.points.erase(candidate.points.begin(), rest);
  }
}

}  // namespace dvmt
