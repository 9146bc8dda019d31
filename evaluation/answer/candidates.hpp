// The tracks that the nodes have put forward, as far as the answer has yet to decide on them.
//
// Under a horizon no node has the whole of a long track: one that is handed over comes without its past. That
// past is put back here, from the candidate of the node that had it. So each candidate is again all that the
// nodes' own work has joined.
#pragma once

#include <span>
#include <vector>

#include "base/parallel.hpp"
#include "evaluation/answer/district.hpp"

namespace dvmt {

class Candidates {
 public:
  /// No track goes on after more than `longest_wait` frames without a point.
  Candidates(const Domain& domain, Frame longest_wait) : domain_(domain), longest_wait_(longest_wait) {}

  /// Takes a node's TrackRuns, as bytes. They must lie after the window.
  void add(UnitIndex node, std::string_view runs);

  /// Lets the window reach up to that frame, which it excludes. All points before it must have been added.
  void extend_window(Frame end, Threads threads);
  /// From then until the window moves: the candidates, in the order in which they win ties.
  std::size_t size() const { return all_.size(); }
  Candidate& operator[](std::size_t number) { return *all_[number]; }
  /// The things in the window, numbered from 0.
  std::uint32_t things() const { return next_thing_ - first_thing_; }
  std::uint32_t thing_of(const CandidatePoint& point) const { return point.thing - first_thing_; }

  /// Calls `visit(number, candidate)` for each, on any thread.
  template <class Visit>
  void each(Threads threads, Visit&& visit) {
    in_parts(threads, size(), candidates_a_task, [&](std::size_t begin, std::size_t end) {
      for (std::size_t number = begin; number < end; ++number) {
        if (constexpr std::size_t ahead = 4; number + ahead < end) prefetch_points(*all_[number + ahead]);
        visit(number, *all_[number]);
      }
    });
  }

  /// Forgets the points before `first`, and the candidates that have ended.
  void move_window(Frame first, Threads threads);

  template <class Archive>
  void serialize(Archive& archive) {
    archive(districts_, first_, end_, first_thing_, next_thing_);
  }

 private:
  static constexpr std::size_t candidates_a_task = 1024;
  class Donors;

  static void prefetch_points(const Candidate& candidate);
  void restore_pasts(std::span<std::uint32_t> heirs, Threads threads);
  const Candidate* donor_of(const Candidate& heir, const Donors& donors) const;
  void inherit(Candidate& heir, const Candidate& donor) const;

  const Domain& domain_;
  Frame longest_wait_;
  std::vector<District> districts_;
  std::vector<Candidate*> all_;
  /// The window.
  Frame first_{1};
  Frame end_{1};
  /// These count on for ever, and may wrap around.
  std::uint32_t first_thing_ = 0;
  std::uint32_t next_thing_ = 0;
};

}  // namespace dvmt
