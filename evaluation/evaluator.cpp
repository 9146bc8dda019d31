#include "evaluation/evaluator.hpp"

#include <algorithm>

#include "base/hash.hpp"
#include "base/pipeline.hpp"
#include "dvmt/archive.hpp"
#include "evaluation/node_results.hpp"
#include "evaluation/search.hpp"
#include "evaluation/stages.hpp"
#include "scenario/outages.hpp"

namespace dvmt {
namespace {

/// A step with less input than this is over before another thread could start.
constexpr std::size_t fewest_bytes_for_threads = 20'000;
/// The answer does the work of several steps at once, and the other stages should not have to wait for that.
constexpr std::size_t most_steps_under_way = 8;

/// A network that has gone quiet still waits for the nodes that are down and will recover, whether or not
/// they have work left.
Tick after_recoveries(const Environment& environment, Tick quiet) {
  for (Tick before = never; quiet != before;) {
    before = quiet;
    for (const NodeSpec& node : environment.nodes) {
      if (const Tick up = up_from(node.outages, quiet); up < environment.stop.max_time) quiet = up;
    }
  }
  return quiet;
}

}  // namespace

class Evaluator::Parts {
 public:
  Parts(const Truth& truth, Threads threads, const OutputPlan& plan)
      : environment_(truth.environment()),
        steps_(environment_),
        all_threads_(threads),
        threads_((threads.value + 3) / 4),
        targets_to_stop_(environment_.stop.when_solved ? truth.count_targets() : 0),
        search_(truth),
        stages_(truth, plan.grown) {
    if (steps_.stream()) stages_.output().log().keep_in(plan.place);
  }

  void expect(std::size_t processes) { complete_.assign(processes, Step(0)); }

  void take(std::size_t process, std::string_view harvest) {
    if (harvest.empty()) return;
    complete_.at(process) = store_.add(harvest);
    advance(std::ranges::min(complete_), never);
  }

  Findings conclude(std::vector<Bytes> reports, Tick halt);
  void abandon() { pipeline_.abandon(); }
  double serial_seconds() const { return pipeline_.serial_seconds() + other_serial_seconds_; }

  void serialize(strategy::Archive& archive) {
    pipeline_.finish();
    OutputLog& log = stages_.output().log();
    if (!archive.restoring()) log.make_durable();
    std::uint64_t size = log.size();
    double seconds = serial_seconds();
    archive(size, seconds, store_, next_, next_searched_, search_, searched_, stages_);
    if (!archive.restoring()) return;
    log.go_back_to(size);
    other_serial_seconds_ = seconds - pipeline_.serial_seconds();
  }

 private:
  bool is_solved() const { return targets_to_stop_ > 0 && search_.found() == targets_to_stop_; }
  void advance(Step complete, Tick halt);
  void search_through(Step step);
  void take_step(const RunEnd& end);
  RunEnd end_of_run(Tick halt, Tick end_of_work) const;
  Findings add_up_nodes();
  void add_the_rest(Findings& findings) const;

  const Environment& environment_;
  Steps steps_;
  Threads all_threads_;
  /// While the nodes run they need the cores. Evaluating takes less than a quarter of their time, so that
  /// share of the threads keeps up.
  Threads threads_;
  /// 0 unless the run stops when they are found.
  std::uint32_t targets_to_stop_;
  /// For each process, the step before which it has sent everything.
  std::vector<Step> complete_;

  HarvestStore store_;
  Step next_;
  /// The search runs ahead, since it may show that the run stops before a step.
  Step next_searched_;
  Search search_;
  /// They go with the next step.
  SearchRows searched_;
  Stages stages_;
  double other_serial_seconds_ = 0;
  /// Its threads use the stages, so it comes last and goes first.
  Pipeline pipeline_{Stages::count, most_steps_under_way};
};

// Takes the steps that come before the run stops. The others depend on how it ends.
void Evaluator::Parts::advance(Step complete, Tick halt) {
  while (next_ < std::min(complete, steps_.last()) &&
         steps_.time_of(next_) <= std::min(halt, environment_.stop.max_time)) {
    search_through(next_);
    if (is_solved()) return;
    take_step({});
  }
}

void Evaluator::Parts::search_through(Step step) {
  for (; next_searched_ <= step; ++next_searched_) {
    std::ranges::copy(search_.add_solutions(Packets(store_.take(Topic::solutions, next_searched_))),
                      std::back_inserter(searched_.solutions));
    std::ranges::copy(search_.add_milestones(Packets(store_.take(Topic::milestones, next_searched_))),
                      std::back_inserter(searched_.progress));
  }
}

void Evaluator::Parts::take_step(const RunEnd& end) {
  const auto work = std::make_shared<StepWork>(StepWork{.step = next_,
                                                        .end = end,
                                                        .threads = threads_,
                                                        .search = std::exchange(searched_, {}),
                                                        .tracks = store_.take(Topic::tracks, next_),
                                                        .views = store_.take(Topic::views, next_),
                                                        .products = store_.take(Topic::products, next_)});
  ++next_;
  if (bytes_in(work->tracks) + bytes_in(work->views) < fewest_bytes_for_threads) work->threads = one_thread;
  const auto item = [this, work](std::size_t stage) { stages_.run(stage, *work); };
  work->threads > one_thread ? pipeline_.add(item) : pipeline_.add_and_wait(item);
}

Findings Evaluator::Parts::conclude(std::vector<Bytes> reports, Tick halt) {
  threads_ = all_threads_;
  for (; !reports.empty(); reports.pop_back()) store_.add(reports.back());
  advance(steps_.last(), halt);
  Findings findings;
  other_serial_seconds_ += serial_seconds_of([&] {
    search_through(steps_.last());
    findings = add_up_nodes();
  });
  const RunEnd end = end_of_run(halt, findings.end_time);
  while (next_ <= steps_.last()) take_step(end);
  pipeline_.finish();
  other_serial_seconds_ += serial_seconds_of([&] { add_the_rest(findings); });
  return findings;
}

RunEnd Evaluator::Parts::end_of_run(Tick halt, Tick end_of_work) const {
  // Nodes stop as they hear of the solution, so none does before it.
  if (is_solved() && search_.last_find() < halt) return {search_.last_find(), end_of_work};
  if (halt != never) return {halt, halt - Tick{1}};
  // Whether the last frames gave any node something to do must not decide which nodes count.
  const Tick last_frame =
      std::min(environment_.world.due(environment_.world.frames), environment_.stop.max_time - Tick{1});
  return {never, after_recoveries(environment_, std::max(end_of_work, last_frame))};
}

Findings Evaluator::Parts::add_up_nodes() {
  std::vector<NodeTotals> totals(environment_.nodes.size());
  for (auto& [node, in] : Packets(store_.take(Topic::totals, steps_.last()))) get(in, totals.at(node.value));
  Findings findings;
  for (std::size_t node = 0; node < totals.size(); ++node) {
    findings.end_time = std::max(findings.end_time, totals[node].end_time);
    findings.nodes_digest = hash_with(findings.nodes_digest, totals[node].digest);
    findings.nodes.emplace_back(std::move(totals[node].stats)).node = environment_.nodes[node].id;
  }
  return findings;
}

void Evaluator::Parts::add_the_rest(Findings& findings) const {
  stages_.add_to(findings);
  findings.found = search_.found();
  findings.first_solution = search_.first_solution();
  if (findings.found > 0 && findings.found == findings.targets) findings.solution_time = search_.last_find();
  findings.progress = search_.progress();
}

Evaluator::Evaluator(const Truth& truth, Threads threads, const OutputPlan& plan)
    : parts_(std::make_unique<Parts>(truth, threads, plan)) {}

Evaluator::~Evaluator() = default;

void Evaluator::expect(std::size_t processes) {
  parts_->expect(processes);
}

void Evaluator::take(std::size_t process, std::string_view harvest) {
  parts_->take(process, harvest);
}

void Evaluator::abandon() noexcept {
  parts_->abandon();
}

double Evaluator::serial_seconds() const {
  return parts_->serial_seconds();
}

Findings Evaluator::conclude(std::vector<Bytes> reports, Tick halt) {
  return parts_->conclude(std::move(reports), halt);
}

void Evaluator::serialize(strategy::Archive& archive) {
  parts_->serialize(archive);
}

}  // namespace dvmt
