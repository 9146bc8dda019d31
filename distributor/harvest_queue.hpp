// Hands harvests to the collector on a thread of its own. A harvest of a large run may take the collector
// many seconds, and all that time the master must go on sending heartbeats and reading what the workers send.
#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <future>
#include <mutex>
#include <thread>
#include <utility>
#include <variant>
#include <vector>

#include "distributor/job.hpp"
#include "distributor/notes.hpp"
#include "distributor/process/posix.hpp"

namespace dvmt {

/// It is called with null, or else with the failure that the collector had before its turn.
using CollectorTask = std::packaged_task<void(std::exception_ptr)>;

class HarvestQueue {
 public:
  /// Without a collector, harvests are dropped.
  explicit HarvestQueue(Collector* collector) : collector_(collector) {}
  /// Waits for the harvest in hand, and drops the others.
  ~HarvestQueue();

  void add(ProcessIndex process, note::Harvest harvest);
  /// The task takes its turn among the harvests.
  void add(CollectorTask task);
  /// The processes of the harvests that the collector has taken since the last call. Throws what it threw.
  std::vector<ProcessIndex> taken();
  /// Whether all was done by the last call of `taken`.
  bool is_empty() const { return owed_ == 0; }
  /// Becomes readable when the thread has something for `taken`. -1 until there is a thread.
  int wake_event() const { return wake_event_.get(); }

 private:
  struct Delivery {
    ProcessIndex process = 0;
    note::Harvest harvest;
  };
  using Errand = std::variant<Delivery, CollectorTask>;

  void add(Errand errand, bool is_worth_a_thread);
  bool start_thread();
  void serve();
  void perform(Errand& errand) const;
  void fail_waiting_tasks();
  void note_done(const Errand& errand);

  Collector* collector_;
  std::size_t owed_ = 0;
  Descriptor wake_event_;
  std::thread thread_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Errand> waiting_;
  /// Since the last call of `taken`: how many errands were done, and the processes of the harvests among
  /// them.
  std::size_t done_ = 0;
  std::vector<ProcessIndex> taken_;
  std::exception_ptr failure_;
  bool closing_ = false;
};

}  // namespace dvmt
