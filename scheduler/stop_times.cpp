#include "scheduler/stop_times.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <queue>
#include <utility>

#include "base/error.hpp"

namespace dvmt {

StopTimes::StopTimes(const Graph& graph, std::uint32_t targets)
    : graph_(graph), finds_(targets), deciding_(targets, true) {}

void StopTimes::add(const Find& find) {
  if (find.target >= finds_.size() || find.unit.value >= graph_.units || find.at < Tick{0} ||
      find.at >= never) {
    throw RunError("a unit reported a find that is no part of the run");
  }
  std::vector<Find>& finds = finds_[find.target];
  if (finds.empty()) ++found_;
  finds.push_back(find);
  if (find.at < finds.front().at) std::swap(finds.front(), finds.back());
  if (found_ == finds_.size() && deciding_[find.target]) changed_ = true;
}

std::vector<Find> StopTimes::finds() const {
  std::vector<Find> all;
  for (const std::vector<Find>& finds : finds_) all.insert(all.end(), finds.begin(), finds.end());
  return all;
}

std::vector<Tick> StopTimes::spread(std::span<const Find> finds) const {
  using Hearing = std::pair<Tick, UnitIndex>;
  std::vector<Tick> heard(graph_.units, later_by(finds.front().at, graph_.common_delay));
  std::priority_queue<Hearing, std::vector<Hearing>, std::greater<>> front;
  const auto hear = [&](UnitIndex unit, Tick at) {
    if (at >= heard[unit.value]) return;
    heard[unit.value] = at;
    front.emplace(at, unit);
  };
  for (const Find& find : finds) hear(find.unit, find.at);
  while (!front.empty()) {
    const auto [at, unit] = front.top();
    front.pop();
    if (at > heard[unit.value]) continue;
    for (const auto& neighbour : neighbours_->of(unit)) hear(neighbour.unit, at + neighbour.delay);
  }
  return heard;
}

// Spreading every target would cost targets times units. So the latest go first, and each leaves a bound that
// rules out most of the rest: if news leaving unit c at tick s would reach every unit by its stop so far,
// then so would news found at f by s - distance(f, c).
std::vector<Tick> StopTimes::stops(std::span<const UnitIndex> units) {
  changed_ = false;
  if (!neighbours_) neighbours_.emplace(graph_, Adjacency::Ways::both, [](const UnitLink&) { return true; });
  std::vector<std::uint32_t> latest_first(finds_.size());
  std::iota(latest_first.begin(), latest_first.end(), 0U);
  std::sort(latest_first.begin(), latest_first.end(),
            [&](std::uint32_t a, std::uint32_t b) { return finds_[a].front().at > finds_[b].front().at; });

  std::vector<Tick> stop(units.size(), Tick{-1});
  std::vector<std::uint32_t> decided_by(units.size());
  std::vector<Tick> harmless_until(graph_.units, Tick{-1});
  for (const std::uint32_t target : latest_first) {
    const std::vector<Find>& finds = finds_[target];
    const auto harmless = [&](const Find& find) { return find.at <= harmless_until[find.unit.value]; };
    if (std::any_of(finds.begin(), finds.end(), harmless)) continue;

    const std::vector<Tick> heard = spread(finds);
    const Find origin{target, finds.front().unit, Tick{0}};
    const std::vector<Tick> distance = spread({&origin, 1});
    Tick leave_by = never;
    for (std::size_t i = 0; i < units.size(); ++i) {
      if (heard[units[i].value] > stop[i]) {
        stop[i] = heard[units[i].value];
        decided_by[i] = target;
      }
      if (stop[i] != never) leave_by = std::min(leave_by, stop[i] - distance[units[i].value]);
    }
    if (leave_by == never) break;  // None of the units will ever stop.
    for (std::uint32_t unit = 0; unit < graph_.units; ++unit) {
      harmless_until[unit] = std::max(harmless_until[unit], leave_by - distance[unit]);
    }
  }
  deciding_.assign(finds_.size(), false);
  for (const std::uint32_t target : decided_by) deciding_[target] = true;
  return stop;
}

}  // namespace dvmt
