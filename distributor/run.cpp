#include "distributor/run.hpp"

#include <cerrno>
#include <utility>

#include "distributor/process/posix.hpp"
#include "distributor/runner.hpp"

namespace dvmt {
namespace {

std::unique_ptr<Runner> start_runner(const Job& job, const Layout& layout, const Distribution& distribution,
                                     const RunSettings& settings) {
  return distribution.in_process() ? run_in_process(job, layout, settings)
                                   : run_as_master(job, layout, distribution.machines, settings);
}

Ending ending_at(const PauseState& pause_state, const StopRule& rule) {
  if (pause_state.next != never) return {Ending::Cause::interrupted, pause_state.reached};
  if (rule.targets > 0 && pause_state.found == rule.targets) return {Ending::Cause::all_found};
  return {pause_state.withheld ? Ending::Cause::time_limit : Ending::Cause::quiescent};
}

PauseState advance_unless_interrupted(Runner& runner, Tick until) {
  const std::optional<PauseState> pause_state = runner.advance(until, no_deadline);
  return pause_state ? *pause_state : runner.halt(Halting::at_once);
}

/// The workers of a killed buffer process outlive it by a moment. Whatever is forked while this exists holds
/// one end of its stream, and it waits for all of them to be gone.
class Descendants {
 public:
  Descendants() = default;
  Descendants(const Descendants&) = delete;
  Descendants& operator=(const Descendants&) = delete;
  ~Descendants() {
    constexpr int patience_ms = 5000;
    ends_.second = {};
    pollfd closed{ends_.first.get(), POLLIN, 0};
    while (poll(&closed, 1, patience_ms) < 0 && errno == EINTR) {
    }
  }

 private:
  std::pair<Descriptor, Descriptor> ends_ = socket_pair();
};

}  // namespace

JobResult run_job(const Job& job, const Distribution& distribution, const RunSettings& settings) {
  const Layout layout = lay_out(job.graph, distribution);
  const std::unique_ptr<Runner> runner = start_runner(job, layout, distribution, settings);
  return runner->finish(ending_at(advance_unless_interrupted(*runner, never), job.stop), true);
}

struct SteppedRun::State {
  StopRule rule;
  Layout layout;
  RunSettings settings;
  std::unique_ptr<Runner> runner;
  PauseState pause_state;
  bool finished = false;
};

namespace {
/// Calls `idle` however a call ends, so that heartbeats go on until the next.
struct IdleAfter {
  Runner& runner;
  ~IdleAfter() { runner.idle(); }
};
}  // namespace

SteppedRun::SteppedRun(const Job& job, const Distribution& distribution, const RunSettings& settings)
    : state_(std::make_unique<State>(State{job.stop, lay_out(job.graph, distribution), settings})) {
  // At global time itself every stop is known, so with no lead no unit runs away.
  state_->layout.max_lead = Tick{0};
  state_->runner = start_runner(job, state_->layout, distribution, state_->settings);
  advance(Tick{0});
}

SteppedRun::~SteppedRun() = default;

SteppedRun::Position SteppedRun::position() const {
  return {state_->pause_state.next, state_->pause_state.found};
}

SteppedRun::Position SteppedRun::advance(Tick until) {
  if (state_->finished || until < state_->pause_state.reached) return position();
  const IdleAfter idle{*state_->runner};
  state_->pause_state = advance_unless_interrupted(*state_->runner, std::min(until, never));
  return position();
}

std::string SteppedRun::inspect(UnitIndex unit, std::string_view question) {
  if (unit.value >= state_->layout.owners.size()) throw InputError("the run has no such unit");
  const IdleAfter idle{*state_->runner};
  return state_->runner->inspect(unit, question);
}

JobResult SteppedRun::finish() {
  if (std::exchange(state_->finished, true)) throw RunError("the run's results were collected already");
  const IdleAfter idle{*state_->runner};
  return state_->runner->finish(ending_at(state_->pause_state, state_->rule), false);
}

struct OngoingRun::State {
  State(const Job& given, const Distribution& distribution, RunSettings own)
      : job(given),
        layout(lay_out(job.graph, distribution)),
        settings(std::move(own)),
        runner(start_runner(job, layout, distribution, settings)) {}

  const Job& job;
  Layout layout;
  RunSettings settings;
  Descendants descendants;
  std::unique_ptr<Runner> runner;
  PauseState pause_state;
};

OngoingRun::OngoingRun(const Job& job, const Distribution& distribution, const RunSettings& settings)
    : state_(std::make_unique<State>(job, distribution, settings)) {}

OngoingRun::~OngoingRun() = default;

bool OngoingRun::advance(Tick until, double seconds) {
  const std::optional<PauseState> pause_state = state_->runner->advance(until, seconds);
  if (pause_state) state_->pause_state = *pause_state;
  return pause_state.has_value();
}

void OngoingRun::halt() {
  state_->pause_state = state_->runner->halt(Halting::at_a_cut);
}

std::vector<std::uint32_t> OngoingRun::take_loads() {
  return state_->runner->take_loads();
}

std::future<void> OngoingRun::after_harvests(std::function<void()> task) {
  CollectorTask errand([task = std::move(task)](const std::exception_ptr& failure) {
    failure ? std::rethrow_exception(failure) : task();
  });
  std::future<void> done = errand.get_future();
  state_->runner->after_harvests(std::move(errand));
  return done;
}

void OngoingRun::await_collector() {
  state_->runner->await_collector();
}

void OngoingRun::keep_in_touch() {
  state_->runner->keep_in_touch();
}

bool OngoingRun::is_over() const {
  return state_->pause_state.next == never;
}

Tick OngoingRun::tick() const {
  return state_->pause_state.reached;
}

OngoingRun::Saved OngoingRun::save(const std::string& folder, const std::string& prefix) {
  Saved all{.cut = {.tick = tick(), .folder = folder}};
  std::vector<std::string> paths;
  while (paths.size() < state_->layout.processes.size()) {
    all.cut.files.push_back({prefix + "-" + std::to_string(paths.size() + 1)});
    paths.push_back(folder + "/" + all.cut.files.back().name);
  }
  std::vector<note::Saved> replies = state_->runner->save(paths);
  all.cut.finds = std::move(replies.front().finds);
  for (std::size_t process = 0; process < replies.size(); ++process) {
    all.cut.files[process].entries = std::move(replies[process].entries);
    all.cut.trace_marks.push_back(std::move(replies[process].trace_mark));
    all.processes.push_back(std::move(replies[process].stats));
  }
  return all;
}

JobResult OngoingRun::finish() {
  return state_->runner->finish(ending_at(state_->pause_state, state_->job.stop), true);
}

}  // namespace dvmt
