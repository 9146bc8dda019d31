#include "evaluation/answer/track_run.hpp"

#include <bit>

#include "evaluation/harvest.hpp"

namespace dvmt {
namespace {

void put_reals(ByteWriter& out, float first, float second) {
  put_word(out, word_of(std::bit_cast<std::uint32_t>(first), std::bit_cast<std::uint32_t>(second)));
}

void get_reals(ByteReader& in, float& first, float& second) {
  const std::uint64_t both = get_word(in);
  first = std::bit_cast<float>(static_cast<std::uint32_t>(both >> 32U));
  second = std::bit_cast<float>(static_cast<std::uint32_t>(both));
}

}  // namespace

// Each point is given by its difference from the one before, which is short.
void put(ByteWriter& out, const TrackRun& run) {
  out.put(run.parent, run.last, run.vehicle_class, run.first_frame, run.points.size());
  put_word(out, run.origin);
  Point before{run.first_frame};
  std::uint32_t sensor = 0;
  for (const CandidatePoint& next : run.points) {
    const auto [frame, place] = next.point;
    const PositionFix& fix = next.fused;
    out.put(frame - before.frame, place.x - before.place.x, place.y - before.place.y,
            std::exchange(sensor, next.sensor.value) ^ next.sensor.value, next.gain, fix.reports);
    before = next.point;
    if (fix.reports == 1) continue;
    put_reals(out, fix.x, fix.y);
    put_reals(out, fix.error.xx, fix.error.yy);
    out.put(std::bit_cast<std::uint32_t>(fix.error.xy));
  }
}

void get(ByteReader& in, TrackRun& run) {
  in.read(run.parent, run.last, run.vehicle_class, run.first_frame);
  run.points.resize(in.count());
  if (run.points.empty()) throw DecodeError("damaged data: a track has no points");
  run.origin = get_word(in);
  Point point{run.first_frame};
  Reporter sensor;
  for (CandidatePoint& next : run.points) {
    point.frame += in.get<Frame>();
    point.place.x += in.get<std::int32_t>();
    point.place.y += in.get<std::int32_t>();
    sensor.value ^= in.get<std::uint32_t>();
    next = {point, sensor, in.get<Evidence>()};
    PositionFix& fix = next.fused;
    in.read(fix.reports);
    if (fix.reports == 1) continue;
    get_reals(in, fix.x, fix.y);
    get_reals(in, fix.error.xx, fix.error.yy);
    fix.error.xy = std::bit_cast<float>(in.get<std::uint32_t>());
  }
}

}  // namespace dvmt
