// The evaluation of a run, as the collector of its job.
#pragma once

#include "distributor/job.hpp"
#include "evaluation/evaluator.hpp"
#include "node/archives.hpp"

namespace dvmt {

class NodeCollector final : public Collector {
 public:
  NodeCollector(const Truth& truth, Threads threads, const OutputPlan& plan)
      : evaluator_(truth, threads, plan) {}

  void start(std::size_t processes) override { evaluator_.expect(processes); }
  void take(ProcessIndex process, Tick /*committed_before*/, Bytes harvest) override {
    evaluator_.take(process, harvest);
  }
  void save(const std::function<void(std::string_view)>& write) override {
    StreamingArchive archive(write);
    evaluator_.serialize(archive);
    archive.flush();
  }
  void restore(ByteReader& in) override {
    RestoringArchive archive(in);
    evaluator_.serialize(archive);
  }

  Evaluator& evaluator() { return evaluator_; }

 private:
  Evaluator evaluator_;
};

}  // namespace dvmt
