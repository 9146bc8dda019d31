// A node can run past its stop before the news reaches its process (thesis §5.3.2). So each execution's
// results wait here, and count only once the kernel commits the execution.
//
// Track nodes are only ever added, and the blackboard lists each change of a measurement's assignment. So two
// counts say what the tracks were after any execution.
#pragma once

#include "evaluation/harvester.hpp"
#include "node/partition.hpp"
#include "planner/workspace.hpp"

namespace dvmt {

/// What a local KSI's work was for.
enum class Yield : std::uint8_t { nothing, falsehood, truth };

class Journal {
 public:
  Journal(const Workspace& workspace, const TruthObserver& observer, std::span<const LinkSpec> links,
          const TraceSink& sink);

  // The facts of the execution under way.
  void invoked(SourceId source, Tick end);
  void worked(Tick ticks, Yield yield);
  void sent(std::size_t link, std::int64_t points, bool lost) {
    live_.points_sent += points;
    facts_.push_back({lost ? Fact::loss : Fact::message, static_cast<std::uint32_t>(link)});
  }
  void recorded(std::string_view figure, double value);
  /// Closes the execution, taking the recorder's lines and digest.
  void close(Tick time, std::size_t queue_length);

  /// These two count what is not committed yet. The figures have their latest values.
  Tick busy_time() const { return live_.busy_time; }
  std::span<const Figure> figures() const { return figures_; }

  void commit();
  Committed committed() const {
    return {{committed_.track_nodes, committed_.changes, committed_.reports},
            committed_.solutions,
            committed_.milestones,
            committed_.products};
  }
  NodeTotals totals() const;

  /// Executions that are not committed are left out: they lie past the node's stop.
  template <class Archive>
  void serialize(Archive& archive) {
    archive(live_, committed_, load_, invocations_, traffic_, figures_, committed_figures_);
  }

 private:
  struct Fact {
    enum What : std::uint8_t { invocation, message, loss, figure } what;
    std::uint32_t which;
  };

  /// Everything here counts from the start of the run.
  struct Totals {
    std::uint64_t digest = 0;
    Tick end_time;
    Tick busy_time;
    Tick true_work;
    Tick false_work;
    std::int64_t points_sent = 0;
    std::uint64_t queue_sum = 0;
    std::uint32_t max_queue = 0;
    std::uint32_t hypotheses = 0;
    std::uint32_t goals = 0;
    std::uint32_t track_nodes = 0;
    std::uint32_t changes = 0;
    std::uint32_t reports = 0;
    std::uint32_t useful = 0;
    std::uint32_t obviated = 0;
    std::uint32_t shed = 0;
    std::uint32_t solutions = 0;
    std::uint32_t milestones = 0;
    std::uint32_t products = 0;
  };

  struct Entry {
    Totals totals;
    std::uint32_t load_slice;
    std::size_t facts_end;
    std::size_t text_end;
  };

  void forget_committed();

  const Workspace& workspace_;
  const TruthObserver& observer_;
  const TraceSink& sink_;

  Totals live_;
  std::vector<Entry> entries_;
  std::vector<Fact> facts_;
  std::string text_;
  /// How much of those three is committed.
  std::size_t next_entry_ = 0;
  std::size_t next_fact_ = 0;
  std::size_t next_char_ = 0;

  Totals committed_;
  std::array<std::int64_t, load_slices> load_{};
  std::vector<std::uint32_t> invocations_;
  std::vector<LinkStats> traffic_;

  /// In the order in which they were first recorded, so the committed ones come first.
  std::vector<Figure> figures_;
  std::vector<double> committed_figures_;
  /// One for each fact of a figure, of which so many are committed.
  std::vector<double> figure_values_;
  std::size_t next_figure_value_ = 0;
};

}  // namespace dvmt
