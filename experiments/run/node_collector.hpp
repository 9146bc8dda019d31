// The evaluation of a run, as the collector of its job.
#pragma once

#include <functional>

#include "distributor/job.hpp"
#include "evaluation/evaluator.hpp"
#include "node/archives.hpp"

namespace dvmt {

struct OutputPlan {
  /// Where finished results wait for the end of a run with a horizon.
  OutputPlace place;
  /// Called, if set, whenever more may be finished.
  std::function<void(const Output&)> grown;
};

class NodeCollector final : public Collector {
 public:
  NodeCollector(const Truth& truth, Threads threads, const OutputPlan& plan)
      : evaluator_(truth, threads, plan.place), grown_(plan.grown) {}

  void start(std::size_t processes) override { evaluator_.expect(processes); }
  void take(ProcessIndex process, Tick /*committed_before*/, Bytes harvest) override {
    if (evaluator_.take(process, harvest) && grown_) grown_(evaluator_.output());
  }
  void save(ByteWriter& out) override {
    SavingArchive archive(out);
    evaluator_.serialize(archive);
  }
  void restore(ByteReader& in) override {
    RestoringArchive archive(in);
    evaluator_.serialize(archive);
  }

  Evaluator& evaluator() { return evaluator_; }

 private:
  Evaluator evaluator_;
  std::function<void(const Output&)> grown_;
};

}  // namespace dvmt
