#include "evaluation/search.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "evaluation/node_results.hpp"

namespace dvmt {

std::vector<Solution> Search::add_solutions(Packets packets) {
  std::vector<Solution> solutions;
  for (auto& [node, in] : packets) {
    while (!in.done()) get(in, solutions.emplace_back());
  }
  std::ranges::sort(solutions, [](const Solution& a, const Solution& b) {
    return std::tie(a.vehicle, a.time, a.node) < std::tie(b.vehicle, b.time, b.node);
  });
  for (const Solution& solution : solutions) {
    if (!first_) first_ = solution;
    if (std::exchange(is_found_.at(solution.vehicle), 1) == 0) {
      ++found_;
      last_find_ = std::max(last_find_, solution.time);
    }
  }
  return solutions;
}

std::vector<Progress> Search::add_milestones(Packets packets) {
  std::vector<Milestone> milestones;
  for (auto& [node, in] : packets) {
    for (Milestone milestone; !in.done();) {
      get(in, milestone);
      if (milestone.frames > std::max(longest_.at(milestone.vehicle.value), 1))
        milestones.push_back(milestone);
    }
  }
  std::ranges::sort(milestones, {}, &Milestone::time);
  std::vector<Progress> rows;
  for (const Milestone& milestone : milestones) {
    std::int32_t& frames = longest_[milestone.vehicle.value];
    if (milestone.frames <= frames) continue;
    progress_.time = milestone.time;
    progress_.points += milestone.frames - std::exchange(frames, milestone.frames);
    progress_.longest = std::max<std::int64_t>(progress_.longest, frames);
    if (!rows.empty() && rows.back().time == progress_.time) rows.pop_back();
    rows.push_back(progress_);
  }
  return rows;
}

}  // namespace dvmt
