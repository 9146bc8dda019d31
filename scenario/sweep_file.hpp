// A sweep file: environments, settings to vary, and seeds.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "scenario/load.hpp"

namespace dvmt {

class SweepFile {
 public:
  /// Reads the file and all that it names, and checks every combination. Throws InputError. The overrides, as
  /// of --set, apply to each environment before the varied settings.
  explicit SweepFile(const std::filesystem::path& file, std::span<const std::string> overrides = {});
  SweepFile(SweepFile&& other) noexcept;
  ~SweepFile();

  /// The number of runs. They count from 0; seeds change fastest, then the last varied key, and environments
  /// slowest.
  std::size_t size() const;
  std::size_t environment_count() const;
  std::size_t seed_count() const;
  /// The dotted paths under `vary`, in the file's order.
  std::vector<std::string> varied_keys() const;
  /// Without repeats.
  const std::vector<std::string>& warnings() const;
  /// The files that were read.
  const std::vector<std::filesystem::path>& sources() const;

  /// For people, such as "e1.yaml network.delay=4 seed=7".
  std::string describe(std::size_t run) const;
  /// Reads and parses no file again, and is safe to call from several threads. Every varied key is among the
  /// parameters; `warnings` is empty.
  Scenario load(std::size_t run) const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace dvmt
