#include "evaluation/answer/candidates.hpp"

#include <algorithm>

namespace dvmt {

void Candidates::add(UnitIndex node, std::string_view runs) {
  const std::size_t district = node.value / District::most_nodes;
  if (district >= districts_.size()) districts_.resize(district + 1);
  districts_[district].add(node, runs);
}

std::vector<Candidate*> Candidates::extend_window(Frame end, Threads threads) {
  std::vector<ClassedPoints> fresh(districts_.size());
  in_parallel(threads, districts_.size(), [&](std::size_t district) {
    fresh[district] = districts_[district].extend_window(domain_, end);
  });
  things_.end = number_things(domain_, fresh, things_.end, threads);

  std::vector<Candidate*> all;
  for (District& district : districts_) {
    for (Candidate& candidate : district.candidates()) all.push_back(&candidate);
  }
  return all;
}

void Candidates::move_window(Frame first, Frame ended_before, Threads threads) {
  // Things are numbered frame by frame, so those before the lowest that is left can go.
  std::vector<std::uint32_t> lowest(districts_.size() + 1, things_.count());
  in_parallel(threads, districts_.size(), [&](std::size_t district) {
    districts_[district].move_window(first, ended_before);
    std::uint32_t own = things_.count();
    for (const Candidate& candidate : districts_[district].candidates()) {
      if (candidate.in_window > 0) own = std::min(own, things_.index_of(candidate.points.front()));
    }
    lowest[district] = own;
  });
  things_.first += std::ranges::min(lowest);
}

}  // namespace dvmt
