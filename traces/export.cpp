#include "traces/export.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

namespace dvmt {
namespace {

constexpr std::array<std::string_view, 3> exported_processors{"local", "send", "receive"};

/// Ticks as microseconds. Formatting, not multiplying, so that no tick overflows.
std::string microseconds(std::int64_t ticks) {
  return ticks == 0 ? "0" : fmt::format("{}000", ticks);
}

class Exporter {
 public:
  explicit Exporter(const TextSink& write) : write_(write) {}

  void take(ExecutionKey key, std::string_view event, const JsonLine& fields) {
    if (key != key_ || event == "invoke") close_slice();
    key_ = key;
    if (named_.insert(key.node).second) name_node();
    if (event == "invoke") {
      open_slice(fields);
    } else if (event == "hypothesis" && slice_ && fields.text("ksi") == slice_->ksi) {
      slice_->made += (slice_->made.empty() ? "" : " ") + std::string(fields.text("id"));
    } else if (event == "send" && fields.flag("lost").value_or(false)) {
      mark(fmt::format("lost to node {}", fields.integer("to").value_or(0)), slice_start());
    } else if (event == "send") {
      flow(R"("ph":"s")", fields.text("message"), fields.integer("to").value_or(0));
    } else if (event == "receive") {
      flow(R"("ph":"f","bp":"e")", fields.text("message"), key.node.value);
    } else if (event == "solution") {
      mark("found " + std::string(fields.text("vehicle")), fields.integer("found").value_or(key.time.value));
    }
  }

  void close_slice() {
    if (!slice_) return;
    emit(slice_->thread,
         fmt::format(R"("ph":"X","cat":"ksi","name":{},"ts":{},"dur":{},"args":{{"ksi":{},"rating":{}{}}})",
                     json_string(slice_->ks), microseconds(slice_->start),
                     microseconds(slice_->end - slice_->start), json_string(slice_->ksi), slice_->rating,
                     slice_->made.empty() ? "" : R"(,"made":)" + json_string(slice_->made)));
    slice_.reset();
  }

 private:
  /// A KSI, held back until the hypotheses that it made are known.
  struct Slice {
    std::ptrdiff_t thread;
    std::string ksi;
    std::string ks;
    std::int64_t start;
    std::int64_t end;
    std::int64_t rating;
    std::string made;
  };

  void open_slice(const JsonLine& fields) {
    const std::int64_t start = std::max<std::int64_t>(0, fields.integer("start").value_or(key_.time.value));
    slice_ = Slice{.thread = std::ranges::find(exported_processors, fields.text("processor")) -
                             exported_processors.begin(),
                   .ksi = std::string(fields.text("ksi")),
                   .ks = std::string(fields.text("ks")),
                   .start = start,
                   .end = std::max(start, fields.integer("end").value_or(start)),
                   .rating = fields.integer("rating").value_or(0)};
  }

  std::int64_t slice_start() const { return slice_ ? slice_->start : key_.time.value; }

  void name_node() {
    emit(0, fmt::format(R"("ph":"M","name":"process_name","args":{{"name":"node {}"}})", key_.node.value));
    emit(0,
         fmt::format(R"("ph":"M","name":"process_sort_index","args":{{"sort_index":{}}})", key_.node.value));
    std::ptrdiff_t thread = 0;
    for (const std::string_view processor : exported_processors) {
      emit(thread++, fmt::format(R"("ph":"M","name":"thread_name","args":{{"name":"{}"}})", processor));
    }
  }

  void flow(std::string_view phase, std::string_view message, std::int64_t receiver) {
    // Viewers read the id as a double, which holds 53 bits.
    const std::uint64_t id = hash_bytes(message, static_cast<std::uint64_t>(receiver)) >> 11U;
    emit(slice_ ? slice_->thread : 0, fmt::format(R"({},"cat":"message","name":"message","id":{},"ts":{})",
                                                  phase, id, microseconds(slice_start())));
  }

  void mark(std::string_view name, std::int64_t time) {
    emit(slice_ ? slice_->thread : 0,
         fmt::format(R"("ph":"i","s":"t","name":{},"ts":{})", json_string(name), microseconds(time)));
  }

  /// Thread ids are unique over all processes, as viewers expect.
  void emit(std::ptrdiff_t thread, std::string_view fields) {
    write_(fmt::format("{}\n{{\"pid\":{},\"tid\":{},{}}}", separator_, key_.node.value,
                       std::int64_t{10} * key_.node.value + thread + 1, fields));
    separator_ = ",";
  }

  const TextSink& write_;
  std::string_view separator_;
  ExecutionKey key_;
  std::set<NodeId> named_;
  std::optional<Slice> slice_;
};

}  // namespace

void export_trace(TraceReader& trace, const TraceFilter& filter, const TextSink& write) {
  write(fmt::format(R"({{"displayTimeUnit":"ms","otherData":{{"name":{},"seed":{}}},"traceEvents":[)",
                    json_string(trace.header().name), trace.header().seed));
  Exporter exporter(write);
  while (const JsonLine* fields = filter.next(trace)) exporter.take(trace.key(), trace.event(), *fields);
  exporter.close_slice();
  write("\n]}\n");
}

}  // namespace dvmt
