// Pending KSIs, the best rated first and the older first among equals.
#pragma once

#include <algorithm>
#include <vector>

#include "traces/recorder.hpp"

namespace dvmt {

/// Where a pending KSI is kept. Slots count from 1 and are used again.
using QueueSlot = Quantity<struct QueueSlotTag, std::uint32_t>;

/// `Ksi` has the members `id` and `rating`.
template <class Ksi>
class KsiQueue {
 public:
  bool empty() const { return size_ == 0; }
  std::size_t size() const { return size_; }
  Ksi& operator[](QueueSlot slot) { return slots_[slot.value - 1]; }
  const Ksi& operator[](QueueSlot slot) const { return slots_[slot.value - 1]; }
  /// Whether that KSI is pending in that slot.
  bool holds(QueueSlot slot, KsiId id) const {
    return id != KsiId() && slot != QueueSlot() && slot.value <= slots_.size() && (*this)[slot].id == id;
  }

  QueueSlot add(const Ksi& ksi) {
    QueueSlot slot;
    if (free_.empty()) {
      slots_.push_back(ksi);
      slot = QueueSlot(static_cast<std::uint32_t>(slots_.size()));
    } else {
      slot = free_.back();
      free_.pop_back();
      (*this)[slot] = ksi;
    }
    ++size_;
    enter(slot);
    return slot;
  }

  /// The entry for the old rating stays in the heap, and is passed over when it comes up.
  void rerate(QueueSlot slot, Rating rating) {
    (*this)[slot].rating = rating;
    enter(slot);
  }

  /// Removes the best KSI, and returns it with the slot that it had.
  std::pair<Ksi, QueueSlot> take() {
    for (;;) {
      std::pop_heap(heap_.begin(), heap_.end());
      const Entry entry = heap_.back();
      heap_.pop_back();
      if (rank_of((*this)[entry.slot]) == entry.rank) return {remove(entry.slot), entry.slot};
    }
  }

  Ksi remove(QueueSlot slot) {
    const Ksi removed = (*this)[slot];
    (*this)[slot].id = {};
    free_.push_back(slot);
    if (--size_ == 0) heap_.clear();
    return removed;
  }

  /// Calls `remove(slot)` for each pending KSI, in no particular order, and that may remove it.
  template <class Remove>
  void sift(Remove&& remove) {
    if (empty()) return;
    for (QueueSlot slot(1); slot.value <= slots_.size(); ++slot) {
      if ((*this)[slot].id != KsiId()) remove(slot);
    }
    // In a queue that never empties, the entries that are passed over would pile up.
    std::erase_if(heap_, [&](const Entry& entry) { return rank_of((*this)[entry.slot]) != entry.rank; });
    std::make_heap(heap_.begin(), heap_.end());
  }

  /// In the order in which they would be taken.
  std::vector<QueueSlot> pending() const {
    std::vector<QueueSlot> all;
    for (QueueSlot slot(1); slot.value <= slots_.size(); ++slot) {
      if ((*this)[slot].id != KsiId()) all.push_back(slot);
    }
    std::sort(all.begin(), all.end(),
              [&](QueueSlot a, QueueSlot b) { return rank_of((*this)[a]) > rank_of((*this)[b]); });
    return all;
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(slots_, free_, heap_, size_);
  }

 private:
  struct Entry {
    std::uint64_t rank;
    QueueSlot slot;
    friend bool operator<(const Entry& a, const Entry& b) { return a.rank < b.rank; }
  };

  static std::uint64_t rank_of(const Ksi& ksi) {
    return static_cast<std::uint64_t>(ksi.rating.value) << 32U | std::uint32_t{~ksi.id.value};
  }
  void enter(QueueSlot slot) {
    heap_.push_back({rank_of((*this)[slot]), slot});
    std::push_heap(heap_.begin(), heap_.end());
  }

  std::vector<Ksi> slots_;
  std::vector<QueueSlot> free_;
  std::vector<Entry> heap_;
  std::size_t size_ = 0;
};

}  // namespace dvmt
