// Gives any frame of something that is made as a stream, and holds only the frames that are still of use. A
// frame that was forgotten is made again, so what is kept changes the cost and never a result.
#pragma once

#include <algorithm>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <utility>

#include "base/types.hpp"

namespace dvmt {

/// A Stream has `frame()`, and `next()`, which gives that frame's items.
template <class Stream, class Table>
class FrameCache {
 public:
  using Items = decltype(std::declval<Stream>().next());

  FrameCache(std::function<Stream(Frame from)> start, std::function<Table(Items)> tabulate)
      : start_(std::move(start)), tabulate_(std::move(tabulate)) {}

  /// Null if the frame has no items.
  const Table* at(Frame frame) {
    const auto index = static_cast<std::size_t>((frame - first_).value);
    if (index < frames_.size() && frames_[index].made) return frames_[index].table.get();
    make(frame);
    return entry_of(frame).table.get();
  }

  /// Says that earlier frames will hardly be asked for again. While they are, ever more of them are kept.
  void forget_before(Frame frame) {
    if (missed_) grace_ = std::min(grace_ + grace_ + Frame(4), std::max(grace_, frame - *missed_));
    missed_.reset();
    floor_ = std::max(frame - grace_, Frame(1));
    for (; first_ < floor_ && !frames_.empty(); ++first_) frames_.pop_front();
  }
  Frame first_kept() const { return floor_; }

  /// Forgets all, and starts new streams.
  void clear() {
    frames_.clear();
    ahead_.reset();
    behind_.reset();
  }

 private:
  struct Entry {
    std::unique_ptr<const Table> table;
    bool made = false;
  };

  /// Starting a stream takes a look at every vehicle, so it starts at least this much before it must.
  static constexpr Frame run_up{8};

  Entry& entry_of(Frame frame) {
    if (frames_.empty()) first_ = frame;
    for (; frame < first_; first_ = first_ - Frame(1)) frames_.emplace_front();
    const auto index = static_cast<std::size_t>((frame - first_).value);
    if (index >= frames_.size()) frames_.resize(index + 1);
    return frames_[index];
  }

  void make(Frame frame) {
    if (frame < floor_) missed_ = std::min(frame, missed_.value_or(frame));
    const Frame early = std::max(frame - run_up, Frame(1));
    std::optional<Stream>& stream = !ahead_ || ahead_->frame() <= frame ? ahead_ : behind_;
    if (!stream || stream->frame() > frame) stream.emplace(start_(early));
    while (stream->frame() <= frame) {
      const Frame next = stream->frame();
      const Items items = stream->next();
      if (next < std::min(floor_, early) || std::exchange(entry_of(next).made, true) || items.empty())
        continue;
      entry_of(next).table = std::make_unique<const Table>(tabulate_(items));
    }
  }

  std::function<Stream(Frame)> start_;
  std::function<Table(Items)> tabulate_;
  /// One stream leads, and the other makes the frames that it has passed.
  std::optional<Stream> ahead_;
  std::optional<Stream> behind_;
  std::deque<Entry> frames_;
  Frame first_{1};
  Frame floor_{1};
  /// How many more frames are kept than `forget_before` asks, and the earliest that was missed since its
  /// call.
  Frame grace_;
  std::optional<Frame> missed_;
};

}  // namespace dvmt
