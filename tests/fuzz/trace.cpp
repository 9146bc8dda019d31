// Any bytes, read as a trace by every trace command, give a result or an InputError.
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

#include "base/error.hpp"
#include "base/output_file.hpp"
#include "traces/diff.hpp"
#include "traces/export.hpp"
#include "traces/merge.hpp"
#include "traces/show.hpp"

namespace {

template <class Job>
void allowing_refusal(Job job) {
  try {
    job();
  } catch (const dvmt::InputError&) {  // NOLINT(bugprone-empty-catch): a refusal is a right answer
  }
}

class MemoryFile {
 public:
  explicit MemoryFile(std::string_view bytes) { dvmt::write_all(descriptor_, bytes, path()); }
  ~MemoryFile() { ::close(descriptor_); }
  std::filesystem::path path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }

 private:
  int descriptor_ = ::memfd_create("trace", 0);
};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  // A form feed parts two traces.
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  const MemoryFile first(bytes.substr(0, bytes.find('\f')));
  const MemoryFile second(bytes.substr(bytes.find('\f') + 1));

  allowing_refusal([&] {
    dvmt::TraceReader trace(first.path(), 16);
    dvmt::show_trace(trace, {}, [](std::string_view) {});
  });
  allowing_refusal([&] {
    dvmt::TraceReader trace(first.path(), 16);
    std::string exported;
    dvmt::export_trace(trace, {}, [&](std::string_view text) { exported += text; });
    if (!dvmt::JsonLine().parse(exported)) std::abort();
  });
  allowing_refusal([&] {
    if (!dvmt::diff_traces(first.path(), first.path()).equal) std::abort();
  });
  allowing_refusal([&] { dvmt::diff_traces(first.path(), second.path()); });
  allowing_refusal([&] { dvmt::merge_traces(std::array{first.path(), second.path()}, "/dev/null"); });
  return 0;
}
