// A plug-in's knowledge source, fitted to the built-in ones' interface.
#include <fmt/format.h>

#include "base/error.hpp"
#include "knowledge_sources/registry.hpp"

namespace dvmt {
namespace {

plugin::Point plain(Point point) {
  return {point.frame.value, point.place.x, point.place.y};
}

Point typed(plugin::Point point) {
  return {Frame(point.frame), {point.x, point.y}};
}

Belief held_belief(std::int32_t belief) {
  return std::clamp(Belief(belief), Belief(0), certain);
}

class BoardView final : public plugin::Blackboard {
 public:
  explicit BoardView(const DataBlackboard& board) : board_(board) {}

  plugin::Hypothesis describe(HypothesisId id) const {
    const Hypothesis& hypothesis = board_[id];
    return {id.value,
            static_cast<plugin::Level>(hypothesis.kind.level),
            hypothesis.kind.class_id.value,
            hypothesis.belief.value,
            board_.span_of(hypothesis).first.value,
            board_.length_of(hypothesis),
            plain(board_.measurements()[hypothesis.measurement].point)};
  }

  std::vector<plugin::Hypothesis> near(plugin::Level level, plugin::Point point,
                                       double radius) const override {
    std::vector<plugin::Hypothesis> found;
    const auto offer = [&](HypothesisId id) {
      if (exists(id) && board_[id].kind.level == static_cast<Level>(level) && board_.stands(id)) {
        found.push_back(describe(id));
      }
    };
    if (!(radius >= 0)) return found;
    board_.measurements().index().near(typed(point), radius, [&](MeasurementId measurement, std::int64_t) {
      const Measurement& here = board_.measurements()[measurement];
      for (HypothesisId id = here.locations; exists(id); id = board_[id].next_at_measurement) offer(id);
      board_.tracks().standing(measurement,
                               [&](TrackNodeId id, const TrackNode&) { offer(board_.ending_at(id)); });
    });
    return found;
  }

  std::vector<plugin::Point> points(const plugin::Hypothesis& hypothesis) const override {
    std::vector<Point> points;
    board_.points_of(board_[checked(hypothesis.id)], {}, points);
    std::vector<plugin::Point> result(points.size());
    std::transform(points.begin(), points.end(), result.begin(), plain);
    return result;
  }

  HypothesisId checked(std::uint32_t id) const {
    if (id == 0 || id > board_.size()) throw RunError(fmt::format("there is no hypothesis {}", id));
    if (!board_.holds(HypothesisId(id)))
      throw RunError(fmt::format("hypothesis {} lies beyond the horizon", id));
    return HypothesisId(id);
  }

 private:
  const DataBlackboard& board_;
};

class PluggedIn final : public Family {
 public:
  PluggedIn(Registry& registry, plugin::KnowledgeSource source)
      : source_(std::move(source)),
        output_(static_cast<Level>(source_.output)),
        id_(registry.enter(source_.name, this, output_)) {}

  void precondition(const Situation& situation, std::vector<Proposal>& proposals) override {
    const BoardView view(situation.board);
    const HypothesisId stimulus = situation.goal.stimulus;
    blaming_the_source([&] {
      if (const auto estimate = source_.precondition(view.describe(stimulus), view)) {
        proposals.push_back(
            {id_, {situation.board[stimulus].measurement, {}, stimulus}, held_belief(*estimate)});
      }
    });
  }

  bool obviated(const Proposal& proposal, const DataBlackboard& board) override {
    return !board.stands(proposal.task.stimulus);
  }

  void inputs(const Proposal& proposal, const DataBlackboard&, std::vector<HypothesisId>& used) override {
    used.push_back(proposal.task.stimulus);
  }

  void act(const Proposal& proposal, const DataBlackboard& board, Drafts& drafts) override {
    const BoardView view(board);
    blaming_the_source([&] {
      for (const plugin::Result& result : source_.action(view.describe(proposal.task.stimulus), view)) {
        check(result, board.domain().world());
        const Kind kind{output_, ClassId(result.class_id)};
        drafts.start(kind, {}, Claim::defer);
        for (const plugin::Point point : result.points) {
          const Detection detection{typed(point), board.measurements()[proposal.task.measurement].sensor,
                                    held_belief(result.belief), board.domain().grammar().signals_of(kind)};
          drafts.add({detection});
        }
        drafts.support(proposal.task.stimulus);
        for (const std::uint32_t id : result.supports) drafts.support(view.checked(id));
      }
    });
  }

 private:
  template <class Call>
  void blaming_the_source(Call&& call) const {
    try {
      call();
    } catch (const std::exception& error) {
      throw RunError(fmt::format("knowledge source {}: {}", source_.name, cause_of(error)));
    }
  }

  void check(const plugin::Result& result, const WorldSpec& world) const {
    if (is_track(output_) ? result.points.size() < 2 : result.points.size() != 1) {
      throw RunError("a location has one point, and a track two or more");
    }
    std::int32_t last = 0;
    for (const plugin::Point point : result.points) {
      if (point.frame <= last || point.frame > world.frames.value ||
          !everywhere.contains(typed(point).place)) {
        throw RunError("a result's points must lie in the world, in rising frames");
      }
      last = point.frame;
    }
  }

  plugin::KnowledgeSource source_;
  Level output_;
  SourceId id_;
};

}  // namespace

std::unique_ptr<Family> make_plugged_in(Registry& registry, plugin::KnowledgeSource source) {
  return std::make_unique<PluggedIn>(registry, std::move(source));
}

}  // namespace dvmt
