// All that is kept of one run: what the store writes and the summary shows.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "distributor/distribution.hpp"
#include "distributor/stats.hpp"
#include "evaluation/findings.hpp"
#include "scenario/load.hpp"
#include "traces/detail.hpp"

namespace dvmt {

enum class Outcome : std::uint8_t { solved, quiescent, time_limit, failed, interrupted };

std::string_view name_of(Outcome outcome);
std::string_view protocol_name(SyncProtocol protocol);

constexpr bool ran_to_its_end(Outcome outcome) {
  return outcome != Outcome::failed && outcome != Outcome::interrupted;
}

/// How the simulator did the job. Only this depends on the distribution.
struct Effort {
  std::size_t process_count = 1;
  std::size_t machine_count = 1;
  SyncSettings sync;
  TraceDetail trace = TraceDetail::none;
  /// The whole run, and its stages.
  double wall_seconds = 0;
  double setup_seconds = 0;
  double simulate_seconds = 0;
  double conclude_seconds = 0;
  double merge_seconds = 0;
  /// From Evaluator::serial_seconds.
  double serial_evaluation_seconds = 0;
  /// Empty if the run failed.
  std::vector<ProcessStats> processes;
  /// The nodes of each of `processes`.
  std::vector<std::vector<NodeId>> placement;

  /// What no number of cores would shorten, a trace's merge aside.
  double serial_seconds() const {
    return wall_seconds - simulate_seconds - conclude_seconds - merge_seconds + serial_evaluation_seconds;
  }
};

struct RunRecord {
  std::string name;
  std::uint64_t seed = 1;
  Bundle bundle;
  std::vector<Parameter> parameters;
  std::string fingerprint;

  Outcome outcome = Outcome::failed;
  /// Why the run failed.
  std::string error;
  /// Only a run that ran to its end has one.
  std::optional<std::string> digest;
  /// Empty if the run failed; if it was interrupted, up to the last safe time and with no scores.
  Findings findings;

  Effort effort;

  /// The sum over all nodes, as in `total(&NodeStats::executions)`.
  std::int64_t total(std::int64_t NodeStats::* count) const;
  std::int64_t lost_messages() const;
};

/// 32 hex digits that stand for the bytes.
std::string content_hash(const SpooledBytes& bytes);

/// Names a run before it is made: a hash of its settings, seed, input files and this release's version.
std::string fingerprint_of(const Bundle& bundle);

/// The record of a run that has yet to give anything: `failed`, for this reason.
RunRecord failed_record(const Scenario& scenario, std::string error);

/// A hash of the nodes' digests, the outcome and the answer.
std::string digest_of(const Findings& findings, Outcome outcome);

/// The share of the time at work in which every process was busy (thesis §5.3), from 0 to 1.
std::optional<double> concurrency_of(const std::vector<ProcessStats>& processes);

}  // namespace dvmt
