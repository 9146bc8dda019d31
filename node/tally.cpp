#include "node/tally.hpp"

namespace dvmt {
namespace {

struct TallyWriter {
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

struct TallyReader {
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

/// The one list of a tally's fields, for writing and for reading.
template <class Io, class AnyTally>
void tally_fields(Io io, AnyTally& tally) {
  auto& stats = tally.stats;
  io(tally.index, tally.end_time, tally.digest);
  io(stats.node, stats.executions, stats.hypotheses, stats.goals, stats.sent, stats.received, stats.busy_time,
     stats.true_work, stats.false_work, stats.useful, stats.dropped, stats.max_queue, stats.mean_queue);
  io.list(stats.load, [&](auto& executions) { io(executions); });
  io.list(stats.sources, [&](auto& source) { io(source.ks, source.invocations); });
  io.list(stats.links, [&](auto& link) { io(link.receiver, link.messages, link.lost); });
  io.list(tally.solutions,
          [&](auto& solution) { io(solution.vehicle, solution.node, solution.time, solution.belief); });
  io.list(tally.milestones,
          [&](auto& milestone) { io(milestone.time, milestone.vehicle, milestone.frames); });
  io.list(tally.products, [&](auto& product) { io(product); });
  io.list(tally.nominees, [&](auto& nominee) {
    io.list(nominee, [&](auto& point) {
      io(point.point.frame, point.point.place.x, point.point.place.y, point.sensor.value, point.gain,
         point.vehicle_class);
    });
  });
}

}  // namespace

void put(ByteWriter& out, const Tally& tally) {
  tally_fields(TallyWriter{out}, tally);
}

Tally get_tally(ByteReader& in) {
  Tally tally;
  tally_fields(TallyReader{in}, tally);
  return tally;
}

}  // namespace dvmt
