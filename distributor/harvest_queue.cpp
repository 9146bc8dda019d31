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
  const bool has_content = !harvest.bytes.empty();
  add(Delivery{process, std::move(harvest)}, has_content);
}

void HarvestQueue::add(CollectorTask task) {
  add(std::move(task), false);
}

void HarvestQueue::add(Errand errand, bool is_worth_a_thread) {
  ++owed_;
  if (!thread_.joinable() && (!is_worth_a_thread || !start_thread())) {
    perform(errand);
    return note_done(errand);
  }
  const std::lock_guard lock(mutex_);
  waiting_.push_back(std::move(errand));
  if (failure_) fail_waiting_tasks();
  changed_.notify_one();
}

std::vector<ProcessIndex> HarvestQueue::taken() {
  const std::lock_guard lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
  if (eventfd_t count = 0; wake_event_.open() && done_ > 0) eventfd_read(wake_event(), &count);
  owed_ -= std::exchange(done_, 0);
  return std::exchange(taken_, {});
}

// If the system refuses the thread, the caller does its work.
bool HarvestQueue::start_thread() {
  wake_event_ = {eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), "make an eventfd"};
  try {
    const TerminationBlock block;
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
      Errand errand = std::move(waiting_.front());
      waiting_.pop_front();
      lock.unlock();
      perform(errand);
      lock.lock();
      note_done(errand);
      eventfd_write(wake_event(), 1);
    }
  } catch (...) {
    if (!lock.owns_lock()) lock.lock();
    failure_ = std::current_exception();
    fail_waiting_tasks();
    eventfd_write(wake_event(), 1);
  }
}

void HarvestQueue::perform(Errand& errand) const {
  auto* delivery = std::get_if<Delivery>(&errand);
  if (delivery == nullptr) return std::get<CollectorTask>(errand)(nullptr);
  if (collector_ != nullptr)
    collector_->take(delivery->process, delivery->harvest.committed_before,
                     std::move(delivery->harvest.bytes));
}

void HarvestQueue::fail_waiting_tasks() {
  for (Errand& errand : std::exchange(waiting_, {})) {
    if (auto* task = std::get_if<CollectorTask>(&errand)) (*task)(failure_);
  }
}

void HarvestQueue::note_done(const Errand& errand) {
  ++done_;
  if (const auto* delivery = std::get_if<Delivery>(&errand)) taken_.push_back(delivery->process);
}

}  // namespace dvmt
