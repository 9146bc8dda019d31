// The state of a run in words: the progress line, and who waits for whom.
#pragma once

#include <span>
#include <string>

#include "distributor/layout.hpp"
#include "distributor/notes.hpp"

namespace dvmt {

/// One line on stderr, redrawn in place and wiped at the end. A short run never shows it.
class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { wipe(); }

  bool due(double now) const { return now - drawn_at_ >= 0.25; }
  void draw(double now, const Layout& layout, std::span<const note::Status> statuses);
  void wipe();

 private:
  double drawn_at_ = 0;
  std::uint64_t executions_ = 0;
  bool shown_ = false;
};

/// An indented line for each process, as it was last heard of.
std::string who_waits_for_whom(const Layout& layout, std::span<const note::Status> statuses);

}  // namespace dvmt
