// File descriptors and child processes that clean up after themselves.
#pragma once

#include <poll.h>
#include <sys/types.h>

#include <csignal>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace dvmt {

/// Throws RunError: "cannot WHAT: " and the text of errno.
[[noreturn]] void system_failure(std::string_view what);

class Descriptor {
 public:
  Descriptor() = default;
  /// Takes what a system call returned, or throws as `system_failure` does.
  Descriptor(int number, std::string_view what);
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  /// -1 if closed, which poll skips.
  int get() const { return number_; }
  bool open() const { return number_ >= 0; }
  /// Throws as `system_failure` does. Network file systems report a full disk only now.
  void close(std::string_view what);

 private:
  int number_ = -1;
};

/// The ends of a stream. Unlike a pipe, it can be written without waiting and without SIGPIPE, call by call.
std::pair<Descriptor, Descriptor> socket_pair();
/// Returns early if a signal comes.
void poll_for(std::span<pollfd> descriptors, double seconds);
/// Waits until a file, or a folder's list of names, is on the disk. Throws RunError.
void make_durable(const std::string& path);
std::string host_name();
/// Raises the limit on open files: the usual 1,024 would serve some 300 machines.
void allow_many_descriptors();

/// SIGTERM often goes to all of a run's processes at once, as from `timeout`, and then means what Ctrl-C
/// does. So those that share the master's process group leave it pending, and report it; SIGHUP they ignore.
void hold_back_termination();
/// A signal handler may ask.
bool termination_is_pending();

/// Keeps a SIGTERM from this thread while it exists, and for good from the threads that are started
/// meanwhile. METIS has its own handler during a call, which no other thread may run.
class TerminationBlock {
 public:
  TerminationBlock();
  TerminationBlock(const TerminationBlock&) = delete;
  TerminationBlock& operator=(const TerminationBlock&) = delete;
  ~TerminationBlock() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

/// As one word of a shell's command line. A plain word needs no quotes, but gets them unless `if_needed`.
std::string shell_quoted(std::string_view word, bool if_needed = false);

/// Replaces this process with a program and its arguments, or throws RunError.
[[noreturn]] void become(std::vector<std::string> words);

/// How a process ended, such as "exited with status 1", with the likely cause where there is one.
std::string fate_of(int wait_status);

/// A forked process. It is sent `last_signal` when its parent ends, however that happens, and is killed and
/// reaped when this object goes.
class Child {
 public:
  /// The child exits with what `body` returns. It ignores SIGINT: what Ctrl-C means is the master's to say.
  Child(int last_signal, const std::function<int()>& body);
  Child(Child&& other) noexcept : pid_(std::exchange(other.pid_, 0)), status_(other.status_) {}
  Child& operator=(Child&&) = delete;
  ~Child();

  pid_t pid() const { return pid_; }
  void signal(int number) const;
  /// To its process group if it leads one, and else to it alone.
  void signal_group(int number) const;
  /// Without waiting.
  bool ended();
  void await();
  /// These two are for after its end. The second is as `fate_of`.
  bool exited_with(int code) const;
  std::string fate() const;

 private:
  void reap(int options);

  pid_t pid_;
  std::optional<int> status_;
};

}  // namespace dvmt
