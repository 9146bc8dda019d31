#include "traces/merge.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <deque>
#include <future>
#include <queue>
#include <utility>
#include <vector>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/output_file.hpp"
#include "traces/compression.hpp"
#include "traces/reader.hpp"

namespace dvmt {
namespace {

using Parts = std::deque<TraceReader>;

Parts open_parts(std::span<const std::filesystem::path> files) {
  if (rlimit open_files{};
      ::getrlimit(RLIMIT_NOFILE, &open_files) == 0 && open_files.rlim_cur < files.size() + 256) {
    open_files.rlim_cur = open_files.rlim_max;
    ::setrlimit(RLIMIT_NOFILE, &open_files);
  }
  const std::size_t buffer = std::clamp(32 * LineReader::usual_buffer / files.size(), std::size_t{16} << 10U,
                                        LineReader::usual_buffer);
  Parts parts;
  for (const auto& file : files) parts.emplace_back(file, buffer);
  return parts;
}

[[noreturn]] void throw_different_runs(const TraceReader& a, const TraceReader& b) {
  throw InputError(
      fmt::format("{} and {} are traces of different runs", a.file().string(), b.file().string()));
}

/// The header without what tells one part of a run from another.
TraceHeader header_of_run(TraceHeader header) {
  if (header.part) header.part = TracePart{.count = header.part->count, .run = header.part->run};
  return header;
}

void check_one_whole_run(const Parts& parts) {
  const TraceReader& first = parts.front();
  std::vector<const TraceReader*> by_number(first.header().part.value_or(TracePart{}).count);
  for (const TraceReader& part : parts) {
    if (!part.header().part && parts.size() > 1) {
      throw InputError(
          fmt::format("{} is the trace of a whole run, not of one process", part.file().string()));
    }
    if (header_of_run(part.header()) != header_of_run(first.header())) throw_different_runs(first, part);
    const std::uint32_t number = part.header().part.value_or(TracePart{}).number;
    if (const TraceReader* other = std::exchange(by_number[number - 1], &part)) {
      throw InputError(fmt::format("part {} of the run is given twice: {} and {}", number,
                                   other->file().string(), part.file().string()));
    }
  }
  if (const auto gap = std::ranges::find(by_number, nullptr); gap != by_number.end()) {
    throw InputError(fmt::format("part {} is missing: the run had {} processes, and traces of {} are given",
                                 gap - by_number.begin() + 1, by_number.size(), parts.size()));
  }
}

TraceEnd end_of_run(const Parts& parts) {
  const auto without_until = [](TraceEnd end) {
    end.until.reset();
    return end;
  };
  for (const TraceReader& part : parts) {
    if (without_until(part.end()) != without_until(parts.front().end()))
      throw_different_runs(parts.front(), part);
  }
  return without_until(parts.front().end());
}

class MergedFile {
 public:
  MergedFile(const std::filesystem::path& file, std::span<const std::filesystem::path> parts)
      : file_(file, parts), compressed_(named_as_compressed(file)) {}

  void write(std::string_view text) { file_.write(compressed_ ? compress_frame(text) : text); }
  void commit() { file_.commit(); }

 private:
  OutputFile file_;
  bool compressed_;
};

class Merger {
 public:
  explicit Merger(LineSink out) : out_(std::move(out)) {}

  /// Copies the events of all the parts, in order.
  void merge(Parts& parts) {
    for (TraceReader& part : parts) {
      if (advance(part)) waiting_.push(&part);
    }
    while (!waiting_.empty()) {
      TraceReader& part = *waiting_.top();
      waiting_.pop();
      const ExecutionKey limit = waiting_.empty() ? ExecutionKey{never} : waiting_.top()->key();
      if (part.key() == limit) throw_different_runs(part, *waiting_.top());
      do {
        copy(part);
      } while (advance(part) && part.key() < limit);
      if (!part.ended()) waiting_.push(&part);
    }
    write_batch();
    writing_.get();
  }

  TraceSeal seal() const { return seal_; }
  std::optional<Tick> until() const { return until_ == never ? std::nullopt : std::optional(until_); }

 private:
  struct Later {
    bool operator()(const TraceReader* a, const TraceReader* b) const { return a->key() > b->key(); }
  };

  /// A part has no event at or after its own `until`, so that is learnt before any such event is copied.
  bool advance(TraceReader& part) {
    const bool more = part.next();
    if (part.alteration()) throw InputError(*part.alteration());
    if (!more) until_ = std::min(until_, part.end().until.value_or(never));
    return more;
  }

  void copy(const TraceReader& part) {
    if (part.key().time >= until_) return;
    batch_.append(part.line());
    batch_.append("\n");
    seal_.add(part.line_hash());
    if (batch_.size() >= text_per_frame) write_batch();
  }

  /// Writing takes as long as reading and merging, so it goes on beside them.
  void write_batch() {
    if (writing_.valid()) writing_.get();
    std::swap(batch_, written_);
    batch_.clear();
    writing_ = std::async(std::launch::async | std::launch::deferred, [this] { out_(written_.view()); });
  }

  LineSink out_;
  std::priority_queue<TraceReader*, std::vector<TraceReader*>, Later> waiting_;
  ByteWriter batch_;
  TraceSeal seal_;
  Tick until_ = never;
  ByteWriter written_;
  /// Last, so that it is waited for before anything that it uses goes.
  std::future<void> writing_;
};

}  // namespace

std::int64_t merge_traces(std::span<const std::filesystem::path> parts, const std::filesystem::path& out) {
  if (parts.empty()) throw InputError("there are no traces to merge");
  Parts readers = open_parts(parts);
  check_one_whole_run(readers);

  MergedFile file(out, parts);
  TraceHeader header = readers.front().header();
  header.part.reset();
  file.write(header_line(header));
  Merger merger([&](std::string_view lines) { file.write(lines); });
  merger.merge(readers);
  EndLine end{end_of_run(readers), merger.seal()};
  end.end.until = merger.until();
  file.write(end_line(end));
  file.commit();
  return merger.seal().events;
}

void merge_events(std::span<const std::filesystem::path> parts, const LineSink& take) {
  Parts readers = open_parts(parts);
  check_one_whole_run(readers);
  Merger(take).merge(readers);
}

}  // namespace dvmt
