// The local processor's pending KSIs, by rating and by the measurement that they work at.
#pragma once

#include "base/side_table.hpp"
#include "knowledge_sources/family.hpp"
#include "planner/ksi_queue.hpp"

namespace dvmt {

struct LocalKsi {
  KsiId id;
  Rating rating;
  Rating goal_rating;
  /// The goal whose precondition made it.
  GoalId goal;
  Proposal proposal;
  /// The next KSI pending at the same measurement.
  QueueSlot next_at_measurement;
  /// Whether its best goal is that of another node or of the strategy, or serves one.
  bool directed = false;
  /// Plans leave such a KSI alone.
  bool rated_by_strategy = false;
};

/// What is pending at one measurement.
struct MeasurementWork {
  QueueSlot pending;
  /// The best rated goal that wants a hypothesis here. It may have been retired.
  GoalId wanted_by;
  Belief ceiling;
};

class LocalQueue {
 public:
  const KsiQueue<LocalKsi>& ksis() const { return queue_; }
  bool empty() const { return queue_.empty(); }
  LocalKsi& operator[](QueueSlot slot) { return queue_[slot]; }
  const LocalKsi& operator[](QueueSlot slot) const { return queue_[slot]; }

  MeasurementWork& at(MeasurementId measurement) { return work_[measurement]; }
  /// Calls `visit(slot, ksi)`, the newest first.
  template <class Visit>
  void each_at(MeasurementId measurement, Visit&& visit) const {
    for (QueueSlot slot = work_.at(measurement).pending; slot != QueueSlot();
         slot = queue_[slot].next_at_measurement) {
      visit(slot, queue_[slot]);
    }
  }

  void add(LocalKsi ksi) {
    MeasurementWork& work = at(ksi.proposal.task.measurement);
    ksi.next_at_measurement = work.pending;
    work.pending = queue_.add(ksi);
  }
  void rerate(QueueSlot slot, Rating rating) { queue_.rerate(slot, rating); }
  /// Removes the best KSI.
  LocalKsi take() {
    const auto [ksi, slot] = queue_.take();
    unlist(ksi, slot);
    return ksi;
  }
  LocalKsi remove(QueueSlot slot) {
    const LocalKsi ksi = queue_.remove(slot);
    unlist(ksi, slot);
    return ksi;
  }

  /// Removes the KSIs for which `sheds(ksi)`, and then forgets the measurements before `first`.
  template <class Sheds>
  void shed(MeasurementId first, Sheds&& sheds) {
    queue_.sift([&](QueueSlot slot) {
      if (sheds(queue_[slot])) remove(slot);
    });
    work_.release_before(first);
  }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(queue_, work_);
  }

 private:
  void unlist(const LocalKsi& ksi, QueueSlot slot) {
    QueueSlot* link = &at(ksi.proposal.task.measurement).pending;
    while (*link != slot) link = &queue_[*link].next_at_measurement;
    *link = ksi.next_at_measurement;
  }

  KsiQueue<LocalKsi> queue_;
  SideTable<MeasurementId, MeasurementWork> work_;
};

}  // namespace dvmt
