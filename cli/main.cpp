#include <fmt/format.h>

#include <csignal>
#include <cstdio>

#include "base/error.hpp"
#include "base/version.hpp"
#include "cli/commands.hpp"
#include "cli/help.hpp"
#include "cli/leave.hpp"
#include "cli/out_of_memory.hpp"
#include "cli/parse.hpp"

namespace dvmt {
namespace {

ExitStatus dispatch(const std::vector<std::string>& words) {
  const Command root = program();
  const Invocation call = parse_command_line(root, words);
  if (call.wants_version) {
    fmt::print("dvmt {}\n", version());
  } else if (call.wants_help) {
    fmt::print("{}", help_text(*call.command, call.path));
  } else {
    return call.command->handler(call.arguments);
  }
  return ExitStatus::done;
}

ExitStatus complain(const char* prefix, std::string_view message, ExitStatus status) {
  if (message.ends_with('\n')) message.remove_suffix(1);
  std::fprintf(stderr, "%s%.*s\n", prefix, static_cast<int>(message.size()), message.data());
  return status;
}

/// Editors jump to "file:line:column: cause" only if the line starts with it.
bool starts_with_place(std::string_view message) {
  const std::size_t colon = message.find(':');
  return colon < message.find(": ") && message[colon + 1] >= '0' && message[colon + 1] <= '9';
}

}  // namespace
}  // namespace dvmt

int main(int argc, char** argv) {
  using dvmt::ExitStatus;
  // Past a limit on file size a write then fails, and is reported like one to a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  dvmt::report_lack_of_memory();
  ExitStatus status = ExitStatus::failed;
  try {
    status = dvmt::dispatch({argv + 1, argv + argc});
  } catch (const dvmt::InputError& error) {
    const char* prefix = dvmt::starts_with_place(error.what()) ? "" : "dvmt: ";
    status = dvmt::complain(prefix, error.what(), ExitStatus::bad_input);
  } catch (const std::exception& error) {
    status = dvmt::complain("dvmt: ", dvmt::cause_of(error), ExitStatus::failed);
  }
  return dvmt::flush_output(status);
}
