// One strategy's timers.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "base/types.hpp"

namespace dvmt {

/// They count from 1.
using TimerId = Quantity<struct TimerTag, std::uint32_t>;

class Timers {
 public:
  /// With a period, it goes off again and again up to the tick `last`.
  TimerId add(Tick due, Tick period = {}, Tick last = never) {
    set({due, ++latest_, period, last});
    return latest_;
  }
  bool was_added(TimerId id) const { return id > TimerId(0) && id <= latest_; }
  void stop(TimerId id) {
    std::erase_if(heap_, [id](const Timer& timer) { return timer.id == id; });
    std::make_heap(heap_.begin(), heap_.end());
  }

  Tick next_due() const { return heap_.empty() ? never : heap_.front().due; }
  /// The earliest timer that is due. One that has missed several of its periods goes off only once for them.
  std::optional<TimerId> take(Tick now) {
    if (next_due() > now) return std::nullopt;
    std::pop_heap(heap_.begin(), heap_.end());
    Timer timer = heap_.back();
    heap_.pop_back();
    if (timer.period > Tick(0)) {
      timer.due += Tick(((now - timer.due).value / timer.period.value + 1) * timer.period.value);
      set(timer);
    }
    return timer.id;
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(heap_, latest_);
  }

 private:
  struct Timer {
    Tick due;
    TimerId id;
    Tick period;
    Tick last;
    /// For a heap with the earliest on top, and the older among equals.
    friend bool operator<(const Timer& a, const Timer& b) {
      return std::pair(a.due, a.id) > std::pair(b.due, b.id);
    }
  };

  void set(const Timer& timer) {
    if (timer.due > timer.last) return;
    heap_.push_back(timer);
    std::push_heap(heap_.begin(), heap_.end());
  }

  std::vector<Timer> heap_;
  TimerId latest_;
};

}  // namespace dvmt
