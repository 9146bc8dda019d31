#include "experiments/store/record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/hash.hpp"
#include "base/version.hpp"
#include "evaluation/output.hpp"

namespace dvmt {

std::string_view name_of(Outcome outcome) {
  constexpr std::array names{"solved", "quiescent", "time_limit", "failed", "interrupted"};
  return names.at(static_cast<std::size_t>(outcome));
}

std::string_view protocol_name(SyncProtocol protocol) {
  return protocol == SyncProtocol::lockstep ? "lockstep" : "updates";
}

std::int64_t RunRecord::total(std::int64_t NodeStats::* count) const {
  std::int64_t sum = 0;
  for (const NodeStats& node : findings.nodes) sum += node.*count;
  return sum;
}

std::int64_t RunRecord::lost_messages() const {
  std::int64_t lost = 0;
  for (const NodeStats& node : findings.nodes) {
    for (const LinkStats& link : node.links) lost += link.lost;
  }
  return lost;
}

std::string content_hash(const SpooledBytes& bytes) {
  return fmt::format("{:016x}{:016x}", hash_bytes(bytes, 1), hash_bytes(bytes, 2));
}

std::string fingerprint_of(const Bundle& bundle) {
  std::vector<std::string> files;
  files.reserve(bundle.files.size());
  for (const InputFile& file : bundle.files) files.push_back(content_hash(*file.bytes) + file.name);
  std::ranges::sort(files);
  ByteWriter all;
  all.put(version(), bundle.yaml);
  for (const std::string& file : files) all.put(file);
  return content_hash(SpooledBytes(all.take()));
}

RunRecord failed_record(const Scenario& scenario, std::string error) {
  return {.name = scenario.environment.name,
          .seed = scenario.environment.seed,
          .bundle = scenario.bundle,
          .parameters = scenario.parameters,
          .fingerprint = fingerprint_of(scenario.bundle),
          .outcome = Outcome::failed,
          .error = std::move(error)};
}

std::string digest_of(const Findings& findings, Outcome outcome) {
  std::uint64_t digest = hash_bytes(name_of(outcome), findings.nodes_digest);
  ByteWriter bytes;
  findings.output->each<AnswerPart>([&](const AnswerPart& track) {
    bytes.clear();
    bytes.put(track.vehicle_class);
    for (const Point& point : track.points) bytes.put(point.frame, point.place.x, point.place.y);
    digest = hash_bytes(bytes.view(), digest);
  });
  return fmt::format("{:016x}", digest);
}

std::optional<double> concurrency_of(const std::vector<ProcessStats>& processes) {
  // A span that joins several stretches does not say where its gaps are. They are taken to be spread evenly,
  // and independent of other processes' gaps.
  struct Change {
    double time;
    std::size_t process;
    double busy_share;
  };
  std::vector<Change> changes;
  for (std::size_t process = 0; process < processes.size(); ++process) {
    for (const BusySpan& span : processes[process].spans) {
      if (span.end <= span.start) continue;
      changes.push_back({span.start, process, std::min(1.0, span.busy / (span.end - span.start))});
      changes.push_back({span.end, process, 0});
    }
  }
  if (changes.empty()) return std::nullopt;
  // Where one span ends as the next begins, the end comes first.
  std::ranges::sort(changes, {},
                    [](const Change& change) { return std::pair(change.time, change.busy_share); });

  std::vector<double> busy_shares;
  busy_shares.reserve(processes.size());
  // One with no spans had left the run before the others' began.
  for (const ProcessStats& process : processes) busy_shares.push_back(process.spans.empty() ? 1 : 0);
  double all_busy = 0;
  double since = changes.front().time;
  for (const Change& change : changes) {
    double share = 1;
    for (const double one : busy_shares) share *= one;
    all_busy += share * (change.time - since);
    since = change.time;
    busy_shares[change.process] = change.busy_share;
  }
  return std::min(1.0, all_busy / (changes.back().time - changes.front().time));
}

}  // namespace dvmt
