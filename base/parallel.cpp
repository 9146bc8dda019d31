#include "base/parallel.hpp"

#include <sched.h>

#include <algorithm>
#include <atomic>
#include <ctime>
#include <future>
#include <thread>
#include <utility>
#include <vector>

#include "base/cpu_quota.hpp"

namespace dvmt {
namespace {

/// By how much this thread's calls of `in_parallel` took longer than their longest tasks.
double& shared_seconds() {
  thread_local double seconds = 0;
  return seconds;
}

/// It stands still while the thread does work that other threads could have done meanwhile.
double serial_clock() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec) - shared_seconds();
}

}  // namespace

std::size_t usable_cores() {
  static const std::optional<std::size_t> quota = cpu_quota();
  cpu_set_t allowed{};
  const std::size_t cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                                ? static_cast<std::size_t>(CPU_COUNT(&allowed))
                                : std::max(1U, std::thread::hardware_concurrency());
  return std::min(cores, quota.value_or(cores));
}

void in_parallel(Threads threads, std::size_t count, const std::function<void(std::size_t)>& task) {
  if (count == 0) return;
  if (count == 1) return task(0);
  // Neighbouring tasks write to neighbouring memory, so a thread takes several at a time.
  const std::size_t batch = 1 + count / (16 * threads.value);
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    double longest = 0;
    double time = serial_clock();
    for (std::size_t first = 0; (first = next.fetch_add(batch)) < count;) {
      for (std::size_t i = first; i < std::min(first + batch, count); ++i) {
        task(i);
        const double start = std::exchange(time, serial_clock());
        longest = std::max(longest, time - start);
      }
    }
    return longest;
  };
  std::vector<std::future<double>> helpers;
  // With both policies, a thread that the system refuses is no error: the others do its work.
  while (helpers.size() + 1 < std::min(threads.value, count))
    helpers.push_back(std::async(std::launch::async | std::launch::deferred, work));
  const double start = serial_clock();
  double longest = work();
  for (std::future<double>& helper : helpers) longest = std::max(longest, helper.get());
  shared_seconds() += serial_clock() - start - longest;
}

void in_parts(Threads threads, std::size_t count, std::size_t size,
              const std::function<void(std::size_t, std::size_t)>& task) {
  in_parallel(threads, (count + size - 1) / size,
              [&](std::size_t part) { task(part * size, std::min(count, (part + 1) * size)); });
}

double serial_seconds_of(const std::function<void()>& work) {
  const double start = serial_clock();
  work();
  return serial_clock() - start;
}

}  // namespace dvmt
