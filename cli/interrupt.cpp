#include "cli/interrupt.hpp"

#include <unistd.h>

#include <csignal>
#include <cstdint>
#include <ctime>

#include "cli/command.hpp"

namespace dvmt {
namespace {

// A signal handler can reach nothing but globals.
std::atomic<bool> interrupt_flag;
std::atomic<std::int64_t> interrupted_at_ms;

void on_interrupt(int /*signal*/) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const std::int64_t ms = now.tv_sec * 1000 + now.tv_nsec / 1'000'000;
  // One key press can arrive twice, as when a wrapper forwards a signal that its whole group also got.
  if (!interrupt_flag.exchange(true)) {
    interrupted_at_ms = ms;
  } else if (interrupted_at_ms != 0 && ms - interrupted_at_ms > 1000) {
    _exit(static_cast<int>(ExitStatus::interrupted));
  }
}

}  // namespace

std::atomic<bool>& catch_interrupts() {
  struct sigaction action{};
  action.sa_handler = on_interrupt;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  // Under nohup a hang-up stays ignored.
  struct sigaction hang_up{};
  sigaction(SIGHUP, nullptr, &hang_up);
  if (hang_up.sa_handler != SIG_IGN) sigaction(SIGHUP, &action, nullptr);
  return interrupt_flag;
}

}  // namespace dvmt
