#include "evaluation/output_log.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "base/output_file.hpp"
#include "base/read_at.hpp"

namespace dvmt {
namespace {

constexpr std::size_t most_in_memory = std::size_t{1} << 18U;

}  // namespace

OutputLog::~OutputLog() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void OutputLog::keep_in(const OutputPlace& place) {
  std::error_code error;
  const std::filesystem::path folder =
      place.folder.empty() ? std::filesystem::temp_directory_path(error) : place.folder;
  file_ = (error ? "/tmp" : folder) / (place.lasts ? "results.log" : ".dvmt-results-XXXXXX");
  lasts_ = place.lasts;
}

void OutputLog::fail(std::string_view action) const {
  const std::string cause = errno == 0 ? "their file is too short" : std::strerror(errno);
  throw RunError("cannot " + std::string(action) + " the results so far in " + file_.parent_path().string() +
                 ": " + cause);
}

void OutputLog::open() {
  if (descriptor_ >= 0) return;
  std::string name = file_.string();
  descriptor_ = lasts_ ? ::open(name.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC | O_NOFOLLOW, 0666)
                       : ::mkostemp(name.data(), O_APPEND | O_CLOEXEC);
  if (descriptor_ < 0) fail("keep");
  if (!lasts_) ::unlink(name.c_str());
}

void OutputLog::flush() {
  open();
  // The file may hold what an earlier command, or a write that failed, left past that.
  if (::ftruncate(descriptor_, static_cast<off_t>(written_)) != 0 || !try_to_write_all(descriptor_, latest_))
    fail("keep");
  written_ += latest_.size();
  latest_.clear();
}

void OutputLog::append(std::string_view bytes) {
  latest_ += bytes;
  if (!file_.empty() && latest_.size() > most_in_memory) flush();
}

void OutputLog::read(std::uint64_t from, std::size_t count, Bytes& bytes) const {
  errno = 0;
  if (from > size() || count > size() - from) fail("read");
  bytes.resize(count);
  const std::size_t done = from < written_ ? std::min<std::uint64_t>(count, written_ - from) : 0;
  if (!try_to_read_at(descriptor_, from, std::span(bytes).first(done))) fail("read");
  if (done < count) latest_.copy(bytes.data() + done, count - done, from + done - written_);
}

void OutputLog::make_durable() {
  if (!lasts_ || size() == 0) return;
  flush();
  if (::fdatasync(descriptor_) != 0) fail("keep");
}

void OutputLog::go_back_to(std::uint64_t size) {
  if (size >= written_ && size <= this->size()) return latest_.resize(size - written_);
  errno = 0;
  if (file_.empty()) fail("read");
  open();
  errno = 0;
  if (::lseek(descriptor_, 0, SEEK_END) < static_cast<off_t>(size)) fail("read");
  written_ = size;
  latest_.clear();
}

}  // namespace dvmt
