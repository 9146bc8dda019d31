// How the search for the true vehicles goes: which are found, and how long their true tracks have grown.
#pragma once

#include <optional>
#include <vector>

#include "evaluation/findings.hpp"
#include "evaluation/harvest.hpp"
#include "world/truth.hpp"

namespace dvmt {

/// It takes the packets of each step in turn.
class Search {
 public:
  explicit Search(const Truth& truth) : is_found_(truth.vehicle_count()), longest_(truth.vehicle_count()) {}

  /// Returns them in the order of (vehicle, time, node).
  std::vector<Solution> add_solutions(Packets packets);
  std::vector<Progress> add_milestones(Packets packets);

  std::uint32_t found() const { return found_; }
  /// When the latest of those was first found.
  Tick last_find() const { return last_find_; }
  /// That of the lowest vehicle in the first step that has any.
  const std::optional<Solution>& first_solution() const { return first_; }
  const Progress& progress() const { return progress_; }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(is_found_, found_, last_find_, first_, longest_, progress_);
  }

 private:
  std::vector<std::uint8_t> is_found_;
  std::uint32_t found_ = 0;
  Tick last_find_;
  std::optional<Solution> first_;
  /// By vehicle: the frames of its longest true track.
  std::vector<std::int32_t> longest_;
  Progress progress_;
};

}  // namespace dvmt
