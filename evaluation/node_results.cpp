#include "evaluation/node_results.hpp"

namespace dvmt {
namespace {

struct ResultsWriter {
  ByteWriter& out;

  template <class... T>
  void operator()(const T&... values) {
    out.put(values...);
  }
  template <class T, class Each>
  void list(const std::vector<T>& items, Each&& each) {
    out.put(items.size());
    for (const T& item : items) each(item);
  }
};

struct ResultsReader {
  ByteReader& in;

  template <class... T>
  void operator()(T&... values) {
    in.read(values...);
  }
  template <class T, class Each>
  void list(std::vector<T>& items, Each&& each) {
    items.resize(in.count());
    for (T& item : items) each(item);
  }
};

/// The one list of the results' fields, for writing and for reading.
template <class Io, class AnyResults>
void results_fields(Io io, AnyResults& results) {
  auto& stats = results.stats;
  io(results.end_time, results.digest);
  io(stats.node, stats.executions, stats.hypotheses, stats.goals, stats.sent, stats.received, stats.busy_time,
     stats.true_work, stats.false_work, stats.useful, stats.dropped, stats.max_queue, stats.mean_queue);
  io.list(stats.load, [&](auto& executions) { io(executions); });
  io.list(stats.sources, [&](auto& source) { io(source.ks, source.invocations); });
  io.list(stats.links, [&](auto& link) { io(link.receiver, link.messages, link.lost); });
  io(stats.points_sent, stats.shed);
  io.list(stats.figures, [&](auto& figure) { io(figure.name, figure.value); });
}

}  // namespace

void put(ByteWriter& out, const NodeTotals& totals) {
  results_fields(ResultsWriter{out}, totals);
}

void get(ByteReader& in, NodeTotals& totals) {
  results_fields(ResultsReader{in}, totals);
}

}  // namespace dvmt
