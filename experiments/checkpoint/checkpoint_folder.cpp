#include "experiments/checkpoint/checkpoint_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <set>
#include <system_error>

#include "base/hash.hpp"
#include "distributor/state_files.hpp"
#include "traces/compression.hpp"

namespace dvmt {
namespace {

constexpr std::string_view index_name = "index";
constexpr std::string_view draft_opening = "draft-";
constexpr std::string_view states_opening = "nodes-";
constexpr std::string_view collector_opening = "evaluation-";

/// Whether a file of that name belongs to one checkpoint only.
bool is_of_one_checkpoint(const std::string& name) {
  return name.starts_with(draft_opening) || name.starts_with(states_opening) ||
         name.starts_with(collector_opening);
}

void put_in_place(const std::filesystem::path& draft, const std::filesystem::path& file) {
  const std::string what = "write " + file.string();
  if (std::rename(draft.c_str(), file.c_str()) != 0) system_failure(what);
  make_durable(file.parent_path());
}

Bytes read_piece(const std::filesystem::path& file, std::uint64_t start, std::uint64_t size) {
  std::ifstream in(file, std::ios::binary);
  if (!in) throw DecodeError(file.string() + " is missing, or cannot be read");
  Bytes piece(size, '\0');
  if (!in.seekg(static_cast<std::streamoff>(start)).read(piece.data(), std::ssize(piece)))
    throw DecodeError(file.string() + " is damaged: it is cut short");
  return piece;
}

void add_checksums(const std::filesystem::path& path, CheckedFile& file) {
  constexpr std::uint64_t largest_piece = std::uint64_t{4} << 20U;
  std::uint64_t start = 0;
  for (const CheckedFile::Piece& piece : file.pieces) start += piece.size;
  while (start < file.size) {
    const std::uint64_t size = std::min(file.size - start, largest_piece);
    file.pieces.push_back({size, hash_bytes(read_piece(path, start, size))});
    start += size;
  }
}

void read_checked(const std::filesystem::path& folder, const CheckedFile& file,
                  const std::function<void(std::string_view)>& take) {
  std::uint64_t start = 0;
  for (const CheckedFile::Piece& piece : file.pieces) {
    const Bytes bytes = read_piece(folder / file.name, start, piece.size);
    if (hash_bytes(bytes) != piece.checksum)
      throw DecodeError((folder / file.name).string() + " is damaged: it does not match its checksum");
    take(bytes);
    start += piece.size;
  }
}

}  // namespace

bool CheckpointFolder::has_checkpoint() const {
  std::error_code ignored;
  return exists(path() / index_name, ignored);
}

std::string CheckpointFolder::states_prefix(const Checkpoint& checkpoint) {
  return fmt::format("{}{}", states_opening, checkpoint.number);
}

std::filesystem::path CheckpointFolder::draft_of_trace(const Checkpoint& checkpoint,
                                                       std::size_t trace) const {
  return path() / fmt::format("{}trace-{}-{}{}", draft_opening, checkpoint.number, trace + 1,
                              checkpoint.choices.compress_traces ? compressed_suffix : "");
}

void CheckpointFolder::create() const {
  std::error_code error;
  create_directory(path(), error);
  if (error) throw RunError(fmt::format("cannot write {}: {}", path().string(), error.message()));
}

std::vector<std::filesystem::path> CheckpointFolder::appended_files() const {
  std::vector<std::filesystem::path> files;
  for (const std::filesystem::directory_entry& entry : std::filesystem::directory_iterator(path())) {
    const std::string name = entry.path().filename();
    // Network file systems give a hidden name to a file that is removed while it is open.
    const bool is_other = name == index_name || is_of_one_checkpoint(name) || name.starts_with('.');
    if (!is_other && is_regular_file(entry.symlink_status())) files.push_back(entry.path());
  }
  return files;
}

void CheckpointFolder::save_collector(Collector& collector, Checkpoint& checkpoint) const {
  CheckedFile& state = checkpoint.collector = {fmt::format("{}{}", collector_opening, checkpoint.number)};
  StateWriter out(path() / state.name);
  collector.save([&](std::string_view piece) {
    out.write(piece);
    state.size += piece.size();
    state.pieces.push_back({piece.size(), hash_bytes(piece)});
  });
  out.close();

  std::vector<CheckedFile>& noted = checkpoint.appended_files;
  for (const std::filesystem::path& file : appended_files()) {
    const auto known = std::ranges::find(noted, file.filename().string(), &CheckedFile::name);
    (known == noted.end() ? noted.emplace_back(CheckedFile{file.filename()}) : *known).size = file_size(file);
  }
}

void CheckpointFolder::restore_collector(Collector& collector, const Checkpoint& checkpoint) const {
  Bytes state;
  state.reserve(checkpoint.collector.size);
  read_checked(path(), checkpoint.collector, [&](std::string_view piece) { state += piece; });
  ByteReader in(state);
  collector.restore(in);
}

void CheckpointFolder::rewind_appended_files(const Checkpoint& checkpoint) const {
  const std::vector<CheckedFile>& noted = checkpoint.appended_files;
  for (const std::filesystem::path& file : appended_files()) {
    const auto known = std::ranges::find(noted, file.filename().string(), &CheckedFile::name);
    resize_file(file, known == noted.end() ? 0 : known->size);
  }
}

void CheckpointFolder::publish(Checkpoint& checkpoint) const {
  for (CheckedFile& file : checkpoint.appended_files) add_checksums(path() / file.name, file);
  for (const StateFile& file : checkpoint.cut.files) make_durable(path() / file.name);
  make_durable(path() / checkpoint.collector.name);
  std::set<std::filesystem::path> folders{path(), run_};
  for (std::size_t trace = 0; trace < checkpoint.trace_files.size(); ++trace) {
    const std::filesystem::path draft = draft_of_trace(checkpoint, trace);
    const std::filesystem::path file = exists(draft) ? draft : run_ / checkpoint.trace_files[trace];
    make_durable(file);
    folders.insert(file.parent_path());
  }
  for (const std::filesystem::path& folder : folders) make_durable(folder);

  const std::filesystem::path draft = path() / fmt::format("{}{}", draft_opening, index_name);
  StateWriter index(draft);
  index.write(encode(checkpoint));
  index.close();
  make_durable(draft);
  put_in_place(draft, path() / index_name);
  clear_up(checkpoint);
}

void CheckpointFolder::clear_up(const Checkpoint& published) const {
  for (std::size_t trace = 0; trace < published.trace_files.size(); ++trace) {
    const std::filesystem::path draft = draft_of_trace(published, trace);
    if (exists(draft)) put_in_place(draft, run_ / published.trace_files[trace]);
  }
  for (const std::filesystem::directory_entry& entry : std::filesystem::directory_iterator(path())) {
    const std::string name = entry.path().filename();
    const bool is_in_use = name == published.collector.name ||
                           std::ranges::count(published.cut.files, name, &StateFile::name) > 0;
    if (is_of_one_checkpoint(name) && !is_in_use) std::filesystem::remove(entry.path());
  }
}

Checkpoint CheckpointFolder::load() const {
  const std::filesystem::path index = path() / index_name;
  std::error_code error;
  const std::uintmax_t size = file_size(index, error);
  if (error) throw DecodeError(fmt::format("cannot read {}: {}", index.string(), error.message()));
  Checkpoint checkpoint;
  try {
    checkpoint = decode_checkpoint(read_piece(index, 0, size));
  } catch (const DecodeError& fault) {
    throw DecodeError(fmt::format("{} {}", index.string(), fault.what()));
  }
  checkpoint.cut.folder = path();
  clear_up(checkpoint);
  return checkpoint;
}

void CheckpointFolder::verify(const Checkpoint& checkpoint) const {
  StateReader(checkpoint.cut).check_all();
  const auto ignore = [](std::string_view /*piece*/) {};
  read_checked(path(), checkpoint.collector, ignore);
  for (const CheckedFile& file : checkpoint.appended_files) read_checked(path(), file, ignore);
}

void CheckpointFolder::remove() const noexcept {
  std::error_code ignored;
  // The index goes first, so that what may be left is no checkpoint.
  std::filesystem::remove(path() / index_name, ignored);
  remove_all(path(), ignored);
}

}  // namespace dvmt
