// Asks mimalloc for transparent huge pages. A large run's heap then needs a few hundred page faults and
// address translations where it would need a hundred thousand.
#include <fcntl.h>
#include <mimalloc.h>
#include <unistd.h>

namespace dvmt {
namespace {

[[maybe_unused]] bool is_above_zero(const char* file) {
  const int setting = open(file, O_RDONLY | O_CLOEXEC);
  if (setting < 0) return false;
  char digit = '0';
  const bool is_read = read(setting, &digit, 1) == 1;
  close(setting);
  return is_read && digit != '0';
}

void prefer_huge_pages() {
  if constexpr (DVMT_USES_MIMALLOC) {
    // mimalloc would draw on a pool of reserved ones first, and a forked process is killed when that runs
    // dry.
    if (is_above_zero("/sys/kernel/mm/hugepages/hugepages-2048kB/nr_hugepages") ||
        is_above_zero("/sys/kernel/mm/hugepages/hugepages-2048kB/nr_overcommit_hugepages"))
      return;
    mi_option_set_default(mi_option_large_os_pages, 1);
    // Else each new thread gets small pages at first, which go back to the system whenever they are free.
    mi_option_set_default(mi_option_eager_commit_delay, 0);
  }
}

// The libraries allocate before `main`, and that settles the pages of the heap's first 32 MB. So this comes
// before they start, and may use nothing of theirs that allocates.
[[gnu::section(".preinit_array"), gnu::used]] void (*const before_the_libraries)() = prefer_huge_pages;

}  // namespace
}  // namespace dvmt
