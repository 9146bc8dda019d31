// The tracks that the nodes have put forward, as far as the answer has yet to decide on them.
//
// Under a horizon no node has the whole of a long track: one that is handed over comes without its past. That
// past is put back here, from the candidate of the node that had it. So each candidate is again all that the
// nodes' own work has joined.
#pragma once

#include <span>
#include <vector>

#include "base/number_map.hpp"
#include "base/parallel.hpp"
#include "evaluation/answer/track_run.hpp"

namespace dvmt {

/// Its points are those that are not decided yet.
struct Candidate : TrackRun {
  UnitIndex node;
  /// Of its last point, which may be decided.
  Frame last_frame;
  /// How many of its points are in the window. Those have their `thing`.
  std::uint32_t in_window = 0;
  /// 1 + the index of the answer's unfinished track that its decided points lie on, or 0.
  std::uint32_t follows = 0;

  template <class Archive>
  void serialize(Archive& archive) {
    TrackRun::serialize(archive);
    archive(node, last_frame, in_window, follows);
  }
};

class Candidates {
 public:
  /// No track goes on after more than `longest_wait` frames without a point.
  Candidates(const Domain& domain, Frame longest_wait) : domain_(domain), longest_wait_(longest_wait) {}

  /// The run must lie after the window.
  void add(UnitIndex node, const TrackRun& run);

  /// Lets the window reach up to that frame, which it excludes. All points before it must have been added.
  void extend_window(Frame end, Threads threads);
  std::span<Candidate> all() { return candidates_; }
  /// The things in the window, numbered from 0.
  std::uint32_t things() const { return next_thing_ - first_thing_; }
  std::uint32_t thing_of(const CandidatePoint& point) const { return point.thing - first_thing_; }

  /// Forgets the points before `first`, and the candidates that have ended.
  void move_window(Frame first);

  template <class Archive>
  void serialize(Archive& archive) {
    archive(candidates_, by_last_, first_, end_, first_thing_, next_thing_);
  }

 private:
  void add_point(Candidate& candidate, const CandidatePoint& next) const;
  void restore_pasts(std::span<std::uint32_t> heirs);
  void inherit(Candidate& heir, const Candidate& donor) const;

  const Domain& domain_;
  Frame longest_wait_;
  std::vector<Candidate> candidates_;
  /// 1 + a candidate's index, by its node and the name of its last point.
  NumberMap<std::uint64_t> by_last_;
  /// The window.
  Frame first_{1};
  Frame end_{1};
  /// These count on for ever, and may wrap around.
  std::uint32_t first_thing_ = 0;
  std::uint32_t next_thing_ = 0;
};

}  // namespace dvmt
