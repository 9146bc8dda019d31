#include "scenario/resolve/file_cache.hpp"

#include "scenario/format/layers.hpp"
#include "scenario/limits.hpp"
#include "scenario/resolve/tables.hpp"
#include "scenario/text/encoding.hpp"
#include "scenario/text/yaml.hpp"

namespace dvmt {

FileCache::FileCache(const Bundle& bundle) : from_bundle_(true) {
  for (const InputFile& file : bundle.files) bytes_[file.name] = file.bytes;
}

std::shared_ptr<const SpooledBytes> FileCache::bytes(const Value& path, Faults& faults) {
  if (!path.sound) return nullptr;
  const std::filesystem::path file = path_of(path);
  const std::scoped_lock lock(mutex_);
  if (const auto known = bytes_.find(file); known != bytes_.end()) return known->second;
  if (from_bundle_) {
    faults.add(path.where, excerpt(path.text) + " was not stored with this environment");
    return nullptr;
  }
  try {
    auto content = std::make_shared<const SpooledBytes>(spool_input(file, limits::data_bytes));
    return bytes_[file] = std::move(content);
  } catch (const InputError& error) {
    faults.add(path.where, error.what());
    return nullptr;
  }
}

template <class T, class Parse>
std::shared_ptr<const T> FileCache::parsed(Cache<T>& cache, const Value& table, Faults& faults, Parse parse) {
  const std::shared_ptr<const SpooledBytes> content = bytes(table["file"], faults);
  if (!content || !table.sound) return std::make_shared<const T>();
  const std::filesystem::path file = path_of(table["file"]);
  const std::scoped_lock lock(mutex_);
  std::shared_ptr<const T>& entry = cache[file.string() + '\n' + yaml_line(table)];
  if (!entry) entry = std::make_shared<const T>(parse(*content, Where::start_of(file), table, faults));
  return entry;
}

std::shared_ptr<const MoverTable> FileCache::movers(const Value& table, Faults& faults) {
  return parsed(movers_, table, faults, parse_movers);
}

std::shared_ptr<const RecordedSignals> FileCache::detections(const Value& table, Faults& faults) {
  return parsed(detections_, table, faults, parse_detections);
}

std::vector<std::filesystem::path> FileCache::sources() const {
  const std::scoped_lock lock(mutex_);
  std::vector<std::filesystem::path> files;
  if (from_bundle_) return files;
  for (const auto& [file, content] : bytes_) files.emplace_back(file);
  return files;
}

}  // namespace dvmt
