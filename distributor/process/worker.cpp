#include "distributor/process/worker.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <deque>
#include <optional>

#include "base/output_file.hpp"
#include "base/parallel.hpp"
#include "distributor/process/router.hpp"
#include "distributor/state_files.hpp"
#include "distributor/workload.hpp"
#include "traces/compression.hpp"

namespace dvmt {
namespace {

/// A timer signal counts heartbeats, so they go on through an execution of any length, and stop only if the
/// process does. A thread would do too, but would make every allocation and shared pointer pay for locking.
void start_heartbeat(SharedStatus& status, double seconds) {
  struct sigaction action{};
  action.sa_flags = SA_SIGINFO | SA_RESTART;
  action.sa_sigaction = [](int, siginfo_t* info, void*) {
    if (info->si_code != SI_TIMER) return;
    SharedStatus& own = *static_cast<SharedStatus*>(info->si_value.sival_ptr);
    own.told_to_end = termination_is_pending();
    ++own.heartbeats;
  };
  sigevent event{};
  event.sigev_notify = SIGEV_SIGNAL;
  event.sigev_signo = SIGALRM;
  event.sigev_value.sival_ptr = &status;
  sigset_t alarm{};
  sigemptyset(&alarm);
  sigaddset(&alarm, SIGALRM);
  const timespec interval{0, static_cast<long>(seconds * 1e9)};
  const itimerspec schedule{interval, interval};
  timer_t timer{};
  if (sigaction(SIGALRM, &action, nullptr) != 0 || sigprocmask(SIG_UNBLOCK, &alarm, nullptr) != 0 ||
      timer_create(CLOCK_MONOTONIC, &event, &timer) != 0 ||
      timer_settime(timer, 0, &schedule, nullptr) != 0) {
    system_failure("start the heartbeat");
  }
}

/// Spinning saves a wake-up only where it takes no core from a process that has work.
double seconds_to_spin(const Layout& layout) {
  const bool enough = layout.machines.empty() && layout.processes.size() <= usable_cores();
  return enough ? 100e-6 : 0;
}

/// A worker's line to the master.
class Reporter {
 public:
  Reporter(const Assignment& assignment, ProcessIndex self, int control)
      : assignment_(assignment),
        self_(self),
        control_(control),
        files_(assignment.layout, assignment.traces.folder, assignment.traces.compressed) {}

  void tell(decltype(Note::body) body) const {
    RecordStream record;
    record.push(encode(Note{self_, std::move(body)}));
    if (!try_to_write_all(control_, record.bytes())) _exit(3);  // Nobody is left to tell.
  }
  void log(std::string_view text) const { tell(log_line(assignment_.clock.now(), text)); }

  bool shares_masters_files() const { return !assignment_.traces.folder.empty(); }

  std::function<void(std::string_view)> trace_sink() {
    if (!assignment_.traces.wanted) return {};
    return [this](std::string_view text) {
      trace_.append(text);
      // The first text goes at once, so that even a killed process leaves a trace with a header.
      const std::size_t batch = assignment_.traces.compressed ? text_per_frame : 1U << 17U;
      if (!std::exchange(trace_begun_, true) || trace_.size() >= batch) flush_trace();
    };
  }
  void flush_trace() {
    if (!assignment_.traces.wanted) return;
    const std::string frame = assignment_.traces.compressed ? compress_frame(trace_) : "";
    const std::string& bytes = assignment_.traces.compressed ? frame : trace_;
    if (shares_masters_files()) {
      files_.trace(self_, bytes);
    } else {
      tell(note::TraceText{bytes});
    }
    trace_.clear();
  }

 private:
  const Assignment& assignment_;
  ProcessIndex self_;
  int control_;
  RunFiles files_;
  std::string trace_;
  bool trace_begun_ = false;
};

/// The master's line to a worker.
class Orders {
 public:
  explicit Orders(int control) : control_(control) {}

  /// Takes in what has come, or comes within that time.
  void receive(double seconds) {
    pollfd ready{control_, POLLIN, 0};
    poll_for({&ready, 1}, seconds);
    if (ready.revents != 0 && !stream_.read_from(control_)) _exit(3);
    while (const auto record = stream_.pop()) {
      Note order = decode_note(*record);
      if (auto* states = std::get_if<note::States>(&order.body)) {
        states_ = std::move(states->bytes);
        unread_states_ = ByteReader(states_);
      } else {
        waiting_.push_back(std::move(order));
      }
    }
  }

  std::optional<Note> next() {
    if (waiting_.empty()) return std::nullopt;
    Note order = std::move(waiting_.front());
    waiting_.pop_front();
    return order;
  }

  /// A Workload::StateSource. Asking for a batch at a time keeps every queue on the way short.
  std::string_view state_of(UnitIndex unit, const Reporter& reporter) {
    if (unread_states_.done()) reporter.tell(note::WantStates{unit});
    while (unread_states_.done()) receive(60);
    return unread_states_.get<std::string_view>();
  }

 private:
  int control_;
  RecordStream stream_;
  std::deque<Note> waiting_;
  Bytes states_;
  ByteReader unread_states_{""};
};

class Worker {
 public:
  Worker(const Assignment& assignment, const Segment& segment, std::size_t slot, ProcessIndex self,
         int control, Reporter& reporter)
      : clock_(assignment.clock),
        spin_seconds_(seconds_to_spin(assignment.layout)),
        control_(control),
        reporter_(reporter),
        status_(segment.status(slot)),
        orders_(control),
        work_(assignment.job, assignment.layout, self, clock_, reporter.trace_sink(),
              [this](UnitIndex unit) { return orders_.state_of(unit, reporter_); }),
        mailbox_(segment, slot),
        router_(assignment.layout, self, mailbox_, work_.stats),
        protocol_(make_protocol(assignment.layout.protocol, work_.engine, router_,
                                {assignment.job.graph, assignment.layout.owners, self,
                                 assignment.layout.process_machines(), assignment.layout.max_lead})) {
    reporter_.log(fmt::format("ready, with {} units", work_.units.size()));
  }

  /// It never returns: the system frees a process's memory far faster than destructors do.
  [[noreturn]] void serve() {
    const std::function take = [&](const AddressedPacket& addressed) {
      protocol_->receive(addressed.from, addressed.packet);
    };
    look_for_orders();
    while (true) {
      mailbox_.receive(take);
      const bool congested = is_congested();
      const bool progressed = !congested && protocol_->step(limit_);
      mailbox_.flush();
      if (work_.harvest_is_due()) send_harvest();
      if (progressed) {
        show(note::Status::State::running);
        if (clock_.now() >= next_look_) look_for_orders();
      } else if (!congested || is_congested()) {
        if (!congested) report_pause();
        block();
      }
    }
  }

 private:
  bool is_congested() const {
    return mailbox_.congested() || untaken_harvests_ >= note::most_untaken_harvests;
  }

  void send_harvest() {
    reporter_.tell(work_.harvest());
    ++untaken_harvests_;
  }

  void show(note::Status::State state) {
    constexpr auto relaxed = std::memory_order_relaxed;
    status_.state.store(state, relaxed);
    status_.global_time.store(protocol_->global_time(), relaxed);
    status_.next.store(work_.engine.next_time(), relaxed);
    status_.executions.store(work_.engine.committed(), relaxed);
  }

  void report_pause() {
    if (!owes_pause_ || protocol_->global_time() < limit_) return;
    owes_pause_ = false;
    reporter_.tell(work_.pause_state());
  }

  void block() {
    work_.meter.wait();
    status_.awaited = protocol_->awaited();
    show(owes_pause_ ? note::Status::State::blocked : note::Status::State::paused);
    const double spin_until = clock_.now() + spin_seconds_;
    while (!mailbox_.has_work() && clock_.now() < spin_until) {
    }
    std::array<pollfd, 2> ready{{{mailbox_.wake_event(), POLLIN, 0}, {control_, POLLIN, 0}}};
    if (mailbox_.begin_sleep()) poll_for(ready, 60);
    mailbox_.end_sleep(ready[0].revents != 0);
    work_.meter.work();
    if (ready[1].revents != 0 || clock_.now() >= next_look_) look_for_orders();
  }

  void look_for_orders() {
    next_look_ = clock_.now() + 0.005;
    orders_.receive(0);
    while (const auto order = orders_.next()) std::visit([&](const auto& body) { obey(body); }, order->body);
  }

  void obey(const note::Advance& order) {
    limit_ = order.limit;
    owes_pause_ = true;
  }

  void obey(const note::Halt& order) {
    limit_ = std::min(limit_, protocol_->global_time());
    owes_pause_ = false;
    if (!order.for_a_cut) reporter_.log(fmt::format("interrupted at tick {}", tick_text(limit_)));
    reporter_.tell(note::Halted{limit_, work_.engine.executed_before()});
  }

  void obey(const note::Receipt&) { untaken_harvests_ -= note::harvests_per_receipt; }

  void obey(const note::WantLoads&) { reporter_.tell(work_.take_loads()); }

  void obey(const note::Save& order) {
    const RunClock saving;
    send_harvest();
    std::optional<StateWriter> file;
    if (reporter_.shares_masters_files()) file.emplace(order.file);
    note::Saved saved = work_.save([&](std::string_view states) {
      file ? file->write(states) : reporter_.tell(note::States{Bytes(states)});
    });
    if (file) file->close();
    reporter_.flush_trace();
    reporter_.log(fmt::format("saved at tick {} in {:.3f} s", limit_.value, saving.now()));
    std::fflush(stdout);  // The process may now be ended without notice.
    reporter_.tell(std::move(saved));
  }

  void obey(const note::Inspect& order) {
    try {
      reporter_.tell(note::Answer{work_.share->inspect(order.unit, order.question)});
    } catch (const InputError& error) {
      reporter_.tell(note::Answer{error.what(), true});
    }
  }

  void obey(const note::Finish& order) {
    show(note::Status::State::finishing);
    reporter_.log("collecting");
    note::Result result = work_.finish(order.ending);
    reporter_.flush_trace();
    const ProcessStats& stats = result.stats;
    reporter_.log(fmt::format(
        "finished: {} executions, {} trimmed; sent {} messages in {} bundles, and {} updates; busy {:.3f} s, "
        "blocked {:.3f} s",
        stats.executions, stats.trimmed, stats.to_processes.messages, stats.to_processes.bundles,
        stats.to_processes.updates, stats.busy_seconds, stats.blocked_seconds));
    std::fflush(stdout);  // A plug-in may have printed.
    reporter_.tell(std::move(result));
    if (order.leave) _exit(0);
  }

  static void obey(const auto&) { throw RunError("it was sent a note that is no order"); }

  RunClock clock_;
  double spin_seconds_;
  int control_;
  Reporter& reporter_;
  SharedStatus& status_;
  Orders orders_;
  Workload work_;
  Mailbox mailbox_;
  Router router_;
  std::unique_ptr<Protocol> protocol_;
  double next_look_ = 0;
  Tick limit_{0};
  bool owes_pause_ = false;
  std::uint64_t untaken_harvests_ = 0;
};

}  // namespace

int serve_as_worker(const Assignment& assignment, const Segment& segment, std::size_t slot, int control) {
  hold_back_termination();
  const ProcessIndex self = assignment.layout.processes_on(assignment.machine).at(slot);
  Reporter reporter(assignment, self, control);
  try {
    reporter.log(fmt::format("{}, host {}, pid {}", assignment.layout.title_of(self), host_name(), getpid()));
    start_heartbeat(segment.status(slot), assignment.layout.heartbeat_seconds());
    Worker(assignment, segment, slot, self, control, reporter).serve();
  } catch (const std::exception& error) {
    reporter.tell(note::Failure{note::Failure::Kind::error, "failed: " + cause_of(error)});
  }
  return 3;
}

}  // namespace dvmt
