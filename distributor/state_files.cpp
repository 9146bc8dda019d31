#include "distributor/state_files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

#include "base/hash.hpp"
#include "base/output_file.hpp"
#include "base/read_at.hpp"

namespace dvmt {

StateWriter::StateWriter(std::filesystem::path file) : file_(std::move(file)) {
  const std::string what = "write " + file_.string();
  descriptor_ = Descriptor(open(file_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666), what);
}

void StateWriter::write(std::string_view states) {
  write_all(descriptor_.get(), states, file_);
}

void StateWriter::close() {
  descriptor_.close("write " + file_.string());
}

StateReader::StateReader(const Cut& cut) : cut_(cut) {
  for (const StateFile& file : cut.files) {
    std::uint64_t offset = 0;
    for (const StateFile::Entry& entry : file.entries) {
      if (entry.unit.value >= locations_.size()) locations_.resize(entry.unit.value + std::size_t{1});
      locations_[entry.unit.value] = {&file, &entry, offset};
      offset += entry.size;
    }
  }
}

std::string_view StateReader::state_of(UnitIndex unit) {
  if (unit.value >= locations_.size() || locations_[unit.value].file == nullptr)
    throw RunError(fmt::format("no state was saved for unit {}", unit.value));
  const auto [file, entry, offset] = locations_[unit.value];
  const std::string path = cut_.folder + "/" + file->name;
  const std::string what = "read " + path;
  if (file != open_file_) {
    const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0 && errno == ENOENT) throw DecodeError(path + " is missing");
    descriptor_ = Descriptor(descriptor, what);
  }
  open_file_ = file;

  state_.resize(entry->size);
  if (!try_to_read_at(descriptor_.get(), offset, state_)) {
    if (errno != 0) system_failure(what);
    throw DecodeError(path + " is damaged: it is cut short");
  }
  if (hash_bytes(state_) != entry->checksum)
    throw DecodeError(path + " is damaged: it does not match its checksum");
  return state_;
}

void StateReader::check_all() {
  for (const StateFile& file : cut_.files) {
    std::uint64_t size = 0;
    for (const StateFile::Entry& entry : file.entries) size += state_of(entry.unit).size();
    const std::string path = cut_.folder + "/" + file.name;
    if (std::error_code ignored; std::filesystem::file_size(path, ignored) != size)
      throw DecodeError(path + " is damaged: it is missing, or longer than it was");
  }
}

}  // namespace dvmt
