#include "distributor/process/run_files.hpp"
#include "distributor/runner.hpp"
#include "distributor/workload.hpp"
#include "traces/compression.hpp"

namespace dvmt {
namespace {

/// Gives what the processes would have, by building their shares here, one at a time.
class Unstarted final : public Runner {
 public:
  Unstarted(const Job& job, const Layout& layout, const RunSettings& settings)
      : job_(job), layout_(layout), settings_(settings) {
    if (job.collector != nullptr) job.collector->start(layout.processes.size());
  }

  std::optional<PauseState> advance(Tick until, double) override {
    if (until > job_.origin.tick && !interrupted(settings_)) refuse();
    return halt(Halting::at_once);
  }

  PauseState halt(Halting) override { return {{.next = job_.origin.tick}, job_.origin.tick}; }
  std::vector<std::uint32_t> take_loads() override { refuse(); }
  std::vector<note::Saved> save(std::span<const std::string>) override { refuse(); }

  std::string inspect(UnitIndex unit, std::string_view question) override {
    const RunFiles nowhere(layout_, "", false);
    return workload_of(layout_.owners[unit.value], nowhere).share->inspect(unit, question);
  }

  JobResult finish(const Ending& ending, bool) override {
    JobResult all{ending};
    const RunFiles files(layout_, settings_.folder, settings_.compress_traces);
    for (ProcessIndex process = 0; process < layout_.processes.size(); ++process) {
      note::Result result = workload_of(process, files).finish(ending);
      all.results.push_back(std::move(result.bytes));
      all.processes.push_back(std::move(result.stats));
    }
    return all;
  }

 private:
  [[noreturn]] static void refuse() { throw RunError("interrupted before the machines were up"); }

  Workload workload_of(ProcessIndex process, const RunFiles& files) const {
    std::function<void(std::string_view)> trace;
    if (settings_.traces) {
      trace = [&files, process, compress = settings_.compress_traces](std::string_view text) {
        files.trace(process, compress ? compress_frame(text) : text);
      };
    }
    return {job_, layout_, process, RunClock(), std::move(trace)};
  }

  const Job& job_;
  const Layout& layout_;
  const RunSettings& settings_;
};

}  // namespace

std::unique_ptr<Runner> unstarted_runner(const Job& job, const Layout& layout, const RunSettings& settings) {
  return std::make_unique<Unstarted>(job, layout, settings);
}

}  // namespace dvmt
