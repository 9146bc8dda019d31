#include "cli/out_of_memory.hpp"

#include <mimalloc.h>
#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <cstdlib>
#include <exception>
#include <new>

#include "base/output_file.hpp"
#include "cli/command.hpp"

namespace {

/// Before `main` nothing catches an exception, and there may not even be the memory for one.
bool is_in_main = false;

[[noreturn]] void exit_for_lack_of_memory() {
  dvmt::try_to_write_all(STDERR_FILENO, "dvmt: out of memory\n");
  std::_Exit(static_cast<int>(dvmt::ExitStatus::failed));
}

[[maybe_unused]] void* checked(void* block) {
  if (block != nullptr) return block;
  if (!is_in_main) exit_for_lack_of_memory();
  throw std::bad_alloc();
}

}  // namespace

#if DVMT_USES_MIMALLOC
// mimalloc's own operators are written in C, which cannot throw, so they abort when memory runs out. These
// take their place. Its operator delete frees what they return. NOLINTBEGIN(misc-new-delete-overloads,
// cert-dcl54-cpp)
void* operator new(std::size_t size) {
  return checked(mi_malloc(size));
}

void* operator new(std::size_t size, std::align_val_t alignment) {
  return checked(mi_malloc_aligned(size, static_cast<std::size_t>(alignment)));
}

void* operator new[](std::size_t size) {
  return operator new(size);
}

void* operator new[](std::size_t size, std::align_val_t alignment) {
  return operator new(size, alignment);
}
// NOLINTEND(misc-new-delete-overloads, cert-dcl54-cpp)
#endif

namespace dvmt {
namespace {

/// The main thread's stack takes addresses only as it grows. Under `ulimit -v` the heap may have taken the
/// last of them by then, and a mere call ends the process with SIGSEGV. So the stack takes its own now, which
/// costs no memory. Forked processes inherit them, and other threads get theirs whole.
void reserve_stack() {
  constexpr std::ptrdiff_t usual_limit = 8 << 20;
  constexpr std::ptrdiff_t step = 64 << 10;
  const char* const here = static_cast<const char*>(__builtin_frame_address(0));
  // The system reads the far end for us, as an empty file name. If a limit forbids, it says so with EFAULT.
  for (std::ptrdiff_t depth = usual_limit; depth > 0; depth -= step)
    if (::access(here - depth, F_OK) == 0 || errno != EFAULT) return;
}

}  // namespace

void report_lack_of_memory() {
  is_in_main = true;
  reserve_stack();
  static const std::terminate_handler usual = std::set_terminate([] {
    try {
      if (std::current_exception()) throw;
    } catch (const std::bad_alloc&) {
      exit_for_lack_of_memory();
    } catch (...) {
      usual();
    }
    usual();
  });
}

}  // namespace dvmt
