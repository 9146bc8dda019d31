#include "evaluation/node_results.hpp"

#include <bit>

namespace dvmt {
namespace {

struct ResultsWriter {
  ByteWriter& out;

  template <class... T>
  void operator()(const T&... values) {
    out.put(values...);
  }
  void real(float value) { out.put(std::bit_cast<std::uint32_t>(value)); }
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
  void real(float& value) { value = std::bit_cast<float>(in.get<std::uint32_t>()); }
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
  io(results.index, results.end_time, results.digest);
  io(stats.node, stats.executions, stats.hypotheses, stats.goals, stats.sent, stats.received, stats.busy_time,
     stats.true_work, stats.false_work, stats.useful, stats.dropped, stats.max_queue, stats.mean_queue);
  io.list(stats.load, [&](auto& executions) { io(executions); });
  io.list(stats.sources, [&](auto& source) { io(source.ks, source.invocations); });
  io.list(stats.links, [&](auto& link) { io(link.receiver, link.messages, link.lost); });
  io(stats.points_sent, stats.shed);
  io.list(stats.figures, [&](auto& figure) { io(figure.name, figure.value); });
  io.list(results.solutions,
          [&](auto& solution) { io(solution.vehicle, solution.node, solution.time, solution.belief); });
  io.list(results.milestones,
          [&](auto& milestone) { io(milestone.time, milestone.vehicle, milestone.frames); });
  io.list(results.products, [&](auto& product) { io(product); });
  io.list(results.candidates, [&](auto& candidate) {
    io.list(candidate, [&](auto& point) {
      io(point.point.frame, point.point.place.x, point.point.place.y, point.sensor.value, point.gain,
         point.vehicle_class, point.fused.reports);
      auto& fix = point.fused;
      if (fix.reports == 1) return;
      for (auto* value : {&fix.x, &fix.y, &fix.error.xx, &fix.error.xy, &fix.error.yy}) io.real(*value);
    });
  });
  io.list(results.views.tracks, [&](auto& view) {
    io(view.point.frame, view.point.place.x, view.point.place.y, view.label, view.age, view.evidence,
       view.vehicle_class, view.second_hand, view.new_origins);
    io.real(view.variance);
  });
  io.list(results.views.origins, [&](auto& origin) { io(origin); });
}

}  // namespace

void put(ByteWriter& out, const NodeResults& results) {
  results_fields(ResultsWriter{out}, results);
}

NodeResults get_results(ByteReader& in) {
  NodeResults results;
  results_fields(ResultsReader{in}, results);
  return results;
}

}  // namespace dvmt
