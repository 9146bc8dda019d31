#include "base/spool.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xxhash.h>

#include <cstdlib>
#include <filesystem>
#include <new>

#include "base/output_file.hpp"

namespace dvmt {
namespace {

/// -1 if there can be none.
int open_nameless_file() {
  std::error_code failure;
  std::string name = std::filesystem::temp_directory_path(failure) / "dvmt-XXXXXX";
  const int descriptor = failure ? -1 : ::mkostemp(name.data(), O_CLOEXEC);
  if (descriptor >= 0) ::unlink(name.c_str());
  return descriptor;
}

}  // namespace

SpooledBytes::SpooledBytes(std::string bytes) {
  auto kept = std::make_shared<const std::string>(std::move(bytes));
  view_ = *kept;
  owner_ = std::move(kept);
}

void SpooledBytes::release() const {
  if (is_mapped_) ::madvise(const_cast<char*>(view_.data()), view_.size(), MADV_DONTNEED);
}

std::uint64_t hash_bytes(const SpooledBytes& bytes, std::uint64_t chain) {
  const std::unique_ptr<XXH3_state_t, XXH_errorcode (*)(XXH3_state_t*)> state(XXH3_createState(),
                                                                              XXH3_freeState);
  if (!state) throw std::bad_alloc();
  XXH3_64bits_reset_withSeed(state.get(), chain);
  bytes.each_block(
      [&](std::string_view block) { XXH3_64bits_update(state.get(), block.data(), block.size()); });
  return XXH3_64bits_digest(state.get());
}

Spool::~Spool() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void Spool::append(std::string_view bytes) {
  if (pending_.size() + bytes.size() > SpooledBytes::block_size && !pending_.empty()) flush();
  pending_ += bytes;
}

void Spool::flush() {
  if (stays_in_memory_) return;
  if (descriptor_ < 0) descriptor_ = open_nameless_file();
  if (descriptor_ >= 0 && try_to_write_all(descriptor_, pending_)) {
    written_ += pending_.size();
    pending_.clear();
    return;
  }
  stays_in_memory_ = true;
  if (written_ > 0) pending_.insert(0, map().view());
  written_ = 0;
}

SpooledBytes Spool::map() const {
  void* start = ::mmap(nullptr, written_, PROT_READ, MAP_SHARED, descriptor_, 0);
  if (start == MAP_FAILED) throw std::bad_alloc();
  SpooledBytes bytes;
  bytes.owner_ = std::shared_ptr<void>(start, [size = written_](void* mapped) { ::munmap(mapped, size); });
  bytes.view_ = {static_cast<const char*>(start), written_};
  bytes.is_mapped_ = true;
  return bytes;
}

SpooledBytes Spool::finish() {
  if (written_ > 0) flush();
  return written_ > 0 ? map() : SpooledBytes(std::move(pending_));
}

}  // namespace dvmt
