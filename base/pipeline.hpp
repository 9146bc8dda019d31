// Takes items through a row of stages, each on a thread of its own. Every stage gets the items one at a time
// and in their order, so the results are those of doing all the stages of one item before the next.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace dvmt {

/// Its calls are for one thread at a time. Once a stage has thrown, no more work is begun, and `add`,
/// `add_and_wait` and `finish` throw the same.
class Pipeline {
 public:
  /// Is called with each stage's number in turn.
  using Item = std::function<void(std::size_t stage)>;

  /// At most `depth` items are under way.
  Pipeline(std::size_t stages, std::size_t depth);
  ~Pipeline();

  void add(Item item);
  /// Does the item on the calling thread, after the others.
  void add_and_wait(const Item& item);
  /// Waits for all the items, and ends the threads.
  void finish();
  /// The same, but what has not been begun is dropped, and so is any exception.
  void abandon() noexcept;

  /// How long the finished items would have taken, had all been there from the start, with a core for each
  /// stage and for each task of `in_parallel`.
  double serial_seconds() const;

 private:
  class Stages;
  std::unique_ptr<Stages> stages_;
};

}  // namespace dvmt
