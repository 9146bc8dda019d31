// Makes a run's findings out of the harvests of its processes, step by step as they come in (see steps.hpp).
// What is finished goes to the Output, so that little but the latest frames stays in memory.
#pragma once

#include <functional>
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

struct OutputPlan {
  /// Where finished results wait for the end of a run with a horizon.
  OutputPlace place;
  /// Called, if set, whenever more may be finished. That may be on any thread, and at any time until the
  /// evaluator is saved, restored, concluded or abandoned.
  std::function<void(const Output&)> grown;
};

class Evaluator {
 public:
  /// The truth must outlive it. With more than one thread it works in the background, and so a failure may be
  /// thrown by a later call.
  explicit Evaluator(const Truth& truth, Threads threads = one_thread, const OutputPlan& plan = {});
  ~Evaluator();

  /// Harvests will now come from so many processes, which between them have all the nodes.
  void expect(std::size_t processes);
  /// Takes what Partition::harvest gave.
  void take(std::size_t process, std::string_view harvest);

  /// `reports` has each Partition's report, in any order. `halt` is the tick from which a time limit or an
  /// interruption held executions back. Once only.
  Findings conclude(std::vector<Bytes> reports, Tick halt = never);

  /// Ends any work in the background, which is lost.
  void abandon() noexcept;

  /// How long its stages would have taken so far with cores to spare, and with no harvest to wait for.
  double serial_seconds() const;

  /// Of the output only the size is saved, so a checkpoint needs a place that lasts.
  void serialize(strategy::Archive& archive);

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace dvmt
