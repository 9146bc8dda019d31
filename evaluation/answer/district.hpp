// The candidates of a few consecutive nodes. Districts share nothing, so each can have a thread, and one is
// small enough to stay in the processor's cache while it is worked on.
#pragma once

#include <span>
#include <vector>

#include "evaluation/answer/same_reports.hpp"

namespace dvmt {

/// A track that a node has put forward. Its points are those that are not decided yet.
struct Candidate : TrackRun {
  UnitIndex node;
  /// Of its last point, which may be decided.
  Frame last_frame;
  /// How many of its points are in the window. Those have their `thing`.
  std::uint32_t in_window = 0;
  /// 1 + the index of the answer's unfinished track that its decided points lie on, or 0. While its contest
  /// is being decided, the index is among the tracks of that alone.
  std::uint32_t follows = 0;
  /// Whether it has just come into the window without its past, since it was handed over.
  bool is_heir = false;

  std::span<const CandidatePoint> points_in_window() const { return std::span(points).first(in_window); }
  /// The first of its points that is not before the frame.
  std::vector<CandidatePoint>::const_iterator point_from(Frame frame) const;

  template <class Archive>
  void serialize(Archive& archive) {
    TrackRun::serialize(archive);
    archive(node, last_frame, in_window, follows);
  }
};

class District {
 public:
  static constexpr std::uint32_t most_nodes = 64;

  /// Takes TrackRuns as bytes, which stay unread until the window grows.
  void add(UnitIndex node, std::string_view runs);
  /// Lets the window reach up to that frame, which it excludes. Returns the points that have come into it.
  ClassedPoints extend_window(const Domain& domain, Frame end);
  /// Forgets the points before `first`, and the candidates whose last point is before `ended_before`.
  void move_window(Frame first, Frame ended_before);

  /// In the order in which they win ties: the lower node first, and there the newer track.
  std::span<Candidate> candidates() { return candidates_; }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(candidates_, unread_);
  }

 private:
  void read_runs(const Domain& domain);

  std::vector<Candidate> candidates_;
  /// Pairs of a node and its runs.
  Bytes unread_;
};

}  // namespace dvmt
