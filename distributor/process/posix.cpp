#include "distributor/process/posix.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <system_error>

#include "base/error.hpp"

namespace dvmt {

void system_failure(std::string_view what) {
  const int error = errno;
  throw RunError(fmt::format("cannot {}: {}", what, std::generic_category().message(error)));
}

Descriptor::Descriptor(int number, std::string_view what) : number_(number) {
  if (number < 0) system_failure(what);
}

Descriptor::~Descriptor() {
  if (open()) ::close(number_);
}

void Descriptor::close(std::string_view what) {
  if (::close(std::exchange(number_, -1)) != 0) system_failure(what);
}

std::pair<Descriptor, Descriptor> socket_pair() {
  constexpr std::string_view what = "make a socket pair";
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) system_failure(what);
  return {Descriptor(ends[0], what), Descriptor(ends[1], what)};
}

void poll_for(std::span<pollfd> descriptors, double seconds) {
  const int milliseconds = static_cast<int>(std::ceil(seconds * 1000));
  if (poll(descriptors.data(), descriptors.size(), milliseconds) < 0 && errno != EINTR)
    system_failure("poll");
}

void make_durable(const std::string& path) {
  const std::string what = "write " + path;
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC), what);
  // Some file systems cannot do this for a folder.
  if (fsync(file.get()) != 0 && errno != EINVAL) system_failure(what);
}

std::string host_name() {
  std::array<char, 256> name{};
  return gethostname(name.data(), name.size() - 1) == 0 ? name.data() : "localhost";
}

void allow_many_descriptors() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  // Not to the hard limit, which can be a billion: some launchers close every possible descriptor in turn.
  limit.rlim_cur = std::max(limit.rlim_cur, std::min<rlim_t>(limit.rlim_max, 1U << 14U));
  setrlimit(RLIMIT_NOFILE, &limit);
}

namespace {

void block_termination(sigset_t* before) {
  sigset_t held{};
  sigemptyset(&held);
  sigaddset(&held, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &held, before);
}

}  // namespace

void hold_back_termination() {
  std::signal(SIGHUP, SIG_IGN);
  block_termination(nullptr);
}

TerminationBlock::TerminationBlock() {
  block_termination(&before_);
}

bool termination_is_pending() {
  sigset_t pending{};
  return sigpending(&pending) == 0 && sigismember(&pending, SIGTERM) == 1;
}

std::string shell_quoted(std::string_view word, bool if_needed) {
  constexpr std::string_view plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./+,:@";
  if (if_needed && !word.empty() && word.find_first_not_of(plain) == std::string_view::npos)
    return std::string(word);
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
  return quoted + "'";
}

void become(std::vector<std::string> words) {
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  execvp(arguments.front(), arguments.data());
  system_failure("run " + words.front());
}

Child::Child(int last_signal, const std::function<int()>& body) {
  const pid_t parent = getpid();
  std::fflush(stdout);  // Or the child would print it again.
  pid_ = fork();
  if (pid_ < 0) system_failure("start a process");
  if (pid_ > 0) return;

  std::signal(SIGINT, SIG_IGN);
  std::signal(SIGTERM, SIG_DFL);
  prctl(PR_SET_PDEATHSIG, last_signal);
  int status = 3;
  try {
    // The parent may have ended before the request above was made.
    if (getppid() == parent) status = body();
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", cause_of(error).c_str());
  } catch (...) {
    std::fputs("unknown error\n", stderr);
  }
  _exit(status);  // The parent's destructors are not the child's.
}

Child::~Child() {
  signal(SIGKILL);
  await();
}

void Child::signal(int number) const {
  if (pid_ > 0 && !status_) kill(pid_, number);
}

void Child::signal_group(int number) const {
  if (pid_ > 0 && !status_ && kill(-pid_, number) != 0) signal(number);
}

void Child::reap(int options) {
  while (pid_ > 0 && !status_) {
    int status = 0;
    const pid_t reaped = waitpid(pid_, &status, options);
    if (reaped == 0) return;
    // Where SIGCHLD is ignored, the system reaps the child and its status is lost.
    if (reaped > 0 || errno != EINTR) status_ = status;
  }
}

bool Child::ended() {
  reap(WNOHANG);
  return status_.has_value();
}

void Child::await() {
  reap(0);
}

bool Child::exited_with(int code) const {
  return status_ && WIFEXITED(*status_) && WEXITSTATUS(*status_) == code;
}

std::string Child::fate() const {
  return fate_of(status_.value_or(0));
}

// The kernel and batch systems end a process that takes too much memory with SIGKILL, and leave it no word.
// A shell or srun passes that on as a status.
std::string fate_of(int wait_status) {
  constexpr std::string_view likely_cause = ", most likely by the system because it ran out of memory";
  if (WIFSIGNALED(wait_status)) {
    const int number = WTERMSIG(wait_status);
    return fmt::format("was killed by signal {} ({}){}", number, strsignal(number),
                       number == SIGKILL ? likely_cause : "");
  }
  const int code = WEXITSTATUS(wait_status);
  if (code != 128 + SIGKILL) return fmt::format("exited with status {}", code);
  return fmt::format("exited with status {}: what it ran was killed{}", code, likely_cause);
}

}  // namespace dvmt
