// The stages that each step of a run goes through, from the nodes' packets to rows of the Output. A stage
// keeps its own state and hands on only what it puts in the step, so each can work on a different step.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "evaluation/answer/answer.hpp"
#include "evaluation/live/pictures.hpp"
#include "evaluation/output.hpp"
#include "evaluation/scores/scorers.hpp"

namespace dvmt {

/// How a run ended. Until that is known, both are `never`.
struct RunEnd {
  /// From when nodes were stopped.
  Tick stop = never;
  /// When the nodes' last tracks are taken.
  Tick close = never;
};

/// What the Search has made of some steps.
struct SearchRows {
  std::vector<Solution> solutions;
  std::vector<Progress> progress;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(solutions, progress);
  }
};

/// A step on its way. Each stage adds to it, and takes away what it has used.
struct StepWork {
  Step step;
  RunEnd end;
  /// For each stage's own tasks.
  Threads threads;
  SearchRows search;
  Sections tracks;
  Sections views;
  Sections products;

  std::vector<NamedSolution> solutions;
  ByFrame<FrameViews> frame_views;
  std::vector<AnswerPart> answer;
  /// No later step has a point of the answer before this.
  Frame answer_complete_before;
  PictureRun pictures;
  std::vector<FrameScore> scores;
};

class Stages {
 public:
  static constexpr std::size_t count = 5;

  /// `grown` is called, if set, at the end of each step.
  Stages(const Truth& truth, std::function<void(const Output&)> grown);

  void run(std::size_t stage, StepWork& work);

  // The rest is for when no step is under way.
  Output& output() { return *output_; }
  /// Fills in what the stages know. `findings.nodes` must be there.
  void add_to(Findings& findings) const;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(repeated_, answer_, pictures_, true_frames_, answer_scorer_, picture_scorer_);
  }

 private:
  void unpack(StepWork& work);
  void choose_answer(StepWork& work);
  void compose_pictures(StepWork& work);
  void score(StepWork& work);
  void put_out(StepWork& work);

  void count_repeated_work(Sections products);
  bool gives_tracks(UnitIndex node, const StepWork& work) const;
  Frame last_picture_of(const StepWork& work) const;

  const Truth& truth_;
  const Environment& environment_;
  const Domain domain_;
  const Steps steps_;

  // Each stage's own, in their order.
  /// By node.
  std::vector<std::int64_t> repeated_;

  AnswerChooser answer_;

  PictureComposer pictures_;

  TrueFrames true_frames_;
  AnswerScorer answer_scorer_;
  PictureScorer picture_scorer_;

  std::shared_ptr<Output> output_ = std::make_shared<Output>();
  std::function<void(const Output&)> grown_;
};

}  // namespace dvmt
