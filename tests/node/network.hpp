// All the nodes of a small run, driven tick by tick without the kernel.
#pragma once

#include <algorithm>
#include <memory>
#include <numeric>

#include "node/partition.hpp"

namespace dvmt::testing {

class Network final : public Outbox {
 public:
  explicit Network(Environment environment, TraceDetail detail = TraceDetail::full)
      : environment_(std::move(environment)), truth_(environment_), detail_(detail) {
    make_nodes();
  }

  void send(UnitIndex to, Message message) override { partition_->unit(to).deliver(std::move(message)); }
  void found(std::uint32_t /*target*/, Tick /*at*/) override {}

  /// Makes and commits the executions of the next tick that has any. Returns that tick, or `never`.
  Tick step() {
    Tick now = never;
    for (const UnitIndex node : nodes_) now = std::min(now, partition_->unit(node).next_time());
    for (const UnitIndex node : nodes_) {
      Unit& unit = partition_->unit(node);
      if (now == never || unit.next_time() != now) continue;
      unit.execute(now, *this);
      unit.commit();
    }
    return now;
  }

  /// Each node's state.
  std::vector<Bytes> save() {
    std::vector<Bytes> states;
    for (const UnitIndex node : nodes_) {
      ByteWriter out;
      partition_->unit(node).save(out);
      states.push_back(out.take());
    }
    return states;
  }

  /// Puts new nodes, in a new partition, in the place of the present ones.
  void restore(const std::vector<Bytes>& states) {
    make_nodes();
    for (const UnitIndex node : nodes_) {
      ByteReader in(states[node.value]);
      partition_->unit(node).restore(in);
      if (!in.done()) throw DecodeError("a node has saved more than it restores");
    }
  }

  Unit& unit(UnitIndex node) { return partition_->unit(node); }
  const std::string& trace() const { return trace_; }
  const Truth& truth() const { return truth_; }
  Bytes harvest(Tick committed_before) { return partition_->harvest(committed_before); }
  /// To be taken once.
  Bytes report() { return partition_->report(); }

 private:
  void make_nodes() {
    nodes_.resize(environment_.nodes.size());
    std::iota(nodes_.begin(), nodes_.end(), UnitIndex(0));
    partition_ = std::make_unique<Partition>(truth_, nodes_, detail_,
                                             [this](std::string_view lines) { trace_ += lines; });
  }

  Environment environment_;
  Truth truth_;
  TraceDetail detail_;
  std::vector<UnitIndex> nodes_;
  std::string trace_;
  std::unique_ptr<Partition> partition_;
};

}  // namespace dvmt::testing
