// The buffer's side of the start-up in setup.hpp.
#include <fmt/core.h>
#include <unistd.h>

#include <csignal>

#include "base/output_file.hpp"
#include "distributor/machine/address.hpp"
#include "distributor/machine/buffer.hpp"
#include "distributor/run.hpp"

namespace dvmt {
namespace {

void say(std::string_view opening, std::string_view text) {
  try_to_write_all(STDOUT_FILENO, fmt::format("\n{}{}\n", opening, text));
}

Bytes await_record(RecordStream& input, double patience) {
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
    if (silence.advance() > patience) throw RunError("heard nothing from the master while starting");
  }
}

void start_and_serve(const ModelFinder& find_model) {
  constexpr double patience = 60;
  say(says_build, build_name());
  allow_many_descriptors();
  RecordStream input;
  const Bytes master_build = await_record(input, patience);
  if (master_build != build_name()) {
    throw RunError(fmt::format("is build {}, but the master is build {}", build_name(), master_build));
  }
  const BufferSetup setup = decode_setup(await_record(input, patience));
  const RunClock clock(setup.elapsed);
  Job job = decode_job(await_record(input, patience));
  job.factory = find_model(job.model);
  if (!job.factory) throw RunError(fmt::format("knows no model called '{}'", job.model));

  // The workers are forked before ZeroMQ starts its threads, and build their units while the machines
  // connect.
  Host host({job, setup.layout, setup.machine, setup.traces, clock});
  Gateway gateway(setup.machine, setup.layout.machines.size() + 1, setup.layout.heartbeat_seconds());
  const std::string address = setup.address.empty() ? own_address(setup.launcher) : setup.address;
  const std::uint16_t port = gateway.listen(is_loopback(address), setup.ports);
  say(says_listening, fmt::format("{} {} {}", port, gateway.public_key(), address));
  const Roster roster = decode_roster(await_record(input, start_up_patience(setup.layout.timeout_seconds)));
  gateway.join(roster);
  Buffer(setup, roster, clock, host, gateway, STDIN_FILENO).serve();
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
  } catch (const std::exception& error) {
    say(says_failed, cause_of(error));
    return 3;
  }
}

}  // namespace dvmt
