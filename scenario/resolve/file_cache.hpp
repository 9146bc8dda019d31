// The CSV files and libraries that environments name, each read and parsed once.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "scenario/bundle.hpp"
#include "scenario/scene.hpp"
#include "scenario/text/value.hpp"

namespace dvmt {

/// Safe to use from several threads.
class FileCache {
 public:
  /// Reads from the disk.
  FileCache() = default;
  /// Holds the bundle's files and no others.
  explicit FileCache(const Bundle& bundle);

  /// Null, after adding a fault, if the file cannot be read.
  std::shared_ptr<const SpooledBytes> bytes(const Value& path, Faults& faults);
  /// From a {file: ...} map. Never null.
  std::shared_ptr<const MoverTable> movers(const Value& table, Faults& faults);
  std::shared_ptr<const RecordedSignals> detections(const Value& table, Faults& faults);

  /// What was read from the disk.
  std::vector<std::filesystem::path> sources() const;

 private:
  template <class T>
  using Cache = std::map<std::string, std::shared_ptr<const T>>;
  template <class T, class Parse>
  std::shared_ptr<const T> parsed(Cache<T>& cache, const Value& table, Faults& faults, Parse parse);

  bool from_bundle_ = false;
  mutable std::mutex mutex_;
  Cache<SpooledBytes> bytes_;
  Cache<MoverTable> movers_;
  Cache<RecordedSignals> detections_;
};

}  // namespace dvmt
