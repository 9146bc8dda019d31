// Makes a run's findings out of the harvests of its processes, step by step as they come in (see steps.hpp).
// What is finished goes to the Output, so that little but the latest frames stays in memory.
#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "base/parallel.hpp"
#include "evaluation/findings.hpp"
#include "evaluation/output_log.hpp"

namespace dvmt {

class Truth;
namespace strategy {
class Archive;
}

class Evaluator {
 public:
  /// The truth must outlive it.
  explicit Evaluator(const Truth& truth, Threads threads = one_thread, const OutputPlace& place = {});
  ~Evaluator();

  /// Harvests will now come from so many processes, which between them have all the nodes.
  void expect(std::size_t processes);
  /// Takes what Partition::harvest gave. Returns whether the output may have grown.
  bool take(std::size_t process, std::string_view harvest);
  const Output& output() const;

  /// `reports` has each Partition's report, in any order. `halt` is the tick from which a time limit or an
  /// interruption held executions back. Once only.
  Findings conclude(std::vector<Bytes> reports, Tick halt = never);

  /// Of the output only the size is saved, so a checkpoint needs a place that lasts.
  void serialize(strategy::Archive& archive);

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace dvmt
