#include "base/notice.hpp"

#include <unistd.h>

#include <csignal>
#include <ctime>

#include "base/output_file.hpp"

namespace dvmt {

void write_notice(std::string_view text) {
  sigset_t broken_pipe{};
  sigset_t earlier{};
  sigemptyset(&broken_pipe);
  sigaddset(&broken_pipe, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &broken_pipe, &earlier);
  if (const timespec at_once{}; !try_to_write_all(STDERR_FILENO, text))
    sigtimedwait(&broken_pipe, nullptr, &at_once);
  pthread_sigmask(SIG_SETMASK, &earlier, nullptr);
}

}  // namespace dvmt
