// A stream of records between two machines that loses nothing. ZeroMQ reconnects by itself, but drops what
// was in flight; so the stream is cut into numbered bundles, each kept until it is acknowledged. It does no
// I/O.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <string_view>

#include "distributor/process/record_stream.hpp"

namespace dvmt {

class Channel {
 public:
  static constexpr std::size_t max_bundle = 256U << 10U;
  static constexpr std::size_t max_frame = max_bundle + 64;
  /// The most that is sent and not acknowledged.
  static constexpr std::size_t window = 4U << 20U;

  RecordStream& outgoing() { return outgoing_; }
  RecordStream& incoming() { return incoming_; }
  /// Whether so much waits to go that the owner should stop adding to it.
  bool congested() const { return outgoing_.size() > window; }
  /// Back-pressure: while it holds, nothing more is acknowledged, so at most a window more can come.
  void hold(bool held) { held_ = held; }

  /// Offers `send` each frame that is due, and at least one if `beat`, until it refuses one.
  void transmit(bool beat, const std::function<bool(std::string_view frame)>& send);
  /// Throws DecodeError for a frame that no channel could have sent.
  void receive(std::string_view frame);

  std::uint64_t bundles_sent() const { return acknowledged_ + kept_.size(); }
  /// How often it has gone back to send lost bundles again.
  std::uint64_t rewinds() const { return pass_ - 1; }

 private:
  bool send_frame(std::string_view bundle, const std::function<bool(std::string_view)>& send);

  RecordStream outgoing_;
  /// The bundles from number `acknowledged_` on.
  std::deque<Bytes> kept_;
  std::size_t kept_bytes_ = 0;
  std::uint64_t acknowledged_ = 0;
  std::uint64_t next_to_send_ = 0;
  /// Rises with each rewind, so that one gap, however often it is reported, causes one.
  std::uint64_t pass_ = 1;

  RecordStream incoming_;
  std::uint64_t expected_ = 0;
  std::uint64_t released_ = 0;
  /// The latest of the other side's passes in which a bundle went missing.
  std::uint64_t gap_in_pass_ = 0;
  bool owes_gap_report_ = false;
  std::size_t unanswered_bytes_ = 0;
  bool held_ = false;
  ByteWriter frame_;
};

}  // namespace dvmt
