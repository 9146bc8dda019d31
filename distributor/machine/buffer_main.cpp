// The buffer's side of the start-up in setup.hpp.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

#include "base/output_file.hpp"
#include "distributor/machine/address.hpp"
#include "distributor/machine/buffer.hpp"
#include "distributor/run.hpp"

namespace dvmt {
namespace {

void say(std::string_view opening, std::string text) {
  std::ranges::replace(text, '\n', ' ');
  try_to_write_all(STDOUT_FILENO, fmt::format("\n{}{}\n", opening, text));
}

Bytes await_record(RecordStream& input, double timeout, const std::function<void()>& meanwhile = {}) {
  WatchClock silence;
  RunClock since_reminder;
  while (true) {
    while (const auto record = input.pop()) {
      if (!record->empty()) return Bytes(*record);
    }
    pollfd ready{STDIN_FILENO, POLLIN, 0};
    poll_for({&ready, 1}, 0.25);
    if (ready.revents != 0) {
      if (!input.read_from(STDIN_FILENO)) throw RunError("lost the master while starting");
      silence = {};
      if (since_reminder.now() >= reminder_seconds) {
        say(says_receiving, "");
        since_reminder = RunClock();
      }
    }
    if (silence.advance() > timeout) throw RunError("heard nothing from the master while starting");
    if (meanwhile) meanwhile();
  }
}

struct FailedWorker : RunError {
  FailedWorker(std::string_view line_opening, const std::string& cause)
      : RunError(cause), opening(line_opening) {}
  std::string_view opening;
};

/// Keeps what the workers say before there is a channel to the master. Throws FailedWorker if one has failed.
void watch_workers(Host& host, const Layout& layout, std::vector<Note>& kept) {
  std::vector<pollfd> descriptors;
  host.add_descriptors(descriptors, true);
  poll_for(descriptors, 0);
  std::vector<Note> notes;
  host.collect(descriptors, notes);
  for (Note& note : notes) {
    if (const auto* failure = std::get_if<note::Failure>(&note.body)) {
      throw FailedWorker(failure->kind == note::Failure::Kind::error ? says_error : says_lost,
                         layout.title_of(note.member) + " " + failure->text);
    }
    if (!std::holds_alternative<note::Status>(note.body)) kept.push_back(std::move(note));
  }
}

void start_and_serve(const ModelFinder& find_model) {
  constexpr double timeout = 60;
  say(says_build, std::string(build_name()));
  allow_many_descriptors();
  RecordStream input;
  const Bytes master_build = await_record(input, timeout);
  if (master_build != build_name()) {
    throw RunError(fmt::format("is build {}, but the master is build {}", build_name(), master_build));
  }
  const BufferSetup setup = decode_setup(await_record(input, timeout));
  const RunClock clock(setup.elapsed);
  Job job = decode_job(await_record(input, timeout));
  job.factory = find_model(job.model);
  if (!job.factory) throw RunError(fmt::format("knows no model called '{}'", job.model));

  // The workers are forked before ZeroMQ starts its threads, and build their units while the machines
  // connect.
  Host host({job, setup.layout, setup.machine, setup.traces, clock});
  Gateway gateway(setup.machine, setup.layout.machines.size() + 1, setup.layout.heartbeat_seconds());
  std::vector<std::string> addresses = setup.addresses;
  if (setup.add_own_address) addresses.insert(addresses.begin(), own_address(setup.launcher));
  addresses = addresses_to_try(addresses);
  const std::uint16_t port = gateway.listen(is_loopback(addresses.front()), setup.ports);
  say(says_listening, fmt::format("{} {} {}", port, gateway.public_key(), fmt::join(addresses, " ")));
  // A failure is better told through the channel, which brings the logs too, unless that means a long wait.
  std::vector<Note> early_notes;
  const RunClock waited;
  const ContactList contacts =
      decode_contacts(await_record(input, start_up_timeout(setup.layout.timeout_seconds), [&] {
        if (waited.now() > 2) watch_workers(host, setup.layout, early_notes);
      }));
  gateway.join(contacts);
  Buffer(setup, contacts, clock, host, gateway, STDIN_FILENO).serve(early_notes);
}

}  // namespace

int serve_as_buffer(const ModelFinder& find_model) {
  if (isatty(STDIN_FILENO) != 0)
    throw InputError("a buffer process is started by a run, not from a terminal");
  // The launcher's connection may break while the run goes on.
  for (const int signal : {SIGPIPE, SIGHUP, SIGINT}) std::signal(signal, SIG_IGN);
  try {
    start_and_serve(find_model);
    return 0;
  } catch (const FailedWorker& error) {
    say(error.opening, error.what());
  } catch (const std::exception& error) {
    say(says_failed, cause_of(error));
  }
  return 3;
}

}  // namespace dvmt
