// The rows of a table in the order of their frames. They are spooled, so a long table takes no more memory
// than a short one. A Row is a plain value with a `point`.
#pragma once

#include <algorithm>
#include <span>
#include <type_traits>
#include <vector>

#include "base/geometry.hpp"
#include "base/spool.hpp"

namespace dvmt {

template <class Row>
std::span<const Row> rows_in(const SpooledBytes& bytes) {
  static_assert(std::is_trivially_copyable_v<Row>);
  if (bytes.view().empty()) return {};
  return {reinterpret_cast<const Row*>(bytes.view().data()), bytes.view().size() / sizeof(Row)};
}

template <class Row>
void append_rows(Spool& spool, std::span<const Row> rows) {
  spool.append({reinterpret_cast<const char*>(rows.data()), rows.size_bytes()});
}

template <class Row>
class FrameRows {
 public:
  /// The rows must outlive it.
  class Reader {
   public:
    Reader(const FrameRows& rows, Frame from) : bytes_(&rows.bytes_), rows_(rows_in<Row>(rows.bytes_)) {
      if (from <= Frame(1)) return;
      next_ = std::ranges::partition_point(rows_,
                                           [&](const Row& row) {
                                             const bool is_earlier = row.point.frame < from;
                                             bytes_->release();
                                             return is_earlier;
                                           }) -
              rows_.begin();
    }

    /// The frames asked for must rise.
    std::span<const Row> in(Frame frame) {
      bytes_->passed(last_ * sizeof(Row), next_ * sizeof(Row));
      last_ = next_;
      while (next_ < rows_.size() && rows_[next_].point.frame < frame) ++next_;
      const std::size_t first = next_;
      while (next_ < rows_.size() && rows_[next_].point.frame == frame) ++next_;
      return rows_.subspan(first, next_ - first);
    }

   private:
    const SpooledBytes* bytes_;
    std::span<const Row> rows_;
    /// Where the last call began and ended.
    std::size_t last_ = 0;
    std::size_t next_ = 0;
  };

  FrameRows() = default;
  explicit FrameRows(SpooledBytes sorted) : bytes_(std::move(sorted)) {}

  std::size_t size() const { return rows_in<Row>(bytes_).size(); }

  template <class Visit>
  void each(Visit visit) const {
    std::size_t offset = 0;
    for (const Row& row : rows_in<Row>(bytes_)) {
      visit(row);
      bytes_.passed(offset, offset + sizeof(Row));
      offset += sizeof(Row);
    }
    bytes_.release();
  }

 private:
  SpooledBytes bytes_;
};

/// Brings rows into the order of their frames, by sorting batches and merging those.
template <class Row>
class FrameSorter {
 public:
  void add(const Row& row) {
    batch_.push_back(row);
    if (batch_.size() == batch_rows) end_batch();
  }

  /// Calls `visit` with a vector of each frame's rows, which are in no order. To be called once.
  template <class Visit>
  void each_frame(Visit visit) {
    end_batch();
    const SpooledBytes bytes = spool_.finish();
    const std::span<const Row> all = rows_in<Row>(bytes);
    const auto is_later = [](const Rest& a, const Rest& b) { return a.frame > b.frame; };
    std::ranges::make_heap(rests_, is_later);
    for (std::size_t offset = 0; !rests_.empty(); batch_.clear()) {
      for (const Frame frame = rests_.front().frame; !rests_.empty() && rests_.front().frame == frame;) {
        std::ranges::pop_heap(rests_, is_later);
        Rest& rest = rests_.back();
        while (rest.next < rest.end && (rest.frame = all[rest.next].point.frame) == frame)
          batch_.push_back(all[rest.next++]);
        if (rest.next < rest.end) {
          std::ranges::push_heap(rests_, is_later);
        } else {
          rests_.pop_back();
        }
      }
      bytes.passed(offset, offset + batch_.size() * sizeof(Row));
      offset += batch_.size() * sizeof(Row);
      visit(batch_);
    }
  }

 private:
  static constexpr std::size_t batch_rows = 16384;

  /// What is left of a batch, and its first frame.
  struct Rest {
    Frame frame;
    std::size_t next = 0;
    std::size_t end = 0;
  };

  void end_batch() {
    if (batch_.empty()) return;
    const auto frame_of = [](const Row& row) { return row.point.frame; };
    if (!std::ranges::is_sorted(batch_, {}, frame_of)) std::ranges::sort(batch_, {}, frame_of);
    const std::size_t first = spool_.size() / sizeof(Row);
    rests_.push_back({batch_.front().point.frame, first, first + batch_.size()});
    append_rows<Row>(spool_, batch_);
    batch_.clear();
  }

  std::vector<Row> batch_;
  std::vector<Rest> rests_;
  Spool spool_;
};

}  // namespace dvmt
