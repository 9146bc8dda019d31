#include "scheduler/commit_queue.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <utility>

namespace dvmt {
namespace {

std::vector<CommitQueue::Execution> take_later_half(std::vector<CommitQueue::Execution>& executions) {
  const auto middle = executions.begin() + std::ssize(executions) / 2;
  std::nth_element(executions.begin(), middle, executions.end());
  std::vector<CommitQueue::Execution> later(middle, executions.end());
  executions.erase(middle, executions.end());
  return later;
}

}  // namespace

void CommitQueue::seal() {
  const std::size_t size = open_.size();
  keep(std::exchange(open_, {}));
  open_.reserve(size + size / 4);
}

void CommitQueue::keep(std::vector<Execution> executions) {
  if (executions.empty()) return;
  Tick first = never;
  for (const Execution& execution : executions) first = std::min(first, execution.time);
  batches_.push_back({first, std::move(executions)});
  std::push_heap(batches_.begin(), batches_.end());
}

std::span<const CommitQueue::Execution> CommitQueue::take_before(Tick tick) {
  due_.clear();
  const Tick first = earliest();
  while (earliest() < tick) {
    std::pop_heap(batches_.begin(), batches_.end());
    std::vector<Execution> executions = std::move(batches_.back().executions);
    batches_.pop_back();
    const auto later = std::partition(executions.begin(), executions.end(),
                                      [&](const Execution& execution) { return execution.time < tick; });
    due_.insert(due_.end(), executions.begin(), later);
    const auto taken = static_cast<std::size_t>(later - executions.begin());
    executions.erase(executions.begin(), later);
    // A batch that spans far more time than global time advances by would be searched whole at every step.
    if (executions.size() > 16 * taken + 1024) keep(take_later_half(executions));
    keep(std::move(executions));
  }
  sort_due(first);
  return due_;
}

// The keys are short, so a radix sort takes a pass or two; std::sort would cost as much as a light execution.
void CommitQueue::sort_due(Tick first) {
  constexpr unsigned digit_bits = 11;
  std::uint64_t times = 0;
  std::uint64_t units = 0;
  for (const Execution& execution : due_) {
    times |= static_cast<std::uint64_t>((execution.time - first).value);
    units |= execution.unit.value;
  }
  const auto unit_bits = static_cast<unsigned>(std::bit_width(units));
  const auto bits = unit_bits + static_cast<unsigned>(std::bit_width(times));
  if (due_.size() < 100 || bits > 4 * digit_bits) {
    std::sort(due_.begin(), due_.end());
    return;
  }
  scratch_.resize(due_.size());
  for (unsigned shift = 0; shift < bits; shift += digit_bits) {
    const auto digit = [=](const Execution& execution) {
      const auto time = static_cast<std::uint64_t>((execution.time - first).value);
      return (((time << unit_bits) | execution.unit.value) >> shift) & ((1U << digit_bits) - 1);
    };
    std::array<std::uint32_t, 1U << digit_bits> place{};
    for (const Execution& execution : due_) ++place[digit(execution)];
    std::exclusive_scan(place.begin(), place.end(), place.begin(), 0U);
    for (const Execution& execution : due_) scratch_[place[digit(execution)]++] = execution;
    due_.swap(scratch_);
  }
}

}  // namespace dvmt
