#include "experiments/run/run_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstring>
#include <fstream>

#include "base/error.hpp"
#include "base/output_file.hpp"
#include "distributor/clock.hpp"
#include "experiments/checkpoint/checkpoint_folder.hpp"
#include "experiments/store/store.hpp"
#include "scenario/text/characters.hpp"

namespace dvmt {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view file_list_name = ".dvmt-run";

[[noreturn]] void refuse_folder(const fs::path& folder, const std::string& cause) {
  throw InputError(fmt::format("cannot write the run's folder {}: {}", folder.string(), cause));
}

/// A link counts, wherever it leads.
bool is_taken(const fs::path& path) {
  std::error_code ignored;
  return exists(symlink_status(path, ignored));
}

bool holds_exactly(const fs::path& path, const SpooledBytes& bytes) {
  std::error_code error;
  if (file_size(path, error) != bytes.view().size()) return false;
  std::ifstream file(path, std::ios::binary);
  std::string found;
  bool same = true;
  bytes.each_block([&](std::string_view block) {
    found.resize(block.size());
    same = same && file.read(found.data(), std::ssize(found)) && found == block;
  });
  return same;
}

/// The list may have been edited, so a name in it must not lead out of the folder.
bool lies_within(const fs::path& folder, const fs::path& name) {
  if (!name.has_filename() || name.filename() == "." || name.filename() == "..") return false;
  return !name.has_parent_path() ||
         (name.parent_path() == processes_folder_name && !is_symlink(folder / processes_folder_name));
}

/// runs/NAME-1, or the number after the highest there.
fs::path make_numbered_folder(std::string name) {
  const fs::path parent = "runs";
  name.resize(std::min<std::size_t>(name.size(), 64));
  std::ranges::replace_if(name, [](char c) { return !is_letter(c) && !is_digit(c); }, '_');
  name += '-';
  std::error_code error;
  create_directories(parent, error);
  std::uint64_t highest = 0;
  for (const fs::directory_entry& entry :
       error ? fs::directory_iterator() : fs::directory_iterator(parent, error)) {
    const std::string other = entry.path().filename();
    std::uint32_t number = 0;
    if (other.starts_with(name))
      std::from_chars(other.data() + name.size(), other.data() + other.size(), number);
    highest = std::max<std::uint64_t>(highest, number);
  }
  while (!error) {
    fs::path folder = parent / (name + std::to_string(++highest));
    if (create_directory(folder, error)) return folder;
  }
  refuse_folder(parent, error.message() + " (choose another with -o)");
}

/// Other runs may have been added to a folder's database since, with --db.
void check_one_run_only(const fs::path& database) {
  std::int64_t runs = 0;
  try {
    runs = Database(database, Access::read).integer("SELECT count(*) FROM runs");
  } catch (const InputError&) {
    return;
  } catch (const RunError&) {
    if (fs::file_size(database) > 0) throw;
  }
  if (runs <= 1) return;
  throw InputError(
      fmt::format("{} holds {} runs, and --force replaces only one: move it away, or choose another folder",
                  database.string(), runs));
}

}  // namespace

RunFolder::RunFolder(FolderRequest request, std::string run_name, const Bundle& bundle,
                     std::vector<std::string> files)
    : request_(std::move(request)),
      run_name_(std::move(run_name)),
      path_(request_.place.value_or("")),
      bundle_(bundle),
      files_(std::move(files)) {
  files_.emplace_back("environment.yaml");
  if (request_.place && is_taken(path_)) {
    if (std::error_code ignored; !is_directory(path_, ignored)) refuse_folder(path_, "it is not a folder");
    if (is_taken(path_ / file_list_name)) read_earlier_run();
    std::erase_if(bundle_.files, [&](const InputFile& file) {
      return std::ranges::count(earlier_files_, file.name) == 0 &&
             holds_exactly(path_ / file.name, *file.bytes);
    });
  }
  for (const InputFile& file : bundle_.files) files_.push_back(file.name);
  if (!request_.place) return;
  for (const std::string& name : files_) check_free(name);
}

RunFolder::RunFolder(fs::path path) : path_(std::move(path)) {
  if (!is_taken(path_ / file_list_name))
    throw InputError(fmt::format("{} is not the folder of a run", path_.string()));
  // The processes of a master that was just killed hold the lock for a moment more.
  constexpr double patience_seconds = 3;
  lock_list(0, patience_seconds);
  files_ = read_list();
}

void RunFolder::lock_list(int flags, double patience_seconds) {
  const int descriptor =
      ::open((path_ / file_list_name).c_str(), O_RDWR | O_APPEND | O_CLOEXEC | O_NOFOLLOW | flags, 0666);
  const std::string in_use = "another run is using it";
  if (descriptor < 0) refuse_folder(path_, errno == EEXIST ? in_use : std::strerror(errno));
  list_ = Descriptor(descriptor, "open the run's folder");
  // Some network file systems have no locks, and must still serve.
  for (const RunClock waited; flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
       poll_for({}, 0.01)) {
    if (waited.now() >= patience_seconds) refuse_folder(path_, in_use);
  }
}

std::vector<std::string> RunFolder::read_list() const {
  std::vector<std::string> names;
  std::ifstream list(path_ / file_list_name);
  for (std::string name; std::getline(list, name);) {
    if (lies_within(path_, name)) names.push_back(name);
  }
  return names;
}

void RunFolder::read_earlier_run() {
  if (!request_.force) {
    throw InputError(fmt::format(
        "{} holds an earlier run: choose another folder, or replace it with --force{}", path_.string(),
        CheckpointFolder(path_).has_checkpoint() ? ", or finish it with dvmt resume" : ""));
  }
  lock_list(0);
  for (const std::string& name : read_list()) {
    if (is_taken(path_ / name) && !is_shared_database(name)) earlier_files_.push_back(name);
  }
  if (std::ranges::count(earlier_files_, results_name) > 0) check_one_run_only(path_ / results_name);
}

bool RunFolder::is_shared_database(const std::string& name) const {
  std::error_code ignored;
  const auto resolved = [&](const fs::path& path) { return weakly_canonical(absolute(path), ignored); };
  return request_.database && resolved(*request_.database) == resolved(path_ / name);
}

void RunFolder::check_free(const std::string& name) const {
  if (is_shared_database(name)) {
    if (name == results_name) return;
    throw InputError(
        fmt::format("{} cannot be the database: the run writes that file", (path_ / name).string()));
  }
  if (!is_taken(path_ / name) || std::ranges::count(earlier_files_, name) > 0) return;
  throw InputError(fmt::format("{} is in the way, and no run wrote it: move it, or choose another folder",
                               (path_ / name).string()));
}

void RunFolder::open() {
  std::error_code error;
  if (!request_.place) path_ = make_numbered_folder(run_name_);
  create_directories(path_, error);
  if (error) refuse_folder(path_, error.message());
  if (!list_.open()) lock_list(O_CREAT | O_EXCL);

  if (std::ranges::count(earlier_files_, checkpoint_folder_name) > 0 &&
      !is_symlink(path_ / checkpoint_folder_name))
    CheckpointFolder(path_).remove();
  for (const std::string& name : earlier_files_) {
    if (::unlink((path_ / name).c_str()) != 0 && errno != ENOENT)
      refuse_folder(path_, name + ": " + std::strerror(errno));
  }
  // This succeeds only if nothing else is left there.
  if (!earlier_files_.empty()) ::rmdir((path_ / processes_folder_name).c_str());

  earlier_files_.clear();

  if (::ftruncate(list_.get(), 0) != 0) refuse_folder(path_, std::strerror(errno));
  add_to_list(files_);
  write_bundle(bundle_, path_);
}

void RunFolder::add_to_list(const std::vector<std::string>& files) {
  std::string list;
  for (const std::string& name : files) list += name + '\n';
  write_all(list_.get(), list, path_ / file_list_name);
  std::error_code error;
  if (list.find('/') != std::string::npos) create_directory(path_ / processes_folder_name, error);
  if (error) refuse_folder(path_ / processes_folder_name, error.message());
}

void RunFolder::add_files(const std::vector<std::string>& files) {
  std::vector<std::string> added;
  for (const std::string& name : files) {
    if (std::ranges::count(files_, name) > 0) continue;
    check_free(name);
    added.push_back(name);
  }
  add_to_list(added);
  files_.insert(files_.end(), added.begin(), added.end());
}

void RunFolder::make_inputs_durable() const {
  for (const InputFile& file : bundle_.files) make_durable(path_ / file.name);
  make_durable(path_ / "environment.yaml");
  make_durable(path_ / file_list_name);
}

void RunFolder::make_outputs_durable() const {
  for (const std::string& name : files_) {
    if (is_regular_file(path_ / name)) make_durable(path_ / name);
  }
  if (is_directory(path_ / processes_folder_name)) make_durable(path_ / processes_folder_name);
  make_durable(path_);
}

}  // namespace dvmt
