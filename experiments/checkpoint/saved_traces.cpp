#include "experiments/checkpoint/saved_traces.hpp"

#include "traces/merge.hpp"
#include "traces/writer.hpp"

namespace dvmt {

void complete_trace_marks(const CheckpointFolder& folder, Checkpoint& checkpoint) {
  for (std::size_t trace = 0; trace < checkpoint.trace_files.size(); ++trace) {
    TraceMark mark = decode_trace_mark(checkpoint.cut.trace_marks.at(trace));
    mark.size = file_size(folder.run() / checkpoint.trace_files[trace]);
    checkpoint.cut.trace_marks[trace] = encode(mark);
  }
}

void rewind_traces(const CheckpointFolder& folder, const Checkpoint& checkpoint) {
  for (std::size_t trace = 0; trace < checkpoint.trace_files.size(); ++trace) {
    const TraceMark mark = decode_trace_mark(checkpoint.cut.trace_marks.at(trace));
    const TraceWriter rewound(folder.run() / checkpoint.trace_files[trace], TraceMark{mark.size});
  }
}

std::vector<std::filesystem::path> end_traces_at_cut(const CheckpointFolder& folder,
                                                     const Checkpoint& checkpoint,
                                                     const std::string& outcome) {
  std::vector<std::filesystem::path> files;
  for (const std::string& name : checkpoint.trace_files) {
    const TraceMark mark = decode_trace_mark(checkpoint.cut.trace_marks.at(files.size()));
    files.push_back(folder.run() / name);
    if (!exists(files.back())) throw DecodeError(files.back().string() + " is missing");
    TraceWriter(files.back(), mark).close({.outcome = outcome, .until = checkpoint.cut.tick});
  }
  return files;
}

void verify_traces(const CheckpointFolder& folder, const Checkpoint& checkpoint) {
  if (checkpoint.trace_files.empty()) return;
  merge_events(end_traces_at_cut(folder, checkpoint, "interrupted"), [](std::string_view) {});
}

Checkpoint with_trace_files(const CheckpointFolder& folder, const Checkpoint& checkpoint,
                            std::vector<std::string> files, std::span<const TraceHeader> headers) {
  Checkpoint next = checkpoint;
  ++next.number;
  next.trace_files = std::move(files);
  next.cut.trace_marks.clear();
  for (std::size_t trace = 0; trace < headers.size(); ++trace) {
    TraceWriter writer(folder.draft_of_trace(next, trace), headers[trace]);
    if (trace == 0) {
      merge_events(end_traces_at_cut(folder, checkpoint, "interrupted"),
                   [&](std::string_view lines) { writer.write(lines); });
    }
    // Only the writer of a whole trace takes held lines over.
    if (headers[trace].part) writer.flush();
    next.cut.trace_marks.push_back(encode(writer.mark()));
  }
  return next;
}

}  // namespace dvmt
