// The master's side of a run with machines: it starts their buffer processes, watches them, and dismisses
// them.
#include <fmt/core.h>

#include <algorithm>

#include "distributor/fleet.hpp"
#include "distributor/machine/address.hpp"
#include "distributor/machine/gateway.hpp"
#include "distributor/machine/outpost.hpp"

namespace dvmt {
namespace {

class MachineFleet final : public Fleet {
 public:
  MachineFleet(const Layout& layout, const RunSettings& settings, RunClock clock)
      : layout_(layout), settings_(settings), clock_(clock), log_begun_(layout.machines.size()) {}

  ~MachineFleet() override {
    try {
      dismiss();
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): the launchers are killed in any case
    }
  }

  /// Returns false if interrupted.
  bool start(const Job& job, const std::vector<Machine>& machines) {
    allow_many_descriptors();
    outposts_.reserve(machines.size());
    for (const Machine& machine : machines) outposts_.emplace_back(machine, job, layout_.timeout_seconds);
    const Bytes job_bytes = encode(job);
    const auto listening = [](const Outpost& outpost) { return outpost.contact().has_value(); };
    RunClock since_reminder;
    while (!std::all_of(outposts_.begin(), outposts_.end(), listening)) {
      if (interrupted(settings_)) return false;
      std::vector<pollfd> descriptors = launch_descriptors();
      poll_for(descriptors, 0.02);
      for (std::size_t index = 0; index < outposts_.size(); ++index) help_start(index, job_bytes);
      if (since_reminder.now() < reminder_seconds) continue;
      since_reminder = RunClock();
      for (Outpost& outpost : outposts_) {
        if (listening(outpost)) outpost.launch().send({});
      }
    }
    introduce();
    return true;
  }

  void post(const Note& note) override {
    gateway_->channel(layout_.processes.at(note.member).machine).outgoing().push(encode(note));
  }

  std::vector<Note> wait(int wake) override {
    std::vector<pollfd> descriptors = launch_descriptors();
    descriptors.push_back({wake, POLLIN, 0});
    gateway_->exchange(descriptors, layout_.heartbeat_seconds() / 2);
    std::vector<Note> notes;
    for (std::size_t index = 0; index < outposts_.size(); ++index) {
      while (const auto record = gateway_->channel(index).incoming().pop()) {
        notes.push_back(decode_note(*record));
        log_begun_[index] = true;
      }
      watch(index, notes);
    }
    return notes;
  }

 private:
  std::vector<pollfd> launch_descriptors() {
    std::vector<pollfd> descriptors;
    descriptors.reserve(outposts_.size() + 1);
    for (Outpost& outpost : outposts_) descriptors.push_back(outpost.launch().descriptor());
    return descriptors;
  }

  void help_start(std::size_t index, const Bytes& job) {
    Outpost& outpost = outposts_[index];
    const bool was_greeted = outpost.greeted();
    outpost.listen();
    if (outpost.greeted() && !was_greeted) brief(index, job);
    if (settings_.progress && clock_.now() > 1) {
      for (const std::string& line : outpost.take_output())
        fmt::print(stderr, "{}: {}\n", outpost.machine().name, line);
    }
    const std::string title = layout_.title_of(layout_.buffer_of(index));
    if (outpost.launch().over()) throw RunError(title + " " + outpost.cause_of_end());
    // A Slurm job may be queued for any time.
    const bool queued = outpost.machine().launcher == Launcher::slurm && !outpost.greeted();
    const double patience = start_up_patience(layout_.timeout_seconds);
    if (!queued && !outpost.contact() && outpost.silence() > patience) {
      throw RunError(fmt::format("{} gave no answer in {} s{}", title, patience, outpost.quoted_output()));
    }
  }

  void brief(std::size_t index, const Bytes& job) {
    const Machine& machine = outposts_[index].machine();
    const BufferSetup setup{
        .machine = index,
        .layout = layout_,
        .traces = {settings_.traces, machine.launcher == Launcher::local ? settings_.folder : ""},
        .ports = machine.ports,
        .launcher = machine.launcher,
        .address = stated_address(machine),
        .log_messages = settings_.log_messages,
        .elapsed = clock_.now()};
    Launch& launch = outposts_[index].launch();
    launch.send(build_name());
    launch.send(encode(setup));
    launch.send(job);
  }

  void introduce() {
    auto gateway =
        std::make_unique<Gateway>(outposts_.size(), outposts_.size() + 1, layout_.heartbeat_seconds());
    Roster roster;
    for (const Outpost& outpost : outposts_) roster.push_back(*outpost.contact());
    roster.push_back({gateway->public_key()});
    for (Outpost& outpost : outposts_) outpost.launch().send(encode(roster));
    gateway->join(roster);
    gateway_ = std::move(gateway);
  }

  void watch(std::size_t index, std::vector<Note>& notes) {
    Outpost& outpost = outposts_[index];
    const std::uint32_t member = layout_.buffer_of(index);
    outpost.listen();
    if (log_begun_[index]) {
      for (const std::string& line : outpost.take_output()) {
        notes.push_back({member, log_line(clock_.now(), "launcher: " + line)});
      }
    }
    const double silence = gateway_->silence(index);
    const bool may_live = outpost.lost_touch() && (gateway_->connected(index) || silence < grace_seconds);
    // A little early, so that the run has ended by the timeout.
    if (silence > layout_.timeout_seconds - layout_.heartbeat_seconds()) {
      const std::string text =
          fmt::format("{} for {} s ({}, port {})",
                      gateway_->ever_heard(index) ? "has been silent" : "could not be reached",
                      layout_.timeout_seconds, outpost.contact()->address, outpost.contact()->port);
      notes.push_back({member, note::Failure{note::Failure::Kind::silence, text}});
    } else if (outpost.launch().over() && !may_live) {
      notes.push_back({member, note::Failure{note::Failure::Kind::ended, outpost.cause_of_end()}});
    }
  }

  /// Asks the buffer processes to end, and waits a little for those that can still hear it.
  void dismiss() {
    for (std::size_t index = 0; index < outposts_.size(); ++index) {
      outposts_[index].launch().hang_up();
      if (gateway_)
        gateway_->channel(index).outgoing().push(encode(Note{layout_.buffer_of(index), note::Quit{}}));
    }
    await_launchers(1.5, [&](std::size_t index) {
      Outpost& outpost = outposts_[index];
      if (!gateway_) return outpost.greeted() && !outpost.launch().over();
      const bool answers = gateway_->silence(index) < std::min(layout_.timeout_seconds / 2, 2.0);
      return answers && (!outpost.launch().over() || (outpost.lost_touch() && gateway_->connected(index)));
    });
    for (Outpost& outpost : outposts_) outpost.launch().stop();
    await_launchers(0.4, [&](std::size_t index) { return !outposts_[index].launch().over(); });
  }

  template <class Test>
  void await_launchers(double seconds, Test awaited) {
    for (const RunClock waited; waited.now() < seconds;) {
      bool any = false;
      for (std::size_t index = 0; index < outposts_.size(); ++index) {
        outposts_[index].launch().exchange();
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
  std::vector<Outpost> outposts_;
  /// Made once every machine listens, and so after the last fork.
  std::unique_ptr<Gateway> gateway_;
  /// A buffer process's first note is its log's first line; what its launcher printed goes after that.
  std::vector<bool> log_begun_;
};

}  // namespace

std::unique_ptr<Fleet> launch_machines(const Job& job, const Layout& layout,
                                       const std::vector<Machine>& machines, const RunSettings& settings,
                                       RunClock clock) {
  auto fleet = std::make_unique<MachineFleet>(layout, settings, clock);
  return fleet->start(job, machines) ? std::move(fleet) : nullptr;
}

}  // namespace dvmt
