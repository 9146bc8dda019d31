#include "cli/huge_pages.hpp"

#include <mimalloc.h>

#include <fstream>
#include <string>

namespace dvmt {
namespace {

/// mimalloc would draw on such a pool first, and a forked process is killed when the pool runs dry.
[[maybe_unused]] bool has_pool_of_huge_pages() {
  for (const std::string setting : {"nr_hugepages", "nr_overcommit_hugepages"}) {
    long pages = 0;
    std::ifstream("/sys/kernel/mm/hugepages/hugepages-2048kB/" + setting) >> pages;
    if (pages != 0) return true;
  }
  return false;
}

}  // namespace

void prefer_huge_pages() {
  if constexpr (DVMT_USES_MIMALLOC) {
    if (has_pool_of_huge_pages()) return;
    mi_option_set_default(mi_option_large_os_pages, 1);
    // Else each new thread gets small pages at first, which go back to the system whenever they are free.
    mi_option_set_default(mi_option_eager_commit_delay, 0);
  }
}

}  // namespace dvmt
