// The master's side of a run with machines: it starts their buffer processes, watches them, and ends them.
#include <fmt/format.h>

#include <algorithm>

#include "base/notice.hpp"
#include "distributor/machine/address.hpp"
#include "distributor/machine/complaints.hpp"
#include "distributor/machine/gateway.hpp"
#include "distributor/machine/remote_machine.hpp"
#include "distributor/members.hpp"

namespace dvmt {
namespace {

class MachineMembers final : public Members {
 public:
  MachineMembers(const Layout& layout, const RunSettings& settings, RunClock clock)
      : layout_(layout), settings_(settings), clock_(clock), log_begun_(layout.machines.size()) {}

  ~MachineMembers() override {
    try {
      shut_down();
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): the launchers are killed in any case
    }
  }

  /// Returns false if interrupted.
  bool start(const Job& job, const std::vector<Machine>& machines) {
    allow_many_descriptors();
    remotes_.reserve(machines.size());
    for (const Machine& machine : machines) remotes_.emplace_back(machine, job, layout_.timeout_seconds);
    const Bytes job_bytes = encode(job);
    const auto listening = [](const RemoteMachine& remote) { return remote.contact().has_value(); };
    RunClock since_reminder;
    while (!std::all_of(remotes_.begin(), remotes_.end(), listening)) {
      if (interrupted(settings_)) return false;
      std::vector<pollfd> descriptors = launch_descriptors();
      poll_for(descriptors, 0.02);
      for (std::size_t index = 0; index < remotes_.size(); ++index) continue_start_up(index, job_bytes);
      if (since_reminder.now() < reminder_seconds) continue;
      since_reminder = RunClock();
      for (RemoteMachine& remote : remotes_) {
        if (listening(remote)) remote.launch().send({});
      }
    }
    send_contacts();
    return true;
  }

  void post(const Note& note) override {
    gateway_->channel(layout_.processes.at(note.member).machine).outgoing().push(encode(note));
  }

  std::vector<Note> wait(int wake, double seconds) override {
    std::vector<pollfd> descriptors = launch_descriptors();
    descriptors.push_back({wake, POLLIN, 0});
    gateway_->exchange(descriptors, std::min(seconds, layout_.heartbeat_seconds() / 2));
    std::vector<Note> notes;
    for (std::size_t index = 0; index < remotes_.size(); ++index) {
      while (const auto record = gateway_->channel(index).incoming().pop()) {
        take(index, decode_note(*record), notes);
        log_begun_[index] = true;
      }
      watch(index, notes);
    }
    judge_complaints(notes);
    return notes;
  }

 private:
  void take(std::size_t index, Note note, std::vector<Note>& notes) {
    const auto* failure = std::get_if<note::Failure>(&note.body);
    const bool is_complaint = failure != nullptr && failure->kind == note::Failure::Kind::hears_nothing &&
                              failure->party < remotes_.size();
    if (is_complaint) {
      complaints_.add({index, failure->party, gateway_->now(), failure->text});
    } else {
      notes.push_back(std::move(note));
    }
  }

  void judge_complaints(std::vector<Note>& notes) const {
    const double now = gateway_->now();
    const auto verdict =
        complaints_.verdict(now, [&](std::size_t index) { return now - gateway_->silence(index); });
    if (!verdict) return;
    const auto& [machine, evidence] = *verdict;
    const std::string text =
        evidence.from == machine
            ? evidence.text
            : fmt::format("is cut off: {} {}", layout_.title_of(layout_.buffer_of(evidence.from)),
                          evidence.text);
    notes.push_back({layout_.buffer_of(machine), note::Failure{note::Failure::Kind::hears_nothing, text}});
  }

  std::vector<pollfd> launch_descriptors() {
    std::vector<pollfd> descriptors;
    descriptors.reserve(remotes_.size() + 1);
    for (RemoteMachine& remote : remotes_) descriptors.push_back(remote.launch().descriptor());
    return descriptors;
  }

  void continue_start_up(std::size_t index, const Bytes& job) {
    RemoteMachine& remote = remotes_[index];
    const bool had_answered = remote.answered();
    remote.listen();
    if (remote.answered() && !had_answered) send_setup(index, job);
    if (settings_.progress && clock_.now() > 1) {
      for (const std::string& line : remote.take_output())
        print_notice("{}: {}\n", remote.machine().name, line);
    }
    const std::string title = layout_.title_of(layout_.buffer_of(index));
    if (remote.launch().over())
      throw MemberLost(title + " " + remote.cause_of_end(),
                       remote.was_killed() ? MemberLost::Kind::buffer : MemberLost::Kind::machine, index);
    // A Slurm job may be queued for any time.
    const bool queued = remote.machine().launcher == Launcher::slurm && !remote.answered();
    const double timeout = start_up_timeout(layout_.timeout_seconds);
    if (!queued && !remote.contact() && remote.silence() > timeout) {
      throw MemberLost(fmt::format("{} gave no answer in {} s{}", title, timeout, remote.quoted_output()),
                       MemberLost::Kind::machine, index);
    }
  }

  void send_setup(std::size_t index, const Bytes& job) {
    const Machine& machine = remotes_[index].machine();
    const BufferSetup setup{
        .machine = index,
        .layout = layout_,
        .traces = {settings_.traces, machine.launcher == Launcher::local ? settings_.folder : "",
                   settings_.compress_traces},
        .ports = machine.ports,
        .launcher = machine.launcher,
        .addresses = known_addresses(machine),
        .add_own_address = needs_own_address(machine),
        .log_messages = settings_.log_messages,
        .elapsed = clock_.now()};
    Launch& launch = remotes_[index].launch();
    launch.send(build_name());
    launch.send(encode(setup));
    launch.send(job);
  }

  void send_contacts() {
    auto gateway =
        std::make_unique<Gateway>(remotes_.size(), remotes_.size() + 1, layout_.heartbeat_seconds());
    ContactList contacts;
    for (const RemoteMachine& remote : remotes_) contacts.push_back(*remote.contact());
    contacts.push_back({gateway->public_key()});
    for (RemoteMachine& remote : remotes_) remote.launch().send(encode(contacts));
    gateway->join(contacts);
    gateway_ = std::move(gateway);
  }

  void watch(std::size_t index, std::vector<Note>& notes) {
    RemoteMachine& remote = remotes_[index];
    const std::uint32_t member = layout_.buffer_of(index);
    remote.listen();
    if (log_begun_[index]) {
      for (const std::string& line : remote.take_output()) {
        notes.push_back({member, log_line(clock_.now(), "launcher: " + line)});
      }
    }
    const double silence = gateway_->silence(index);
    const bool may_live = remote.lost_connection() && (gateway_->connected(index) || silence < grace_seconds);
    // A little early, so that the run has ended by the timeout.
    if (silence > layout_.timeout_seconds - layout_.heartbeat_seconds()) {
      const std::string text = fmt::format(
          "{} for {} s {}", gateway_->ever_heard(index) ? "has been silent" : "could not be reached",
          layout_.timeout_seconds, whereabouts(*remote.contact(), gateway_->ever_heard(index)));
      notes.push_back({member, note::Failure{note::Failure::Kind::silence, text}});
    } else if (remote.launch().over() && !may_live) {
      const auto kind = remote.gave_up() ? note::Failure::Kind::hears_nothing : note::Failure::Kind::ended;
      notes.push_back({member, note::Failure{kind, remote.cause_of_end()}});
    }
  }

  /// Asks the buffer processes to end, and waits a little for those that can still hear it.
  void shut_down() {
    for (std::size_t index = 0; index < remotes_.size(); ++index) {
      remotes_[index].launch().close_input();
      if (gateway_)
        gateway_->channel(index).outgoing().push(encode(Note{layout_.buffer_of(index), note::Quit{}}));
    }
    await_launchers(1.5, [&](std::size_t index) {
      RemoteMachine& remote = remotes_[index];
      if (!gateway_) return remote.answered() && !remote.launch().over();
      const bool answers = gateway_->silence(index) < std::min(layout_.timeout_seconds / 2, 2.0);
      return answers && (!remote.launch().over() || (remote.lost_connection() && gateway_->connected(index)));
    });
    for (RemoteMachine& remote : remotes_) remote.launch().stop();
    await_launchers(0.4, [&](std::size_t index) { return !remotes_[index].launch().over(); });
  }

  template <class Test>
  void await_launchers(double seconds, Test awaited) {
    for (const RunClock waited; waited.now() < seconds;) {
      bool any = false;
      for (std::size_t index = 0; index < remotes_.size(); ++index) {
        remotes_[index].launch().exchange();
        any = any || awaited(index);
      }
      if (!any) return;
      std::vector<pollfd> descriptors = launch_descriptors();
      gateway_ ? gateway_->exchange(descriptors, 0.002) : poll_for(descriptors, 0.002);
    }
  }

  const Layout& layout_;
  const RunSettings& settings_;
  RunClock clock_;
  std::vector<RemoteMachine> remotes_;
  /// Made once every machine listens, and so after the last fork.
  std::unique_ptr<Gateway> gateway_;
  /// A buffer process's first note is its log's first line; what its launcher printed goes after that.
  std::vector<bool> log_begun_;
  Complaints complaints_{layout_.heartbeat_seconds()};
};

}  // namespace

std::unique_ptr<Members> launch_machines(const Job& job, const Layout& layout,
                                         const std::vector<Machine>& machines, const RunSettings& settings,
                                         RunClock clock) {
  auto members = std::make_unique<MachineMembers>(layout, settings, clock);
  return members->start(job, machines) ? std::move(members) : nullptr;
}

}  // namespace dvmt
