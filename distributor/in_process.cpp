#include "distributor/progress.hpp"
#include "distributor/runner.hpp"
#include "distributor/state_files.hpp"
#include "distributor/workload.hpp"
#include "scheduler/protocol.hpp"

namespace dvmt {
namespace {

class InProcess final : public Runner {
 public:
  InProcess(const Job& job, const Layout& layout, const RunSettings& settings)
      : collector_(job.collector),
        layout_(layout),
        settings_(settings),
        work_(job, layout, 0, clock_),
        protocol_(make_solo(work_.engine, layout.max_lead)) {
    if (collector_ != nullptr) collector_->start(1);
  }

  std::optional<PauseState> advance(Tick until, double seconds) override {
    until_ = until;
    const double deadline = clock_.now() + seconds;
    while (step()) {
      if (interrupted(settings_) || (seconds != no_deadline && clock_.now() >= deadline)) return std::nullopt;
    }
    return pause();
  }

  PauseState halt(Halting halting) override {
    const Tick least = halting == Halting::at_a_cut ? work_.engine.executed_before() : Tick{0};
    until_ = std::min(until_, std::max(protocol_->global_time(), least));
    while (step()) {
    }
    return pause();
  }

  std::vector<std::uint32_t> take_loads() override { return work_.take_loads().executions; }

  std::vector<note::Saved> save(std::span<const std::string> files) override {
    pass_harvest_on();
    StateWriter file(files.front());
    note::Saved saved = work_.save([&](std::string_view states) { file.write(states); });
    file.close();
    return {std::move(saved)};
  }

  std::string inspect(UnitIndex unit, std::string_view question) override {
    return work_.share->inspect(unit, question);
  }

  JobResult finish(const Ending& ending, bool) override {
    note::Result result = work_.finish(ending);
    JobResult all{ending, {}, {std::move(result.stats)}};
    all.results.push_back(std::move(result.bytes));
    return all;
  }

 private:
  bool step() {
    work_.meter.work();
    if (!protocol_->step(until_)) return false;
    if (work_.harvest_is_due()) pass_harvest_on();
    if (settings_.progress) show_progress();
    return true;
  }

  PauseState pause() {
    progress_.wipe();
    work_.meter.wait();
    return {work_.pause_state(), until_};
  }

  void pass_harvest_on() {
    note::Harvest harvest = work_.harvest();
    if (collector_ != nullptr) collector_->take(0, harvest.committed_before, std::move(harvest.bytes));
  }

  void show_progress() {
    if (!progress_.due(clock_.now())) return;
    const note::Status status{.state = note::Status::State::running,
                              .global_time = protocol_->global_time(),
                              .executions = work_.engine.committed()};
    progress_.draw(clock_.now(), layout_, {&status, 1});
  }

  Collector* collector_;
  const Layout& layout_;
  const RunSettings& settings_;
  RunClock clock_;
  Workload work_;
  std::unique_ptr<Protocol> protocol_;
  ProgressLine progress_;
  Tick until_{0};
};

}  // namespace

std::unique_ptr<Runner> run_in_process(const Job& job, const Layout& layout, const RunSettings& settings) {
  return std::make_unique<InProcess>(job, layout, settings);
}

}  // namespace dvmt
