// Runs an environment from a program. Link with dvmt::dvmt, from find_package(dvmt).
//
//   const dvmt::RunResult result = dvmt::run_environment("e1.yaml", {.settings = {"network.delay=4"}});
//
// Later releases may add fields at the end of these structs, so reach the fields by name.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace dvmt {

struct RunOptions {
  /// Each is the KEY=VALUE of a --set option.
  std::vector<std::string> settings;
  /// With 1 the run stays in the calling thread, and many threads may run at once. More are forked, which is
  /// safe only while the program has no other thread.
  unsigned processes = 1;
  /// If set, the run's folder, with the full trace and the database. It must not hold an earlier run.
  /// Otherwise nothing is written.
  std::optional<std::filesystem::path> folder;
};

// The name changes when a release adds fields, so that code compiled with an older header is never handed a
// larger result than it has room for.
inline namespace v1_1 {

/// The fields from `outcome` to `digest` are the columns of those names in the database's table `runs`.
struct RunResult {
  struct TrackPoint {
    std::int32_t frame = 0;
    std::int32_t x = 0;
    std::int32_t y = 0;
  };
  struct Track {
    std::int32_t vehicle_class = 0;
    std::vector<TrackPoint> points;
  };

  /// "solved", "quiescent" or "time_limit".
  std::string outcome;
  std::optional<std::int64_t> solution_time;
  std::int64_t end_time = 0;
  std::int64_t executions = 0;
  std::int64_t hypotheses = 0;
  std::int64_t messages = 0;
  /// Set where there is truth.
  std::optional<double> gospa;
  std::optional<double> idf1;
  std::string digest;
  /// The network's answer.
  std::vector<Track> tracks;
  /// What is legal in the environment but likely wrong.
  std::vector<std::string> warnings;

  /// The columns of these names too. The first six are set where there is truth and a picture to score.
  std::optional<double> live_gospa;
  std::optional<double> live_idf1;
  std::optional<double> live_missed;
  std::optional<double> live_false;
  std::optional<std::int64_t> switches;
  std::optional<double> latency;
  std::int64_t points_sent = 0;
  /// The live pictures: for each track in them, where it was shown in each frame.
  std::vector<std::vector<TrackPoint>> live_tracks;
};

/// Throws std::invalid_argument for bad input, with a "file:line:column: cause" line for each fault, and
/// std::runtime_error if the run fails.
RunResult run_environment(const std::filesystem::path& file, const RunOptions& options = {});

}  // namespace v1_1
}  // namespace dvmt
