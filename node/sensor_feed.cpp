#include "node/sensor_feed.hpp"

#include <fmt/format.h>

#include "knowledge_sources/scan.hpp"
#include "scenario/outages.hpp"

namespace dvmt {
namespace {

/// The first frame that is due at or after the time, or else one past the last.
Frame first_due_from(const WorldSpec& world, Tick time) {
  return time == Tick(0) ? Frame(1) : world.latest_at(time - Tick(1)) + Frame(1);
}

}  // namespace

SensorFeed::SensorFeed(NodeState& state, SignalSource& source) : state_(state), source_(source) {
  const NodeSpec& spec = state.workspace.spec;
  for (const std::uint32_t sensor : spec.sensors) seek(feeds_.emplace_back(Feed{sensor, true}), Frame(1));
  for (const std::uint32_t sensor : spec.standby_sensors) feeds_.push_back({sensor, false});
  std::ranges::sort(feeds_, {}, &Feed::sensor);
  find_next_frame();
}

std::vector<std::uint32_t> SensorFeed::sensors_read() const {
  std::vector<std::uint32_t> sensors;
  for (const Feed& feed : feeds_) {
    if (feed.is_read) sensors.push_back(feed.sensor);
  }
  return sensors;
}

bool SensorFeed::read(SensorId sensor, bool on, Tick now) {
  const Environment& environment = state_.workspace.context.environment;
  const auto feed =
      std::ranges::find(feeds_, sensor, [&](const Feed& one) { return environment.sensors[one.sensor].id; });
  if (feed == feeds_.end())
    throw RunError(
        fmt::format("sensor {} is neither the node's own nor among its standby_sensors", sensor.value));
  if (std::exchange(feed->is_read, on) == on) return false;
  if (on) seek(*feed, std::max(feed->unread, first_due_from(environment.world, now)));
  find_next_frame();
  return true;
}

void SensorFeed::seek(Feed& feed, Frame from) {
  const WorldSpec& world = state_.workspace.context.domain.world();
  for (feed.unread = from; feed.unread <= world.frames;) {
    feed.unread = source_.next_report(feed.sensor, feed.unread);
    const Tick up = up_from(state_.workspace.spec.outages, world.due(feed.unread));
    if (up == world.due(feed.unread)) return;
    feed.unread = first_due_from(world, up);
  }
}

void SensorFeed::find_next_frame() {
  const WorldSpec& world = state_.workspace.context.domain.world();
  next_frame_ = world.frames + Frame(1);
  for (const Feed& feed : feeds_) {
    if (feed.is_read) next_frame_ = std::min(next_frame_, feed.unread);
  }
  next_due_ = next_frame_ <= world.frames ? world.due(next_frame_) : never;
}

void SensorFeed::take_in(Tick now, Outbox& outbox) {
  ProcessContext& context = state_.workspace.context;
  for (; next_due_ <= now; find_next_frame()) {
    for (Feed& feed : feeds_) {
      if (!feed.is_read || feed.unread != next_frame_) continue;
      context.scan.clear();
      for (const Signal& signal : source_.signals(feed.sensor, next_frame_))
        context.scan.push_back({signal.point.place, signal.signal_class, signal.strength});
      draft_scan(context.domain, feed.sensor, next_frame_, context.scan, context.drafts);
      seek(feed, next_frame_ + Frame(1));
    }
    // The strategy may change the sensors as it hears of the signals.
    const Frame frame = next_frame_;
    state_.post({{}, now + Tick(1)}, outbox);
    state_.strategy.sensed(frame);
  }
}

}  // namespace dvmt
