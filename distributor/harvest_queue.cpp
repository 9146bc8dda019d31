#include "distributor/harvest_queue.hpp"

#include <sys/eventfd.h>
#include <unistd.h>

#include <system_error>
#include <tuple>

namespace dvmt {

HarvestQueue::~HarvestQueue() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  changed_.notify_one();
  thread_.join();
}

void HarvestQueue::add(ProcessIndex process, note::Harvest harvest) {
  ++owed_;
  if (!thread_.joinable() && (harvest.bytes.empty() || !start_thread())) {
    hand_over(process, std::move(harvest));
    return taken_.push_back(process);
  }
  const std::lock_guard lock(mutex_);
  waiting_.emplace_back(process, std::move(harvest));
  changed_.notify_one();
}

std::vector<ProcessIndex> HarvestQueue::taken() {
  const std::lock_guard lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
  if (eventfd_t count = 0; wake_event_.open() && !taken_.empty()) eventfd_read(wake_event(), &count);
  owed_ -= taken_.size();
  return std::exchange(taken_, {});
}

// If the system refuses the thread, the caller does its work.
bool HarvestQueue::start_thread() {
  wake_event_ = {eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), "make an eventfd"};
  try {
    thread_ = std::thread([this] { serve(); });
    return true;
  } catch (const std::system_error&) {
    return false;
  }
}

void HarvestQueue::serve() {
  // A worker that loses its core soon stalls its neighbours too, so this thread gives way and fills the gaps
  // in which one waits. Linux keeps a niceness for each thread.
  constexpr int niceness = 8;
  std::ignore = nice(niceness);
  std::unique_lock lock(mutex_);
  try {
    while (true) {
      changed_.wait(lock, [this] { return closing_ || !waiting_.empty(); });
      if (closing_) return;
      auto [process, harvest] = std::move(waiting_.front());
      waiting_.pop_front();
      lock.unlock();
      hand_over(process, std::move(harvest));
      lock.lock();
      taken_.push_back(process);
      eventfd_write(wake_event(), 1);
    }
  } catch (...) {
    if (!lock.owns_lock()) lock.lock();
    failure_ = std::current_exception();
    eventfd_write(wake_event(), 1);
  }
}

void HarvestQueue::hand_over(ProcessIndex process, note::Harvest harvest) const {
  if (collector_ != nullptr) collector_->take(process, harvest.committed_before, std::move(harvest.bytes));
}

}  // namespace dvmt
