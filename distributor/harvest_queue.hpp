// Hands harvests to the collector on a thread of its own. A harvest of a large run may take the collector
// many seconds, and all that time the master must go on sending heartbeats and reading what the workers send.
#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include "distributor/job.hpp"
#include "distributor/notes.hpp"
#include "distributor/process/posix.hpp"

namespace dvmt {

class HarvestQueue {
 public:
  /// Without a collector, harvests are dropped.
  explicit HarvestQueue(Collector* collector) : collector_(collector) {}
  /// Waits for the harvest in hand, and drops the others.
  ~HarvestQueue();

  void add(ProcessIndex process, note::Harvest harvest);
  /// The processes of the harvests that the collector has taken since the last call. Throws what it threw.
  std::vector<ProcessIndex> taken();
  /// Whether `taken` has nothing more to give, now or later.
  bool is_empty() const { return owed_ == 0; }
  /// Becomes readable when the thread has something for `taken`. -1 until there is a thread.
  int wake_event() const { return wake_event_.get(); }

 private:
  bool start_thread();
  void serve();
  void hand_over(ProcessIndex process, note::Harvest harvest) const;

  Collector* collector_;
  std::size_t owed_ = 0;
  Descriptor wake_event_;
  std::thread thread_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::pair<ProcessIndex, note::Harvest>> waiting_;
  std::vector<ProcessIndex> taken_;
  std::exception_ptr failure_;
  bool closing_ = false;
};

}  // namespace dvmt
