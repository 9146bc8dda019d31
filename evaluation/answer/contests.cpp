#include "evaluation/answer/contests.hpp"

#include <atomic>
#include <utility>

#include "base/number_map.hpp"

namespace dvmt {
namespace {

constexpr std::size_t candidates_a_task = 256;

/// Disjoint sets of numbers, which several threads may join at once. A set's least member stands for it.
class SharedSets {
 public:
  explicit SharedSets(std::size_t size) : parents_(size) {
    for (std::uint32_t member = 0; member < size; ++member) parents_[member].store(member, relaxed);
  }

  std::uint32_t least_with(std::uint32_t member) {
    for (std::uint32_t parent = 0; (parent = parents_[member].load(relaxed)) != member;) {
      const std::uint32_t above = parents_[parent].load(relaxed);
      parents_[std::exchange(member, above)].store(above, relaxed);
    }
    return member;
  }

  void join(std::uint32_t a, std::uint32_t b) {
    while ((a = least_with(a)) != (b = least_with(b))) {
      std::uint32_t higher = std::max(a, b);
      if (parents_[higher].compare_exchange_weak(higher, std::min(a, b), relaxed)) return;
    }
  }

 private:
  /// Any parent that a member has ever had is a lower member of its set, so a stale one does no harm.
  static constexpr auto relaxed = std::memory_order_relaxed;
  std::vector<std::atomic<std::uint32_t>> parents_;
};

void join_by_things(std::span<Candidate* const> candidates, Things things, SharedSets& sets,
                    Threads threads) {
  // 1 + a candidate that has the thing.
  std::vector<std::atomic<std::uint32_t>> holders(things.count());
  in_parts(threads, candidates.size(), candidates_a_task, [&](std::size_t begin, std::size_t end) {
    for (auto number = static_cast<std::uint32_t>(begin); number < end; ++number) {
      std::uint32_t joined = 0;
      for (const CandidatePoint& point : candidates[number]->points_in_window()) {
        std::atomic<std::uint32_t>& holder = holders[things.index_of(point)];
        std::uint32_t other = holder.load(std::memory_order_relaxed);
        if (other == 0 && holder.compare_exchange_strong(other, number + 1, std::memory_order_relaxed))
          continue;
        if (std::exchange(joined, other) != other) sets.join(number, other - 1);
      }
    }
  });
}

void join_by_pasts(std::span<Candidate* const> candidates, std::size_t tracks, SharedSets& sets) {
  std::vector<std::uint32_t> by_track(tracks);
  NumberMap<std::uint64_t> by_origin(candidates.size());
  for (std::uint32_t number = 0; number < candidates.size(); ++number) {
    const auto join = [&](std::uint32_t& holder) {
      if (holder != 0) sets.join(number, holder - 1);
      holder = number + 1;
    };
    join(by_origin[candidates[number]->origin | 1U]);
    if (candidates[number]->follows != 0) join(by_track[candidates[number]->follows - 1]);
  }
}

}  // namespace

std::vector<Contest> find_contests(std::span<Candidate* const> candidates, Things things, std::size_t tracks,
                                   Threads threads) {
  if (candidates.size() <= candidates_a_task) return {Contest(candidates.begin(), candidates.end())};
  SharedSets sets(candidates.size());
  join_by_things(candidates, things, sets, threads);
  join_by_pasts(candidates, tracks, sets);

  // A set goes with the others whose least members are near its own.
  std::vector<Contest> contests(candidates.size() / candidates_a_task + 1);
  for (std::uint32_t number = 0; number < candidates.size(); ++number)
    contests[sets.least_with(number) / candidates_a_task].push_back(candidates[number]);
  return contests;
}

}  // namespace dvmt
