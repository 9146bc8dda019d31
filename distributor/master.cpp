// The master gives the orders, keeps the files, and ends the run when a member fails (§4.3.2). It takes no
// part in the protocols, so it sleeps while the run goes well.
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <exception>
#include <future>
#include <map>
#include <optional>
#include <utility>

#include "distributor/harvest_queue.hpp"
#include "distributor/members.hpp"
#include "distributor/process/run_files.hpp"
#include "distributor/progress.hpp"
#include "distributor/state_files.hpp"

namespace dvmt {
namespace {

/// The last time that the master gave no sign of life for about the timeout, as when it was suspended or
/// waited for a disk. Machines that give up on it then are not at fault.
class Absence {
 public:
  Absence(double least_seconds, double now) : least_seconds_(least_seconds), present_at_(now) {}

  void end(double now) {
    const double seconds = now - std::exchange(present_at_, now);
    if (seconds < least_seconds_) return;
    seconds_ = seconds;
    ended_at_ = now;
  }

  /// Its length, while the news of what it did may still be coming.
  std::optional<double> recent(double now) const {
    return now - ended_at_ < least_seconds_ ? seconds_ : std::nullopt;
  }

 private:
  double least_seconds_;
  double present_at_;
  std::optional<double> seconds_;
  double ended_at_ = 0;
};

class Master final : public Runner {
 public:
  Master(std::unique_ptr<Members> members, const Job& job, const Layout& layout, const RunSettings& settings,
         RunClock clock)
      : origin_(job.origin),
        layout_(layout),
        settings_(settings),
        clock_(clock),
        files_(layout, settings.folder, settings.compress_traces),
        harvests_(job.collector),
        members_(std::move(members)),
        statuses_(layout.processes.size()),
        replies_(layout.processes.size()),
        harvests_taken_(layout.processes.size()) {
    if (job.collector != nullptr) job.collector->start(layout.processes.size());
  }

  ~Master() override { stop_watcher_ = {}; }

  std::optional<PauseState> advance(Tick until, double seconds) override {
    resume();
    until_ = until;
    if (!std::exchange(under_way_, true)) order_all(note::Advance{until});
    if (!gather<note::Paused>(clock_.now() + seconds)) return std::nullopt;
    return pause_state();
  }

  // Global time differs between processes. All commit up to the latest, which is safe for every one.
  PauseState halt(Halting halting) override {
    order_all(note::Halt{halting == Halting::at_a_cut});
    gather<note::Halted>();
    Tick end = origin_.tick;
    for (const auto& reply : replies_) {
      const auto& halted = std::get<note::Halted>(reply->body);
      end = std::max(end, later_by(halted.global_time, Tick{1}));
      if (halting == Halting::at_a_cut) end = std::max(end, halted.executed_before);
    }
    until_ = std::min(until_, end);
    order_all(note::Advance{until_});
    gather<note::Paused>();
    return pause_state();
  }

  std::vector<std::uint32_t> take_loads() override {
    loads_.assign(layout_.owners.size(), 0);
    for (ProcessIndex process = 0; process < replies_.size(); ++process)
      members_->post({process, note::WantLoads{}});
    for (loads_owed_ = replies_.size(); loads_owed_ > 0;) pump();
    return std::move(loads_);
  }

  std::vector<note::Saved> save(std::span<const std::string> files) override {
    state_files_.assign(files.begin(), files.end());
    for (ProcessIndex process = 0; process < replies_.size(); ++process) {
      replies_[process].reset();
      members_->post({process, note::Save{files[process]}});
    }
    gather<note::Saved>();
    for (auto& [process, writer] : std::exchange(state_writers_, {})) writer.close();
    std::vector<note::Saved> all;
    all.reserve(replies_.size());
    for (auto& reply : replies_) all.push_back(std::move(std::get<note::Saved>(reply->body)));
    return all;
  }

  void after_harvests(CollectorTask task) override { harvests_.add(std::move(task)); }

  void await_collector() override {
    for (send_receipts(); !harvests_.is_empty(); send_receipts()) {
      pollfd ready{harvests_.wake_event(), POLLIN, 0};
      members_ ? pump() : poll_for({&ready, 1}, layout_.heartbeat_seconds());
    }
  }

  void keep_in_touch() override { pump(-1, 0); }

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
    gather<note::Result>();
    JobResult all{ending};
    for (auto& reply : replies_) {
      auto& result = std::get<note::Result>(reply->body);
      all.results.push_back(std::move(result.bytes));
      all.processes.push_back(std::move(result.stats));
    }
    if (leave) members_.reset();
    await_collector();
    return all;
  }

  // While a user thinks, heartbeats must go on. A failure meanwhile is thrown by the next call.
  void idle() noexcept override {
    try {
      if (!failure_) start_watcher();
    } catch (const std::exception& error) {
      failure_ = std::make_exception_ptr(RunError(cause_of(error)));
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
    if (failure_) std::rethrow_exception(failure_);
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

  /// Waits until every process has given such a reply. With a deadline it gives up then, or for an interrupt,
  /// and returns false.
  template <class Reply>
  bool gather(std::optional<double> deadline = std::nullopt) {
    while (!std::all_of(replies_.begin(), replies_.end(), replied<Reply>)) {
      const double seconds = deadline.value_or(no_deadline) - clock_.now();
      if (deadline && (seconds <= 0 || interrupted(settings_))) return false;
      pump(-1, seconds);
      if (settings_.progress && progress_.due(clock_.now())) progress_.draw(clock_.now(), layout_, statuses_);
    }
    progress_.wipe();
    return true;
  }

  PauseState pause_state() {
    under_way_ = false;
    PauseState all{{}, until_};
    for (const auto& reply : replies_) {
      const auto& one = std::get<note::Paused>(reply->body);
      all.next = std::min(all.next, one.next);
      all.found = std::max(all.found, one.found);
      all.withheld = all.withheld || one.withheld;
    }
    return all;
  }

  void pump(int wake = -1, double seconds = no_deadline) {
    std::vector<Note> notes = members_->wait(wake >= 0 ? wake : harvests_.wake_event(), seconds);
    absence_.end(clock_.now());
    for (Note& note : notes) std::visit([&](auto& body) { take(note.member, std::move(body)); }, note.body);
    if (failure_) {
      progress_.wipe();
      members_.reset();
      await_collector();  // Its own failure, which no recovery can mend, comes first.
      std::rethrow_exception(failure_);
    }
    send_receipts();
  }

  /// Any note but those below is the reply to an order.
  template <class Reply>
  void take(std::uint32_t member, Reply reply) {
    replies_.at(member) = Note{member, std::move(reply)};
  }
  void take(std::uint32_t member, const note::LogText& line) { files_.log(member, line.text); }
  void take(std::uint32_t member, const note::TraceText& trace) { files_.trace(member, trace.text); }
  void take(std::uint32_t member, note::Status status) { statuses_.at(member) = status; }
  void take(std::uint32_t member, note::Harvest harvest) { harvests_.add(member, std::move(harvest)); }

  void take(std::uint32_t member, const note::States& states) {
    if (member >= state_files_.size()) throw RunError("a process sent its units' states unasked");
    state_writers_.try_emplace(member, state_files_[member]).first->second.write(states.bytes);
  }

  void take(std::uint32_t member, note::WantStates wanted) {
    constexpr std::size_t batch = std::size_t{2} << 20U;
    StateReader files(origin_);
    ByteWriter states;
    for (UnitIndex unit = wanted.first; unit.value < layout_.owners.size() && states.size() < batch; ++unit) {
      if (layout_.owners[unit.value] == member) states.put(files.state_of(unit));
    }
    members_->post({member, note::States{states.take()}});
  }

  void take(std::uint32_t member, const note::Loads& loads) {
    std::size_t place = 0;
    for (const UnitIndex unit : layout_.units_of(member))
      loads_.at(unit.value) = loads.executions.at(place++);
    --loads_owed_;
  }

  void send_receipts() {
    for (const ProcessIndex process : harvests_.taken()) {
      if (++harvests_taken_.at(process) % note::harvests_per_receipt == 0 && members_)
        members_->post({process, note::Receipt{}});
    }
  }

  void take(std::uint32_t member, const note::Failure& failure) {
    const bool left = leaving_ && member < replies_.size() && replied<note::Result>(replies_[member]);
    const bool ends_with_all = failure.kind == note::Failure::Kind::told_to_end && interrupted(settings_);
    if (left || ends_with_all || failure_) return;
    const bool silent = failure.kind == note::Failure::Kind::silence;
    std::string cause = fmt::format("{} {}", layout_.title_of(member), failure.text);
    const bool is_worker = member < replies_.size();
    const std::optional<double> held_up = is_worker || silent ? std::nullopt : absence_.recent(clock_.now());
    if (held_up) {
      cause += fmt::format("; the master was held up for {:.0f} s", *held_up);
    } else if (silent || failure.kind == note::Failure::Kind::hears_nothing) {
      cause += "; the run is stuck:" + who_waits_for_whom(layout_, statuses_);
    }
    if (failure.kind == note::Failure::Kind::error) {
      failure_ = std::make_exception_ptr(RunError(cause));
    } else if (is_worker || held_up) {
      failure_ = std::make_exception_ptr(MemberLost(cause, MemberLost::Kind::worker));
    } else {
      const auto kind = silent ? MemberLost::Kind::machine : MemberLost::Kind::buffer;
      failure_ = std::make_exception_ptr(MemberLost(cause, kind, member - replies_.size()));
    }
    files_.log(member, log_line(clock_.now(), cause).text);
  }

  const Cut& origin_;
  const Layout& layout_;
  const RunSettings& settings_;
  RunClock clock_;
  Absence absence_{layout_.timeout_seconds - 2 * layout_.heartbeat_seconds(), clock_.now()};
  RunFiles files_;
  /// Before `members_`, so that the processes are ended without waiting for the collector.
  HarvestQueue harvests_;
  std::unique_ptr<Members> members_;
  std::vector<note::Status> statuses_;
  std::vector<std::optional<Note>> replies_;
  std::vector<std::uint64_t> harvests_taken_;
  ProgressLine progress_;
  bool leaving_ = false;
  /// Of the latest `advance`, and whether the processes have yet to pause there.
  Tick until_{0};
  bool under_way_ = false;
  std::vector<std::uint32_t> loads_;
  std::size_t loads_owed_ = 0;
  /// While a cut is being saved: each process's file, and those that the master writes.
  std::vector<std::string> state_files_;
  std::map<ProcessIndex, StateWriter> state_writers_;
  std::exception_ptr failure_;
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
  return std::make_unique<Master>(std::move(members), job, layout, settings, clock);
}

}  // namespace dvmt
