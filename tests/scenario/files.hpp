// Input files for a test, in a folder that goes when the test ends.
#pragma once

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "scenario/load.hpp"

namespace dvmt::testing {

inline const std::filesystem::path shipped = std::filesystem::path(DVMT_SOURCE_DIR) / "environments";

inline Scenario shipped_scenario(const std::string& name, const std::vector<std::string>& overrides = {}) {
  return load_scenario(shipped / (name + ".yaml"), overrides);
}

inline Environment e1_with(const std::vector<std::string>& overrides) {
  return shipped_scenario("e1", overrides).environment;
}

class Folder {
 public:
  Folder() {
    std::string pattern = std::filesystem::temp_directory_path() / "dvmt-test-XXXXXX";
    path_ = mkdtemp(pattern.data());
  }
  Folder(const Folder&) = delete;
  ~Folder() { std::filesystem::remove_all(path_); }

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path write(const std::string& name, const std::string& text) const {
    std::filesystem::create_directories((path_ / name).parent_path());
    std::ofstream(path_ / name, std::ios::binary) << text;
    return path_ / name;
  }

 private:
  std::filesystem::path path_;
};

}  // namespace dvmt::testing
