// The master gives the orders, keeps the files, and ends the run when a member fails (§4.3.2). It takes no
// part in the protocols, so it sleeps while the run goes well.
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <future>
#include <optional>
#include <utility>

#include "distributor/members.hpp"
#include "distributor/process/run_files.hpp"
#include "distributor/progress.hpp"

namespace dvmt {
namespace {

class Master final : public Runner {
 public:
  Master(std::unique_ptr<Members> members, Collector* collector, const Layout& layout,
         const RunSettings& settings, RunClock clock)
      : collector_(collector),
        layout_(layout),
        settings_(settings),
        clock_(clock),
        files_(layout, settings.folder, settings.compress_traces),
        members_(std::move(members)),
        statuses_(layout.processes.size()),
        replies_(layout.processes.size()),
        harvests_taken_(layout.processes.size()) {
    if (collector_ != nullptr) collector_->start(layout.processes.size());
    if (settings.meanwhile)
      meanwhile_ = std::async(std::launch::async | std::launch::deferred, settings.meanwhile);
  }

  ~Master() override { stop_watcher_ = {}; }

  PauseState advance(Tick until) override {
    resume();
    order_all(note::Advance{until});
    if (!gather<note::Paused>(true)) {
      // Global time differs between processes. All commit up to the latest, which is safe for every one.
      order_all(note::Halt{});
      gather<note::Halted>(false);
      Tick latest{0};
      for (const auto& reply : replies_)
        latest = std::max(latest, std::get<note::Halted>(reply->body).global_time);
      until = std::min(until, later_by(latest, Tick{1}));
      order_all(note::Advance{until});
      gather<note::Paused>(false);
    }
    PauseState all{{}, until};
    for (const auto& reply : replies_) {
      const auto& one = std::get<note::Paused>(reply->body);
      all.next = std::min(all.next, one.next);
      all.found = std::max(all.found, one.found);
      all.withheld = all.withheld || one.withheld;
    }
    return all;
  }

  std::string inspect(UnitIndex unit, std::string_view question) override {
    resume();
    const ProcessIndex owner = layout_.owners[unit.value];
    replies_[owner].reset();
    members_->post({owner, note::Inspect{unit, std::string(question)}});
    while (!replied<note::Answer>(replies_[owner])) pump();
    const auto& answer = std::get<note::Answer>(replies_[owner]->body);
    if (answer.refused) throw InputError(answer.text);
    return answer.text;
  }

  JobResult finish(const Ending& ending, bool leave) override {
    resume();
    leaving_ = leave;
    order_all(note::Finish{ending, leave});
    gather<note::Result>(false);
    JobResult all{ending};
    for (auto& reply : replies_) {
      auto& result = std::get<note::Result>(reply->body);
      all.results.push_back(std::move(result.bytes));
      all.processes.push_back(std::move(result.stats));
    }
    if (leave) members_.reset();
    pass_harvests_on();
    return all;
  }

  // While a user thinks, heartbeats must go on. A failure meanwhile is thrown by the next call.
  void idle() noexcept override {
    try {
      if (!failure_) start_watcher();
    } catch (const std::exception& error) {
      failure_ = cause_of(error);
    }
  }

 private:
  void start_watcher() {
    auto [ours, theirs] = socket_pair();
    stop_watcher_ = std::move(ours);
    watcher_ = std::async(std::launch::async, [this, stop = std::move(theirs)] {
      for (pollfd ready{stop.get(), POLLIN, 0}; ready.revents == 0; poll_for({&ready, 1}, 0)) pump(ready.fd);
    });
  }

  void resume() {
    stop_watcher_ = {};
    if (watcher_.valid()) watcher_.get();
    if (failure_) throw RunError(*failure_);
  }

  void order_all(const decltype(Note::body)& order) {
    for (ProcessIndex process = 0; process < replies_.size(); ++process) {
      replies_[process].reset();
      members_->post({process, order});
    }
  }

  template <class Reply>
  static bool replied(const std::optional<Note>& reply) {
    return reply && std::holds_alternative<Reply>(reply->body);
  }

  /// Waits until every process has given such a reply. Returns false if it gives up for an interrupt.
  template <class Reply>
  bool gather(bool interruptible) {
    while (!std::all_of(replies_.begin(), replies_.end(), replied<Reply>)) {
      if (interruptible && interrupted(settings_)) return false;
      pump();
      if (settings_.progress && progress_.due(clock_.now())) progress_.draw(clock_.now(), layout_, statuses_);
    }
    progress_.wipe();
    return true;
  }

  void pump(int wake = -1) {
    for (Note& note : members_->wait(wake)) {
      if (const auto* line = std::get_if<note::LogText>(&note.body)) {
        files_.log(note.member, line->text);
      } else if (const auto* trace = std::get_if<note::TraceText>(&note.body)) {
        files_.trace(note.member, trace->text);
      } else if (const auto* status = std::get_if<note::Status>(&note.body)) {
        statuses_.at(note.member) = *status;
      } else if (std::holds_alternative<note::Harvest>(note.body)) {
        harvests_.push_back(std::move(note));
      } else if (const auto* failure = std::get_if<note::Failure>(&note.body)) {
        note_failure(note.member, *failure);
      } else {
        replies_.at(note.member) = std::move(note);
      }
    }
    if (failure_) {
      progress_.wipe();
      members_.reset();
      throw RunError(*failure_);
    }
    if (!meanwhile_.valid() || meanwhile_.wait_for(std::chrono::seconds(0)) != std::future_status::timeout)
      pass_harvests_on();
  }

  /// It waits for `meanwhile`, whose results the collector may need.
  void pass_harvests_on() {
    if (meanwhile_.valid()) meanwhile_.get();
    for (Note& note : std::exchange(harvests_, {})) {
      auto& harvest = std::get<note::Harvest>(note.body);
      if (collector_ != nullptr)
        collector_->take(note.member, harvest.committed_before, std::move(harvest.bytes));
      if (++harvests_taken_.at(note.member) % note::harvests_per_receipt == 0 && members_)
        members_->post({note.member, note::Receipt{}});
    }
  }

  void note_failure(std::uint32_t member, const note::Failure& failure) {
    const bool left = leaving_ && member < replies_.size() && replied<note::Result>(replies_[member]);
    const bool ends_with_all = failure.kind == note::Failure::Kind::told_to_end && interrupted(settings_);
    if (left || ends_with_all || failure_) return;
    failure_ = fmt::format("{} {}", layout_.title_of(member), failure.text);
    if (failure.kind == note::Failure::Kind::silence) {
      *failure_ += "; the run is stuck:" + who_waits_for_whom(layout_, statuses_);
    }
    files_.log(member, log_line(clock_.now(), *failure_).text);
  }

  Collector* collector_;
  const Layout& layout_;
  const RunSettings& settings_;
  RunClock clock_;
  RunFiles files_;
  /// Before `members_`, so that the processes are ended without waiting for it.
  std::future<void> meanwhile_;
  std::unique_ptr<Members> members_;
  std::vector<note::Status> statuses_;
  std::vector<std::optional<Note>> replies_;
  std::vector<Note> harvests_;
  std::vector<std::uint64_t> harvests_taken_;
  ProgressLine progress_;
  bool leaving_ = false;
  std::optional<std::string> failure_;
  /// Closing it stops the watcher: the thread that takes in notes, and owns all of the above, between calls.
  Descriptor stop_watcher_;
  std::future<void> watcher_;
};

}  // namespace

std::unique_ptr<Runner> run_as_master(const Job& job, const Layout& layout,
                                      const std::vector<Machine>& machines, const RunSettings& settings) {
  const RunClock clock;
  std::unique_ptr<Members> members = machines.empty()
                                         ? fork_workers(job, layout, settings, clock)
                                         : launch_machines(job, layout, machines, settings, clock);
  if (!members) return unstarted_runner(job, layout, settings);
  return std::make_unique<Master>(std::move(members), job.collector, layout, settings, clock);
}

}  // namespace dvmt
