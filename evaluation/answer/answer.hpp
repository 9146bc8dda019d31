// The network's answer: the best mutually compatible pieces of the tracks that the nodes put forward. Pieces
// are dropped, trimmed, smoothed and filled, but joined only where a node joined them, so a poor organization
// shows as a poor answer.
//
// It is chosen in a window of frames that slides along. The choice stands for the window's first part; the
// rest shows where each track leads, and is chosen again with the next window. A track that earlier windows
// have chosen counts as one point with all its evidence, which the candidates that followed it compete for.
#pragma once

#include <vector>

#include "evaluation/answer/candidates.hpp"
#include "evaluation/answer/choice.hpp"
#include "evaluation/findings.hpp"

namespace dvmt {

class AnswerChooser {
 public:
  AnswerChooser(const Environment& environment, const Domain& domain);

  /// Takes a node's TrackRuns, as bytes.
  void add(UnitIndex node, std::string_view runs) { candidates_.add(node, runs); }

  /// To be called when the runs of all frames up to `last` have been added. Returns what that has finished. A
  /// track is given whole when it has ended, unless it is long. With the world's last frame, all is finished.
  std::vector<AnswerPart> advance(Frame last, Threads threads = one_thread);

  /// All the answer's points before this frame have been given.
  Frame complete_before() const { return complete_before_; }
  std::uint32_t tracks() const { return numbers_; }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(candidates_, tracks_, first_, complete_before_, numbers_);
  }

 private:
  /// One contest's part in a window.
  struct Task;

  std::vector<Task> make_tasks(std::vector<Contest> contests);
  void choose(Task& task, Frame end, Frame decided_before) const;
  /// Takes the tracks back, and numbers the new ones.
  std::vector<AnswerPart> gather(std::span<Task> tasks);

  const Domain& domain_;
  /// How many frames the window has beyond those that are decided, which are at least as many.
  Frame look_ahead_;
  Frame longest_wait_;
  Candidates candidates_;
  std::vector<OpenTrack> tracks_;
  /// The first frame that is not decided.
  Frame first_{1};
  Frame complete_before_{1};
  std::uint32_t numbers_ = 0;
};

}  // namespace dvmt
