#include "base/pipeline.hpp"

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "base/parallel.hpp"

namespace dvmt {

class Pipeline::Stages {
 public:
  Stages(std::size_t stages, std::size_t depth) : stages_(stages), slots_(depth) {}

  void add(Item item) {
    if (threads_.empty() && !start_threads()) return add_and_wait(item);
    std::unique_lock lock(mutex_);
    wait_until_under_way(slots_.size() - 1, lock);
    slot_of(added_++).item = std::move(item);
    changed_.notify_all();
  }

  void add_and_wait(const Item& item) {
    std::unique_lock lock(mutex_);
    wait_until_under_way(0, lock);
    slot_of(added_++).item = std::cref(item);
    // The lock keeps any threads from taking it too.
    for (std::size_t stage = 0; stage < stages_.size() && !failure_; ++stage) note(stage, perform(stage));
    if (failure_) std::rethrow_exception(failure_);
  }

  void finish() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return failure_ || under_way() == 0; });
    lock.unlock();
    end_threads();
    if (failure_) std::rethrow_exception(failure_);
  }

  void abandon() {
    end_threads();
    failure_ = nullptr;
    for (Slot& slot : slots_) slot.item = nullptr;
    for (Stage& stage : stages_) stage.done = added_;
  }

  double serial_seconds() {
    const std::lock_guard lock(mutex_);
    return stages_.back().free_from;
  }

 private:
  // The times here are those that `serial_seconds` imagines.
  struct Stage {
    /// How many items it has had.
    std::size_t done = 0;
    double free_from = 0;
  };
  struct Slot {
    Item item;
    /// When its latest stage ended. The next item to get the slot can start no sooner.
    double ready_from = 0;
  };
  struct Outcome {
    double seconds = 0;
    std::exception_ptr failure;
  };

  Slot& slot_of(std::size_t item) { return slots_[item % slots_.size()]; }
  std::size_t under_way() const { return added_ - stages_.back().done; }

  void wait_until_under_way(std::size_t most, std::unique_lock<std::mutex>& lock) {
    changed_.wait(lock, [&] { return failure_ || under_way() <= most; });
    if (failure_) std::rethrow_exception(failure_);
  }

  /// Does a stage of its next item.
  Outcome perform(std::size_t stage) {
    Item& item = slot_of(stages_[stage].done).item;
    try {
      return {serial_seconds_of([&] {
        item(stage);
        if (stage + 1 == stages_.size()) item = nullptr;
      })};
    } catch (...) {
      return {.failure = std::current_exception()};
    }
  }

  void note(std::size_t number, const Outcome& outcome) {
    if (outcome.failure) {
      if (!failure_) failure_ = outcome.failure;
      return;
    }
    Stage& stage = stages_[number];
    Slot& slot = slot_of(stage.done++);
    slot.ready_from = stage.free_from = std::max(slot.ready_from, stage.free_from) + outcome.seconds;
  }

  void serve(std::size_t stage) {
    const auto has_work = [&] {
      return stages_[stage].done < (stage == 0 ? added_ : stages_[stage - 1].done);
    };
    for (std::unique_lock lock(mutex_);; changed_.notify_all()) {
      changed_.wait(lock, [&] { return closing_ || (!failure_ && has_work()); });
      if (closing_) return;
      lock.unlock();
      const Outcome outcome = perform(stage);
      lock.lock();
      note(stage, outcome);
    }
  }

  /// If the system refuses a thread, the caller does all the work.
  bool start_threads() {
    try {
      while (threads_.size() < stages_.size())
        threads_.emplace_back([this, stage = threads_.size()] { serve(stage); });
      return true;
    } catch (const std::system_error&) {
      end_threads();
      return false;
    }
  }

  void end_threads() {
    {
      const std::lock_guard lock(mutex_);
      closing_ = true;
    }
    changed_.notify_all();
    for (; !threads_.empty(); threads_.pop_back()) threads_.back().join();
    closing_ = false;
  }

  std::vector<std::thread> threads_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Stage> stages_;
  std::vector<Slot> slots_;
  std::size_t added_ = 0;
  std::exception_ptr failure_;
  bool closing_ = false;
};

Pipeline::Pipeline(std::size_t stages, std::size_t depth)
    : stages_(std::make_unique<Stages>(stages, depth)) {}

Pipeline::~Pipeline() {
  abandon();
}

void Pipeline::add(Item item) {
  stages_->add(std::move(item));
}

void Pipeline::add_and_wait(const Item& item) {
  stages_->add_and_wait(item);
}

void Pipeline::finish() {
  stages_->finish();
}

void Pipeline::abandon() noexcept {
  stages_->abandon();
}

double Pipeline::serial_seconds() const {
  return stages_->serial_seconds();
}

}  // namespace dvmt
