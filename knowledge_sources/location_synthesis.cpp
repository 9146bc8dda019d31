// Synthesis of locations: one KSI makes every class of the next level that the hypotheses at a measurement
// support.
#include "knowledge_sources/registry.hpp"
#include "knowledge_sources/support.hpp"

namespace dvmt {
namespace {

class LocationSynthesis final : public Family {
 public:
  explicit LocationSynthesis(Registry& registry) : first_(static_cast<std::uint32_t>(registry.size())) {
    for (const Level input : {Level::sl, Level::gl, Level::vl}) {
      registry.enter(source_name("s", input, level_above(input)), this, level_above(input));
    }
  }

  void precondition(const Situation& situation, std::vector<Proposal>& proposals) override {
    const Hypothesis& stimulus = situation.board[situation.goal.stimulus];
    const auto tier = static_cast<std::uint32_t>(index_of(stimulus.kind.level) / 2);
    Proposal proposal{
        first_ + SourceId(tier), {.measurement = stimulus.measurement, .role = tier}, Belief(-1)};
    if (!situation.repertoire[proposal.source.value]) return;
    each_result(proposal, situation.board, [&](Kind, const DraftPoint& point, std::span<const HypothesisId>) {
      proposal.estimate = std::max(proposal.estimate, point.detection.belief);
    });
    if (proposal.estimate >= Belief(0)) proposals.push_back(proposal);
  }

  bool obviated(const Proposal& proposal, const DataBlackboard& board) override {
    // Mostly the measurement has nothing at the level above, and then nothing can have got ahead of this KSI.
    const Level output = level_above(input_of(proposal));
    bool contested = is_pattern(output);
    for (HypothesisId id = board.measurements()[proposal.task.measurement].locations; exists(id);
         id = board[id].next_at_measurement) {
      contested = contested || board[id].kind.level == output;
    }
    if (!contested) return false;
    bool any = false;
    each_result(proposal, board, [&](Kind, const DraftPoint&, std::span<const HypothesisId>) { any = true; });
    return !any;
  }

  void inputs(const Proposal& proposal, const DataBlackboard& board,
              std::vector<HypothesisId>& used) override {
    if (const HypothesisId lone = lone_input(proposal, board); exists(lone)) return used.push_back(lone);
    const auto first = static_cast<std::ptrdiff_t>(used.size());
    for (HypothesisId id = board.measurements()[proposal.task.measurement].locations; exists(id);
         id = board[id].next_at_measurement) {
      if (board[id].kind.level == input_of(proposal) && board.stands(id)) used.push_back(id);
    }
    std::reverse(used.begin() + first, used.end());
  }

  void act(const Proposal& proposal, const DataBlackboard& board, Drafts& drafts) override {
    each_result(proposal, board,
                [&](Kind kind, const DraftPoint& point, std::span<const HypothesisId> parts) {
                  drafts.start(kind);
                  drafts.add(point);
                  for (const HypothesisId id : parts) drafts.support(id);
                });
  }

 private:
  static Level input_of(const Proposal& proposal) { return all_levels[2 * proposal.task.role]; }

  /// The measurement's location at the input level, if it has only ever had one.
  static HypothesisId lone_input(const Proposal& proposal, const DataBlackboard& board) {
    HypothesisId lone;
    for (HypothesisId id = board.measurements()[proposal.task.measurement].locations; exists(id);
         id = board[id].next_at_measurement) {
      if (board[id].kind.level == input_of(proposal) && exists(std::exchange(lone, id))) return {};
    }
    return lone;
  }

  /// Calls `visit(kind, point, supports)` for each supported location that would be news.
  template <class Visit>
  void each_result(const Proposal& proposal, const DataBlackboard& board, Visit&& visit) {
    // Most often a lone location is all of one whole, and is only relabelled.
    const HypothesisId lone = lone_input(proposal, board);
    const auto wholes =
        exists(lone) ? board.domain().grammar().wholes_of(board[lone].kind) : std::span<const Whole>();
    if (wholes.size() != 1 || wholes[0].parts.size() != 1 || wholes[0].parts[0].offset != Place{})
      return each_combination(proposal, board, visit);
    const Kind kind{level_above(input_of(proposal)), wholes[0].class_id};
    const DraftPoint point{board.detection_of(board[lone]), proposal.task.measurement};
    if (board.is_news(point.measurement, kind, point.detection)) visit(kind, point, std::span(&lone, 1));
  }

  template <class Visit>
  void each_combination(const Proposal& proposal, const DataBlackboard& board, Visit& visit) {
    const Level input = input_of(proposal);
    present_.clear();
    inputs(proposal, board, present_);
    tried_.clear();
    for (const HypothesisId id : present_) {
      for (const Whole& whole : board.domain().grammar().wholes_of(board[id].kind)) {
        for (std::size_t role = 0; role < whole.parts.size(); ++role) {
          const std::pair attempt(whole.class_id, whole.parts[role].offset);
          if (whole.parts[role].class_id != board[id].kind.class_id) continue;
          if (std::find(tried_.begin(), tried_.end(), attempt) != tried_.end()) continue;
          tried_.push_back(attempt);
          parts_.clear();
          const auto point = supported_point(board, input, proposal.task.measurement, whole, role, &parts_);
          if (!point) continue;
          const Kind kind{level_above(input), whole.class_id};
          const MeasurementId measurement = existing_measurement(board, *point);
          if (!exists(measurement) || board.is_news(measurement, kind, point->detection))
            visit(kind, *point, parts_);
        }
      }
    }
  }

  SourceId first_;
  std::vector<HypothesisId> present_;
  std::vector<HypothesisId> parts_;
  std::vector<std::pair<ClassId, Place>> tried_;
};

}  // namespace

std::unique_ptr<Family> make_location_synthesis(Registry& registry) {
  return std::make_unique<LocationSynthesis>(registry);
}

}  // namespace dvmt
