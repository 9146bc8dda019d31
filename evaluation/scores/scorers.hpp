// How close the network's answer and its live pictures are to the truth. docs/scores.md defines the measures.
// Frames are scored one after another, from the truth's first to its last. Only pairs of points nearer than
// the cutoff are ever looked at, so the time grows with the number of points.
#pragma once

#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "base/parallel.hpp"
#include "evaluation/findings.hpp"
#include "evaluation/live/pictures.hpp"
#include "evaluation/scores/encounters.hpp"
#include "evaluation/scores/true_frames.hpp"

namespace dvmt {

/// One frame's vehicles (rows) and tracks (columns).
struct FramePairs {
  Places tracks;
  /// Those within the cutoff of each other, and those of them that GOSPA pairs.
  std::vector<Pairing> near;
  std::vector<Pairing> paired;
};

/// Pairs vehicles with tracks, for GOSPA and IDF1.
class FrameScorer {
 public:
  using TracksOf = std::function<Places(Frame frame)>;
  using Scored = std::function<void(const FrameScore& score, const FramePairs& pairs)>;

  FrameScorer(const TrueFrames& truth, double cutoff)
      : truth_(truth), cutoff_(cutoff), next_(truth.span().first) {}

  /// The frame that is to be scored next.
  Frame next() const { return next_; }
  /// Scores the truth's frames before `end`, and calls `scored` after each. `tracks_of` is called once for
  /// each, on any thread.
  void score_before(Frame end, const TracksOf& tracks_of, const Scored& scored, Threads threads);

  bool is_crowded() const { return encounters_.is_crowded(); }
  /// Saves memory. `open` has the numbers of the tracks so far that may be in a later frame.
  void settle(std::vector<std::uint32_t> open);

  /// None if no frame has been scored.
  std::optional<Scores> total() const;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(next_, cost_, points_, encounters_);
  }

 private:
  FramePairs pair_up(Frame frame, Places tracks) const;
  FrameScore add(const FramePairs& pairs);

  const TrueFrames& truth_;
  double cutoff_;
  Frame next_;
  double cost_ = 0;
  double points_ = 0;
  Encounters encounters_;
};

class AnswerScorer {
 public:
  AnswerScorer(const TrueFrames& truth, double cutoff) : span_(truth.span()), scorer_(truth, cutoff) {}

  void add(std::span<const AnswerPart> parts);
  /// All the answer's points before that frame must have been added, and the truth made.
  void score_before(Frame end, Threads threads = one_thread);

  Frame next() const { return scorer_.next(); }
  std::optional<Scores> total() const { return scorer_.total(); }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(scorer_, waiting_);
  }

 private:
  FrameSpan span_;
  FrameScorer scorer_;
  /// From the next frame on.
  std::deque<Places> waiting_;
};

class PictureScorer {
 public:
  PictureScorer(const Truth& truth, const TrueFrames& frames);

  /// Takes the next pictures. A frame outside the truth's has no score.
  std::vector<FrameScore> add(const PictureRun& pictures, Threads threads);

  std::optional<LiveScores> total() const;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(scorer_, vehicles_, missed_, false_tracks_, switches_, shown_, frames_awaited_);
  }

 private:
  struct History {
    /// The frame of its first report, until a picture has it; else 0.
    Frame awaited_from;
    /// The track that last showed it, or 0.
    std::uint32_t track = 0;
  };

  void follow_vehicles(Frame frame, const FramePairs& pairs);

  const Environment& environment_;
  const TrueFrames& truth_;
  FrameScorer scorer_;
  std::vector<History> vehicles_;
  std::int64_t missed_ = 0;
  std::int64_t false_tracks_ = 0;
  std::int64_t switches_ = 0;
  /// How many vehicles have come into the pictures, and how long they took in all.
  std::int64_t shown_ = 0;
  std::int64_t frames_awaited_ = 0;
};

}  // namespace dvmt
