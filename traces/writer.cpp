#include "traces/writer.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <utility>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/output_file.hpp"
#include "traces/compression.hpp"
#include "traces/reader.hpp"

namespace dvmt {

/// A trace is written under its own name, so that a run that dies leaves what it had. Sizes are those of the
/// text, also if the file is compressed.
class TraceFile {
 public:
  TraceFile(std::filesystem::path file, int flags)
      : file_(std::move(file)), descriptor_(::open(file_.c_str(), O_WRONLY | O_CLOEXEC | flags, 0666)) {
    check(descriptor_);
  }
  TraceFile(const TraceFile&) = delete;
  TraceFile& operator=(const TraceFile&) = delete;
  ~TraceFile() {
    if (descriptor_ >= 0) ::close(descriptor_);
  }

  void write(std::string_view text) {
    write_all(descriptor_, compressed_ ? compress_frame(text) : text, file_);
  }
  /// How much text is worth a write.
  std::size_t batch() const { return compressed_ ? text_per_frame : std::size_t{256} << 10U; }

  /// The end of the text, enough for an end line, and how much comes before that. A frame that the writer
  /// left unfinished is removed.
  std::pair<std::string, std::uintmax_t> tail() {
    if (compressed_) {
      TraceFrame last = frame_at(file_, UINTMAX_MAX);
      cut_file(last.end);
      return {std::move(last.text), last.text_start};
    }
    const std::uintmax_t size = file_size(file_);
    std::string text(std::min<std::uintmax_t>(size, 4096), '\0');
    const std::uintmax_t start = size - text.size();
    std::ifstream in(file_, std::ios::binary);
    if (!in.seekg(static_cast<std::streamoff>(start)).read(text.data(), std::ssize(text))) text.clear();
    return {std::move(text), start};
  }

  void truncate(std::uintmax_t size) {
    if (!compressed_) return cut_file(size);
    const TraceFrame frame = frame_at(file_, size);
    cut_file(frame.start);
    write(std::string_view(frame.text).substr(0, size - frame.text_start));
  }
  void close() { check(::close(std::exchange(descriptor_, -1))); }

  /// These two count the file's own bytes.
  std::uintmax_t stored_size() const { return file_size(file_); }
  void cut_file(std::uintmax_t size) { check(::ftruncate(descriptor_, static_cast<off_t>(size))); }

 private:
  void check(int result) const {
    if (result < 0) throw RunError(fmt::format("cannot write {}: {}", file_.string(), std::strerror(errno)));
  }

  std::filesystem::path file_;
  bool compressed_ = named_as_compressed(file_);
  int descriptor_;
};

namespace {

/// The header and events that a trace keeps, and the tick before which they are complete.
struct KeptLines {
  std::uintmax_t size = 0;
  TraceSeal seal;
  std::optional<Tick> until;
};

/// Everything before the end line, if there is one.
std::optional<KeptLines> keep_all_lines(TraceFile& file) {
  const auto [tail, before_tail] = file.tail();
  if (!tail.ends_with('\n')) return std::nullopt;
  const std::string last = tail.substr(tail.rfind('\n', tail.size() - 2) + 1);
  const auto line = parse_end(last);
  if (!line || !line->seal) return std::nullopt;
  return KeptLines{before_tail + tail.size() - last.size(), *line->seal, line->end.until};
}

KeptLines keep_lines_before(const std::filesystem::path& file, Tick until, bool closed) {
  LineReader lines(file);
  const auto header = lines.next();
  if (!header || lines.unterminated()) throw RunError(fmt::format("{} has no header", file.string()));
  KeptLines all{.size = header->size() + 1, .until = until};
  KeptLines whole_ticks{.size = all.size, .until = Tick(0)};
  while (const auto line = lines.next()) {
    const auto opening = read_opening(*line);
    if (!opening) break;
    if (opening->key.time >= until) return all;
    if (opening->key.time > *whole_ticks.until) whole_ticks = {all.size, all.seal, opening->key.time};
    all.size += line->size() + 1;
    all.seal.add(hash_bytes(*line));
  }
  return closed ? all : whole_ticks;
}

}  // namespace

struct TraceWriter::State {
  State(const std::filesystem::path& path, int flags) : file(path, flags) {}

  void flush() {
    // Whatever becomes of this write, its lines must not be written twice.
    const std::string_view lines = pending.view();
    pending.clear();
    file.write(lines);
  }

  TraceFile file;
  ByteWriter pending;
  TraceSeal seal;
};

TraceWriter::TraceWriter(const std::filesystem::path& file, const TraceHeader& header)
    : state_(std::make_unique<State>(file, O_CREAT | O_TRUNC)) {
  state_->file.write(header_line(header));
}

TraceWriter::TraceWriter(const std::filesystem::path& file, const TraceMark& mark)
    : state_(std::make_unique<State>(file, O_APPEND)) {
  if (state_->file.stored_size() < mark.size)
    throw DecodeError(fmt::format("{} is damaged: it is cut short", file.string()));
  state_->file.cut_file(mark.size);
  state_->pending.append(mark.held);
  state_->seal = mark.seal;
}

TraceWriter::~TraceWriter() {
  try {
    state_->flush();
  } catch (const RunError&) {  // NOLINT(bugprone-empty-catch): the run is failing already
  }
}

// A frame ends with the line that fills it, as in a merged trace. So the compressed bytes, too, are the same
// however a run was distributed.
void TraceWriter::write(std::string_view lines) {
  std::size_t taken = 0;
  for (std::size_t start = 0; start < lines.size();) {
    const std::size_t end = std::min(lines.find('\n', start), lines.size() - 1);
    state_->seal.add(hash_bytes(lines.substr(start, end - start)));
    start = end + 1;
    if (state_->pending.size() + (start - taken) < state_->file.batch()) continue;
    state_->pending.append(lines.substr(taken, start - taken));
    state_->flush();
    taken = start;
  }
  state_->pending.append(lines.substr(taken));
}

void TraceWriter::flush() {
  state_->flush();
}

TraceMark TraceWriter::mark() const {
  return {state_->file.stored_size(), std::string(state_->pending.view()), state_->seal};
}

void TraceWriter::close(const TraceEnd& end) {
  state_->flush();
  state_->file.write(end_line({end, state_->seal}));
  state_->file.close();
}

Bytes encode(const TraceMark& mark) {
  ByteWriter out;
  out.put(mark.size, mark.held, mark.seal.events, mark.seal.checksum);
  return out.take();
}

TraceMark decode_trace_mark(std::string_view bytes) {
  TraceMark mark;
  ByteReader(bytes).read(mark.size, mark.held, mark.seal.events, mark.seal.checksum);
  return mark;
}

void end_trace(const std::filesystem::path& file, const TraceEnd& end) {
  TraceFile out(file, O_APPEND);
  std::optional<KeptLines> kept = keep_all_lines(out);
  if (!kept || end.until) {
    const Tick complete_before = kept ? kept->until.value_or(never) : never;
    kept = keep_lines_before(file, std::min(complete_before, end.until.value_or(never)), kept.has_value());
  }
  EndLine line{end, kept->seal};
  line.end.until = kept->until;
  out.truncate(kept->size);
  out.write(end_line(line));
  out.close();
}

}  // namespace dvmt
