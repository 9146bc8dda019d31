// The tracks that the nodes have put forward, as far as the answer has yet to decide on them.
#pragma once

#include <span>
#include <vector>

#include "base/parallel.hpp"
#include "evaluation/answer/district.hpp"

namespace dvmt {

class Candidates {
 public:
  explicit Candidates(const Domain& domain) : domain_(domain) {}

  /// Takes a node's TrackRuns, as bytes. They must lie after the window.
  void add(UnitIndex node, std::string_view runs);

  /// Lets the window reach up to that frame, which it excludes. All points before it must have been added.
  /// Returns the candidates, in the order in which they win ties. They stay in place until the window moves.
  std::vector<Candidate*> extend_window(Frame end, Threads threads);
  Things things() const { return things_; }

  /// Forgets the points before `first`, and the candidates whose last point is before `ended_before`.
  void move_window(Frame first, Frame ended_before, Threads threads);

  template <class Archive>
  void serialize(Archive& archive) {
    archive(districts_, things_);
  }

 private:
  const Domain& domain_;
  std::vector<District> districts_;
  Things things_;
};

}  // namespace dvmt
