// The frames that a node's sensors have yet to hand it.
#pragma once

#include "node/node_state.hpp"
#include "world/signal_source.hpp"

namespace dvmt {

class SensorFeed {
 public:
  SensorFeed(NodeState& state, SignalSource& source);

  /// When the next frame with any signal reaches the node while it is up, or `never`.
  Tick next_due() const { return next_due_; }
  /// Takes in the frames due by now, at no cost.
  void take_in(Tick now, Outbox& outbox);

  /// Indexes of Environment::sensors, rising.
  std::vector<std::uint32_t> sensors_read() const;
  /// Starts to read an own or standby sensor, with the frames due from now on, or stops. Returns whether that
  /// is a change. Throws RunError for any other sensor.
  bool read(SensorId sensor, bool on, Tick now);

  template <class Archive>
  void serialize(Archive& archive) {
    archive(next_frame_, next_due_);
    for (Feed& feed : feeds_) archive(feed.is_read, feed.unread);
  }

 private:
  struct Feed {
    std::uint32_t sensor;
    bool is_read;
    /// The first frame that it has yet to hand over. While it is read, one with signals or past the last.
    Frame unread{1};
  };

  /// Moves on to the first frame from this one that has signals and finds the node up.
  void seek(Feed& feed, Frame from);
  void find_next_frame();

  NodeState& state_;
  SignalSource& source_;
  /// In the order of the sensors.
  std::vector<Feed> feeds_;
  Frame next_frame_;
  Tick next_due_;
};

}  // namespace dvmt
