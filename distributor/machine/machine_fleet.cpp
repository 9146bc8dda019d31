// The master's side of a run with machines: the start-up in setup.hpp, then the watch over the buffer
// processes.
#include <fmt/core.h>

#include <algorithm>
#include <csignal>
#include <deque>
#include <limits>
#include <sstream>

#include "distributor/fleet.hpp"
#include "distributor/machine/address.hpp"
#include "distributor/machine/gateway.hpp"
#include "distributor/machine/launcher.hpp"

namespace dvmt {
namespace {

struct Site {
  const Machine& machine;
  Launch launch;
  std::optional<Contact> contact;
  bool greeted = false;
  /// The cause that its buffer process gave for ending.
  std::string last_words;
  /// The latest of what else the launcher printed.
  std::deque<std::string> output;
  /// How many of those lines the log lacks.
  std::size_t unlogged = 0;
  bool log_begun = false;
};

class MachineFleet final : public Fleet {
 public:
  MachineFleet(const Layout& layout, RunClock clock) : layout_(layout), clock_(clock) {}

  ~MachineFleet() override {
    try {
      dismiss();
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): the launchers are killed in any case
    }
  }

  /// Returns false if interrupted.
  bool start(const Job& job, const std::vector<Machine>& machines, const RunSettings& settings) {
    sites_.reserve(machines.size());
    for (const Machine& machine : machines)
      sites_.push_back({machine, Launch(machine, job, layout_.timeout_seconds)});
    // A Slurm job may wait its turn for any time. Elsewhere, ssh gets to report its own timeout first.
    const bool queued = std::any_of(machines.begin(), machines.end(), [](const Machine& machine) {
      return machine.launcher == Launcher::slurm;
    });
    const double patience = layout_.timeout_seconds + 5;
    const Bytes job_bytes = encode(job);

    for (WatchClock waited; !all_listening(); waited.advance()) {
      if (interrupted(settings)) return false;
      std::vector<pollfd> descriptors = launch_descriptors();
      poll_for(descriptors, 0.05);
      for (std::size_t index = 0; index < sites_.size(); ++index) {
        Site& site = sites_[index];
        const bool was_greeted = site.greeted;
        listen_to(site);
        if (site.greeted && !was_greeted)
          brief(index, settings, queued ? std::numeric_limits<double>::infinity() : patience, job_bytes);
        if (settings.progress && waited.now() > 1) show_output(site);
        if (site.launch.over()) fail_to_start(index, cause_of_end(site));
        if (!site.contact && site.machine.launcher != Launcher::slurm && waited.now() > patience) {
          fail_to_start(index, fmt::format("gave no answer in {} s{}", patience, quote_output(site)));
        }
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
    for (std::size_t index = 0; index < sites_.size(); ++index) {
      while (const auto record = gateway_->channel(index).incoming().pop()) {
        notes.push_back(decode_note(*record));
        if (notes.back().member == layout_.buffer_of(index)) sites_[index].log_begun = true;
      }
      watch(index, notes);
    }
    return notes;
  }

 private:
  bool all_listening() const {
    return std::all_of(sites_.begin(), sites_.end(),
                       [](const Site& site) { return site.contact.has_value(); });
  }

  std::vector<pollfd> launch_descriptors() const {
    std::vector<pollfd> descriptors;
    descriptors.reserve(sites_.size() + 1);
    for (const Site& site : sites_) descriptors.push_back(site.launch.descriptor());
    return descriptors;
  }

  void brief(std::size_t index, const RunSettings& settings, double patience, const Bytes& job) {
    const Machine& machine = sites_[index].machine;
    const TraceFiles traces{settings.traces, machine.launcher == Launcher::local ? settings.folder : ""};
    Launch& launch = sites_[index].launch;
    launch.send(build_name());
    launch.send(encode(BufferSetup{index, layout_, traces, machine.ports, machine.launcher,
                                   stated_address(machine), settings.log_messages, clock_.now(), patience}));
    launch.send(job);
  }

  /// Tells the user why the start takes long: srun says so when its job is queued.
  static void show_output(Site& site) {
    for (; site.unlogged > 0; --site.unlogged) {
      fmt::print(stderr, "{}: {}\n", site.machine.name, site.output[site.output.size() - site.unlogged]);
    }
  }

  static void listen_to(Site& site) {
    constexpr std::size_t lines_kept = 40;
    for (const std::string& line : site.launch.exchange()) {
      if (line.starts_with(says_build)) {
        const std::string build = line.substr(says_build.size());
        if (build != build_name()) {
          throw RunError(
              fmt::format("machine {} has dvmt build {}, but this is build {}: their results could differ",
                          site.machine.name, build, build_name()));
        }
        site.greeted = true;
      } else if (line.starts_with(says_listening)) {
        site.contact = read_contact(line.substr(says_listening.size()));
      } else if (line.starts_with(says_failed)) {
        site.last_words = line.substr(says_failed.size());
      } else {
        site.output.push_back(line);
        if (site.output.size() > lines_kept) site.output.pop_front();
        site.unlogged = std::min(site.unlogged + 1, lines_kept);
      }
    }
  }

  static Contact read_contact(const std::string& words) {
    Contact contact;
    std::istringstream(words) >> contact.port >> contact.key >> contact.address;
    contact.loopback_only = is_loopback(contact.address);
    if (contact.loopback_only) contact.address = "127.0.0.1";
    return contact;
  }

  static std::string quote_output(const Site& site) {
    std::string quoted;
    for (const std::string& line : site.output) quoted += "\n  " + line;
    return quoted.empty() ? "" : ":" + quoted;
  }

  static std::string cause_of_end(Site& site) {
    if (!site.last_words.empty()) return site.last_words;
    const std::string fate = site.launch.child().fate() + quote_output(site);
    if (site.machine.launcher == Launcher::local) return fate;
    return fmt::format("{}: its launcher {}", site.greeted ? "is gone" : "could not be started", fate);
  }

  [[noreturn]] void fail_to_start(std::size_t index, const std::string& cause) const {
    throw RunError(fmt::format("{} {}", layout_.title_of(layout_.buffer_of(index)), cause));
  }

  void introduce() {
    gateway_.emplace(sites_.size(), layout_.heartbeat_seconds());
    Roster roster;
    for (const Site& site : sites_) roster.push_back(*site.contact);
    roster.push_back({gateway_->public_key()});
    for (Site& site : sites_) site.launch.send(encode(roster));
    gateway_->join(roster);
    joined_ = true;
  }

  void watch(std::size_t index, std::vector<Note>& notes) {
    Site& site = sites_[index];
    const std::uint32_t member = layout_.buffer_of(index);
    listen_to(site);
    // A log's first line is the buffer's own.
    for (; site.log_begun && site.unlogged > 0; --site.unlogged) {
      notes.push_back(
          {member, log_line(clock_.now(), "launcher: " + site.output[site.output.size() - site.unlogged])});
    }
    const double silence = gateway_->silence(index);
    // 255 is how ssh tells of a lost connection, and also of a command that was killed.
    const bool may_live = site.launch.child().exited_with(255) && site.last_words.empty() &&
                          (gateway_->connected(index) || silence < grace_seconds);
    if (silence > layout_.timeout_seconds - layout_.heartbeat_seconds()) {
      const std::string text =
          fmt::format("{} for {} s ({}, port {})",
                      gateway_->ever_heard(index) ? "has been silent" : "could not be reached",
                      layout_.timeout_seconds, site.contact->address, site.contact->port);
      notes.push_back({member, note::Failure{note::Failure::Kind::silence, text}});
    } else if (site.launch.over() && !may_live) {
      notes.push_back({member, note::Failure{note::Failure::Kind::ended, cause_of_end(site)}});
    }
  }

  /// Asks the buffer processes to end, and waits a little for those that can still hear it.
  void dismiss() {
    for (std::size_t index = 0; index < sites_.size(); ++index) {
      sites_[index].launch.hang_up();
      if (joined_)
        gateway_->channel(index).outgoing().push(encode(Note{layout_.buffer_of(index), note::Quit{}}));
    }
    await_launchers(1.5, [&](std::size_t index) {
      const bool over = sites_[index].launch.over();
      if (!joined_) return !over && sites_[index].greeted;
      const bool answers = gateway_->silence(index) < std::min(layout_.timeout_seconds / 2, 2.0);
      return answers &&
             (!over || (sites_[index].launch.child().exited_with(255) && gateway_->connected(index)));
    });
    for (Site& site : sites_) {
      site.launch.child().signal(site.machine.launcher == Launcher::local ? SIGKILL : SIGTERM);
    }
    await_launchers(0.4, [&](std::size_t index) { return !sites_[index].launch.over(); });
  }

  template <class Test>
  void await_launchers(double seconds, Test awaited) {
    for (const RunClock waited; waited.now() < seconds;) {
      bool any = false;
      for (std::size_t index = 0; index < sites_.size(); ++index) {
        sites_[index].launch.exchange();
        any = any || awaited(index);
      }
      if (!any) return;
      std::vector<pollfd> descriptors = launch_descriptors();
      joined_ ? gateway_->exchange(descriptors, 0.002) : poll_for(descriptors, 0.002);
    }
  }

  const Layout& layout_;
  RunClock clock_;
  std::vector<Site> sites_;
  std::optional<Gateway> gateway_;
  bool joined_ = false;
};

}  // namespace

std::unique_ptr<Fleet> launch_machines(const Job& job, const Layout& layout,
                                       const std::vector<Machine>& machines, const RunSettings& settings,
                                       RunClock clock) {
  auto fleet = std::make_unique<MachineFleet>(layout, clock);
  return fleet->start(job, machines, settings) ? std::move(fleet) : nullptr;
}

}  // namespace dvmt
