#pragma once

#include <cstddef>
#include <functional>
#include <limits>
#include <string_view>
#include <vector>

#include "distributor/process/record_stream.hpp"
#include "distributor/process/segment.hpp"

namespace dvmt {

/// A protocol's packet with its address.
struct Parcel {
  static constexpr ProcessIndex everyone = std::numeric_limits<ProcessIndex>::max();

  ProcessIndex from = 0;
  ProcessIndex to = 0;
  std::string_view packet;

  void push_onto(RecordStream& stream) const;
  /// Throws DecodeError. The packet is a view into the record.
  static Parcel decode(std::string_view record);
};

/// One process's end of a segment. Sending never waits: what a ring cannot take is kept until it can, and the
/// sender goes on receiving meanwhile. So two full rings cannot deadlock (§2.5).
class Mailbox {
 public:
  Mailbox(const Segment& segment, std::size_t seat);

  /// Queues it for the next `flush`.
  void send(std::size_t seat, const Parcel& parcel) { parcel.push_onto(outgoing_[seat]); }
  /// Moves what it can into the rings, and wakes their readers.
  void flush();
  /// Whether so much is queued that the owner should stop making more.
  bool congested() const { return backlog_ > max_backlog; }
  void receive(const std::function<void(const Parcel&)>& take);

  /// Whether `flush`, or `receive` if asked, has something to do.
  bool has_work(bool receiving = true) const;
  /// Asks to be woken. Returns false if there is work already; if not, poll `doorbell`. Then call `rise`.
  bool lie_down(bool receiving = true);
  int doorbell() const { return segment_.doorbell(seat_); }
  void rise(bool doorbell_rang);

 private:
  static constexpr std::size_t max_backlog = 4U << 20U;

  void wake(std::size_t seat) const;

  const Segment& segment_;
  std::size_t seat_;
  std::vector<RecordStream> outgoing_;
  std::vector<RecordStream> incoming_;
  std::size_t backlog_ = 0;
};

}  // namespace dvmt
