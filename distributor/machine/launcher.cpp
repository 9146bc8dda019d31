#include "distributor/machine/launcher.hpp"

#include <fmt/format.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cmath>
#include <csignal>
#include <filesystem>

#include "distributor/machine/slurm.hpp"
#include "distributor/run.hpp"

namespace dvmt {
namespace {

/// For the remote login shell, which may be of any family.
std::string remote_command(const Machine& machine, const std::string& own_program) {
  if (machine.dvmt.starts_with("~/"))
    return fmt::format("exec ~/{} buffer", shell_quoted(machine.dvmt.substr(2)));
  if (!machine.dvmt.empty()) return fmt::format("exec {} buffer", shell_quoted(machine.dvmt));
  return fmt::format(R"(exec sh -c 'test -x "$1" && exec "$1" buffer; exec dvmt buffer' sh {})",
                     shell_quoted(own_program));
}

Child start_launcher(const Machine& machine, const Job& job, double timeout_seconds, int stream) {
  const bool local = machine.launcher == Launcher::local;
  std::vector<std::string> words;
  if (!local)
    words = launch_command(machine, std::filesystem::read_symlink("/proc/self/exe"), timeout_seconds);
  // A launcher gets the chance to end what it started.
  return {local ? SIGKILL : SIGTERM, [&] {
            for (const int standard : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) dup2(stream, standard);
            if (local) {
              hold_back_termination();
              return serve_as_buffer([&](std::string_view) { return job.factory; });
            }
            setsid();  // Out of reach of the terminal's Ctrl-C, which srun would obey.
            if (machine.launcher == Launcher::slurm) clear_step_limits();
            become(words);
          }};
}

}  // namespace

std::vector<std::string> launch_command(const Machine& machine, const std::string& own_program,
                                        double timeout_seconds) {
  if (machine.host.starts_with('-') || machine.dvmt.starts_with('-')) {
    throw InputError(fmt::format("machine {}: a host or path must not start with '-'", machine.name));
  }
  std::vector<std::string> words = machine.command;
  if (machine.launcher == Launcher::ssh) words = {"ssh"};
  words.insert(words.end(), machine.options.begin(), machine.options.end());
  if (machine.launcher == Launcher::slurm) words = srun_command(machine);
  if (machine.launcher == Launcher::ssh) {
    // ssh keeps the first value of an option, so the machine's own come before these.
    const double seconds = std::ceil(std::min(timeout_seconds, 3600.0));
    words.insert(words.end(), {"-T", "-o", "BatchMode=yes", "-o", fmt::format("ConnectTimeout={}", seconds),
                               "--", machine.host, remote_command(machine, own_program)});
  } else {
    words.insert(words.end(), {machine.dvmt.empty() ? own_program : machine.dvmt, "buffer"});
  }
  return words;
}

Launch::Launch(const Machine& machine, const Job& job, double timeout_seconds)
    : Launch(machine, job, timeout_seconds, socket_pair()) {}

Launch::Launch(const Machine& machine, const Job& job, double timeout_seconds,
               std::pair<Descriptor, Descriptor> ends)
    : local_(machine.launcher == Launcher::local),
      child_(start_launcher(machine, job, timeout_seconds, ends.second.get())),
      stream_(std::move(ends.first)) {}

pollfd Launch::descriptor() const {
  return {stream_.get(), static_cast<short>(POLLIN | (input_.empty() ? 0 : POLLOUT)), 0};
}

std::vector<std::string> Launch::exchange() {
  constexpr std::size_t max_line = 4096;
  input_.send_to(stream_.get());
  const bool ended = child_.ended();
  pollfd ready{stream_.get(), POLLIN, 0};
  poll_for({&ready, 1}, 0);
  if (ready.revents != 0 && !output_.read_from(stream_.get())) stream_ = {};
  // Something that it started may keep the stream open, so an end is told by the process, not by the stream.
  over_ = ended && (ready.revents == 0 || !stream_.open());

  std::vector<std::string> lines;
  while (!output_.empty()) {
    const std::string_view text = output_.bytes().substr(0, max_line);
    const std::size_t end = text.find_first_of("\r\n");
    if (end == std::string_view::npos && text.size() < max_line && !over_) break;
    if (end != 0) lines.emplace_back(text.substr(0, end));
    output_.consume(end == std::string_view::npos ? text.size() : end + 1);
  }
  return lines;
}

void Launch::stop() const {
  local_ ? child_.signal(SIGKILL) : child_.signal_group(SIGTERM);
}

void Launch::close_input() {
  if (stream_.open()) shutdown(stream_.get(), SHUT_WR);
}

}  // namespace dvmt
