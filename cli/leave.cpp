#include "cli/leave.hpp"

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace dvmt {

int flush_output(ExitStatus status) {
  errno = 0;
  if (std::fflush(stdout) == 0 && std::ferror(stdout) == 0) return static_cast<int>(status);
  std::fprintf(stderr, "dvmt: cannot write to standard output: %s\n",
               std::strerror(errno != 0 ? errno : EIO));
  return static_cast<int>(ExitStatus::failed);
}

void leave_at_once(ExitStatus status) {
  std::_Exit(flush_output(status));
}

}  // namespace dvmt
