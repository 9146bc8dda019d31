// The planner (thesis §1.3): new hypotheses raise goals, preconditions turn goals into rated KSIs, and goals
// that want data which is still being worked on raise that work through subgoals. Unless it is
// reactive, its plans (plans/plans.hpp) say which KSI is to be rated highest.
#pragma once

#include <memory>

#include "planner/goal_processor.hpp"
#include "planner/interests.hpp"
#include "planner/local_queue.hpp"
#include "planner/reach.hpp"
#include "planner/workspace.hpp"

namespace dvmt {

/// A goal to extend a track, for the strategy to consider.
struct Extension {
  GoalId goal;
  Direction direction;
  FrameSpan frames;
};

class Plans;

class Planner {
 public:
  /// `links` are those from the node.
  Planner(Workspace& workspace, std::span<const LinkSpec> links);
  ~Planner();

  /// Whether the node works to make such a hypothesis.
  bool wants(Kind kind, Point point) const {
    return weight_for(kind, certain, point).has_value() || exists(sponsor_of(kind, point));
  }

  /// Raises the goals of a new hypothesis and plans for them. Returns those that would extend it.
  std::span<const Extension> notice(const Posting& posting);
  /// Raises another node's goal or the strategy's, or returns the equal one that it merges into.
  GoalId adopt(const Goal& goal, const Region& region, std::optional<UnitIndex> sender = std::nullopt);
  /// Raises the rating of work in a goal's region, now and as data comes. If goals are processed, an external
  /// one also causes the work that the node's own interests leave out.
  void focus(const StandingGoal& goal);

  /// Takes the best KSI that is still worth running off the queue.
  std::optional<LocalKsi> choose(Tick now);
  /// That KSI is about to post its results, and takes so long.
  void begin(const LocalKsi& ksi, Tick ticks) {
    if (plans_) spend(ksi, ticks);
  }
  /// It has posted them. `made` is whether any was news.
  void end(const LocalKsi& ksi, Tick now, bool made) {
    if (plans_ || processor_) review(ksi, now, made);
  }
  /// Sheds the work on what the blackboards have just retired.
  void retire();
  const KsiQueue<LocalKsi>& queue() const { return queue_.ksis(); }
  /// Null if the planner is reactive.
  Plans* plans() { return plans_.get(); }
  const Plans* plans() const { return plans_.get(); }
  /// For a strategy. A goal that joins the KSI later may still raise its rating.
  void set_rating(QueueSlot slot, Rating rating);
  void cancel(QueueSlot slot);

  template <class Archive>
  void serialize(Archive& archive) {
    archive(queue_, weakest_data_, highest_ceiling_, has_sponsors_);
    if (processor_) archive(*processor_);
    if (plans_) archive(*plans_);
  }

 private:
  std::optional<Weight> weight_for(Kind kind, Belief belief, Point point) const {
    return interest_in(workspace_.interests->local, kind, belief, point);
  }
  /// The best external goal that needs such a hypothesis, in which the node has no interest of its own.
  GoalId sponsor_of(Kind kind, Point point) const;
  bool is_on_route(Level level, Level goal) const;
  void start_work(MeasurementId measurement);
  /// The goals that a location or a confirmed track raises for the level above.
  void pursue_wholes(const Posting& posting);
  GoalId raise_at(const Goal& goal, const GoalEvent& event, MeasurementId measurement);
  /// Raises a goal, if the node has an interest in it, and instantiates the knowledge sources that can serve
  /// it.
  GoalId pursue(Aim aim, Kind kind, const Posting& posting, FrameSpan frames, Family* family = nullptr);
  void pursue_extension(Direction direction, const Posting& posting);
  void instantiate(const Proposal& proposal, GoalId goal);
  void raise_rating(QueueSlot slot, GoalId goal, Belief estimate);

  void want(MeasurementId measurement, const StandingGoal& goal);
  /// A subgoal of the goal that wants the measurement, if it would rate a KSI there above `least`.
  GoalId subgoal_for(const Proposal& proposal, Rating least);
  bool is_directed(GoalId goal) const;
  Rating rate(const Proposal& proposal, Rating goal_rating, bool directed) const;
  Rating policy_rating(const Proposal& proposal, Rating goal_rating) const;
  /// Rates the KSI that the plans call for above all that they do not.
  void follow_plans(Tick now);
  void spend(const LocalKsi& ksi, Tick ticks);
  void review(const LocalKsi& ksi, Tick now, bool made);

  Workspace& workspace_;
  ProcessContext& context_;
  Repertoire repertoire_;
  LocalQueue queue_;
  /// Null unless goals are processed.
  std::unique_ptr<GoalProcessor> processor_;
  std::unique_ptr<Plans> plans_;
  std::array<Extension, 2> extensions_{};
  std::size_t extension_count_ = 0;
  /// These two let a node whose data is all of one strength skip the search for subgoals. Its own goals start
  /// to wait for weak data once it has seen some.
  Belief weakest_data_ = certain;
  Belief highest_ceiling_;
  /// Whether any goal could sponsor work.
  bool has_sponsors_ = false;
};

}  // namespace dvmt
