#include "experiments/console/console.hpp"
#include "base/notice.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <cstdio>

#include "base/error.hpp"
#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/leave.hpp"
#include "cli/run.hpp"
#include "traces/json_line.hpp"

namespace dvmt {
namespace {

/// Standard input, line by line. Unlike std::getline, it gives up when it is interrupted.
class ConsoleInput {
 public:
  explicit ConsoleInput(const std::atomic<bool>& interrupt) : interrupt_(interrupt) {}

  std::optional<std::string> next() {
    constexpr std::size_t longest_line = 1 << 16;
    while (!interrupt_ && !ended_ && pending_.find('\n') == std::string::npos &&
           pending_.size() < longest_line) {
      pollfd input{STDIN_FILENO, POLLIN, 0};
      if (poll(&input, 1, 200) <= 0) continue;
      std::array<char, 4096> bytes{};
      const ssize_t count = read(STDIN_FILENO, bytes.data(), bytes.size());
      ended_ = count <= 0;
      if (!ended_) pending_.append(bytes.data(), count);
    }
    if (interrupt_ || pending_.empty()) return std::nullopt;
    std::string line = pending_.substr(0, pending_.find('\n'));
    pending_.erase(0, line.size() + 1);
    // Some editors begin a file with a byte-order mark.
    if (line.starts_with("\xEF\xBB\xBF")) line.erase(0, 3);
    return line;
  }

 private:
  const std::atomic<bool>& interrupt_;
  std::string pending_;
  bool ended_ = false;
};

ExitStatus converse(Console& console, std::atomic<bool>& interrupt) {
  const bool by_hand = isatty(STDIN_FILENO) != 0;
  if (by_hand) fmt::print("{}Type 'help' for the commands.\n", console.status());
  ExitStatus status = ExitStatus::done;
  ConsoleInput input(interrupt);
  for (int number = 1; !console.has_quit(); ++number) {
    if (by_hand) fmt::print("dvmt> ");
    std::fflush(stdout);
    const std::optional<std::string> line = input.next();
    if (!line && by_hand) fmt::print("\n");
    if (!line) return interrupt ? ExitStatus::interrupted : status;
    try {
      fmt::print("{}", console.obey(*line));
    } catch (const InputError& error) {
      print_notice("{}{}\n", by_hand ? "" : fmt::format("stdin:{}:1: ", number), error.what());
      if (!by_hand) status = ExitStatus::bad_input;
    }
    // At a terminal, Ctrl-C during a command ends only that command.
    if (by_hand) interrupt = false;
  }
  return status;
}

/// Each line gets one line in reply, and an interrupt ends only the command, as at a terminal.
ExitStatus converse_in_json(Console& console, std::atomic<bool>& interrupt) {
  ConsoleInput input(interrupt);
  while (!console.has_quit()) {
    const std::optional<std::string> line = input.next();
    if (!line) return interrupt ? ExitStatus::interrupted : ExitStatus::done;
    std::string reply;
    try {
      reply = console.obey(*line);
      if (!reply.starts_with('{')) reply = fmt::format("{{\"text\":{}}}\n", json_string(reply));
    } catch (const InputError& error) {
      reply = fmt::format("{{\"error\":{}}}\n", json_string(error.what()));
    }
    interrupt = false;
    fmt::print("{}", reply);
    std::fflush(stdout);
  }
  return ExitStatus::done;
}

ExitStatus open_console(const Arguments& arguments) {
  const RunClock clock;
  const Scenario scenario = scenario_from(arguments);
  RecordedRun run(scenario, request_from(arguments, scenario.environment, clock));
  ExitStatus status = ExitStatus::done;
  const RunRecord& record =
      run.run([&](const Job& job, const Distribution& distribution, const RunSettings& settings) {
        SteppedRun stepped(job, distribution, settings);
        const bool in_json = arguments.has("--json-replies");
        Console console(scenario.environment, distribution, stepped, *settings.interrupt,
                        in_json ? Replies::json : Replies::text);
        status = (in_json ? converse_in_json : converse)(console, catch_interrupts());
        return stepped.finish();
      });
  // Leaving before the run's end is recorded as an interruption, but it is what the user asked for.
  leave_at_once(report_run(run, record, arguments) == ExitStatus::failed ? ExitStatus::failed : status);
}

}  // namespace

Command console_command() {
  return {
      .name = "console",
      .summary = "Step a run and inspect its nodes",
      .description =
          "Reads commands from the terminal, or a script from standard input: step, run, run to TICK, run to "
          "solution, status, nodes, hypotheses, goals, queues, clocks, help and quit. Looking never changes "
          "the result. On leaving, the run is recorded as 'dvmt run' would record it.",
      .positionals = {{.name = "ENV", .help = "An environment file"}},
      .options = setting_options() + run_options() +
                 std::vector<Option>{{.name = "--json-replies",
                                      .help = "Answer each command with one line of JSON, for programs"}},
      .examples = {"dvmt console environments/e1.yaml",
                   "dvmt console environments/e1.yaml -n 2 < script.txt"},
      .handler = open_console};
}

}  // namespace dvmt
