// Synthesis of tracks: a track of the next level, along the stretch where its parts' tracks run together.
#include "knowledge_sources/registry.hpp"
#include "knowledge_sources/support.hpp"

namespace dvmt {
namespace {

class TrackSynthesis final : public Family {
 public:
  explicit TrackSynthesis(Registry& registry) : first_(static_cast<std::uint32_t>(registry.size())) {
    for (const Level input : {Level::st, Level::gt, Level::vt}) {
      registry.enter(source_name("s", input, level_above(input)), this, level_above(input));
    }
  }

  void precondition(const Situation& situation, std::vector<Proposal>& proposals) override {
    const DataBlackboard& board = situation.board;
    const Hypothesis& stimulus = board[situation.goal.stimulus];
    const SourceId source = first_ + SourceId(static_cast<std::uint32_t>(index_of(stimulus.kind.level) / 2));
    if (!situation.repertoire[source.value]) return;
    Task task{stimulus.measurement, stimulus.track_node, situation.goal.stimulus,
              situation.goal.kind.class_id};
    const Whole& whole = whole_of(task, board);
    if (is_lone_vehicle(stimulus.kind, whole)) {
      if (!stimulus.has_pattern) proposals.push_back({source, task, stimulus.belief});
      return;
    }
    for (; task.role < whole.parts.size(); ++task.role) {
      if (whole.parts[task.role].class_id != stimulus.kind.class_id || !trace(task, board)) continue;
      std::int64_t beliefs = exists(prefix_) ? board.tracks()[prefix_].belief_sum : 0;
      std::int64_t length = exists(prefix_) ? board.tracks()[prefix_].length : 0;
      for (const DraftPoint& point : stretch_) beliefs += point.detection.belief.value;
      length += static_cast<std::int64_t>(stretch_.size());
      proposals.push_back({source, task, Belief(static_cast<std::int32_t>(beliefs / length))});
    }
  }

  bool obviated(const Proposal& proposal, const DataBlackboard& board) override {
    const TrackNode& last = board.tracks()[proposal.task.track];
    if (!board.tracks().stands(proposal.task.track)) return true;
    return is_lone_vehicle(last.kind, whole_of(proposal.task, board)) ? exists(last.successor)
                                                                      : !trace(proposal.task, board);
  }

  void inputs(const Proposal& proposal, const DataBlackboard&, std::vector<HypothesisId>& used) override {
    used.push_back(proposal.task.stimulus);
  }

  void act(const Proposal& proposal, const DataBlackboard& board, Drafts& drafts) override {
    const Kind part = board[proposal.task.stimulus].kind;
    const Kind kind{level_above(part.level), proposal.task.class_id};
    if (is_lone_vehicle(part, whole_of(proposal.task, board))) {
      drafts.start(kind, proposal.task.track);
      drafts.support(proposal.task.stimulus);
    } else if (trace(proposal.task, board)) {
      drafts.start(kind, prefix_);
      for (auto point = stretch_.rbegin(); point != stretch_.rend(); ++point) drafts.add(*point);
      drafts.support(proposal.task.stimulus);
      for (const HypothesisId id : parts_) drafts.support(id);
      if (exists(prefix_)) drafts.support(board.tracks()[prefix_].hypothesis);
    }
  }

 private:
  /// Such a pattern's track is its vehicle's, and shares those track nodes.
  static bool is_lone_vehicle(Kind part, const Whole& whole) {
    return part.level == Level::vt && whole.parts.size() == 1 && whole.parts.front().offset == Place{};
  }

  static const Whole& whole_of(const Task& task, const DataBlackboard& board) {
    const auto wholes = board.domain().grammar().wholes_of(board[task.stimulus].kind);
    return *std::find_if(wholes.begin(), wholes.end(),
                         [&](const Whole& whole) { return whole.class_id == task.class_id; });
  }

  /// The best standing track of the kind that ends at the point and has all its support.
  static TrackNodeId track_ending_at(const DataBlackboard& board, Kind kind, const DraftPoint& point) {
    const Tracks& tracks = board.tracks();
    TrackNodeId best;
    const MeasurementId measurement = existing_measurement(board, point);
    if (const AssociationSlot* slot = exists(measurement) ? tracks.slot_at(measurement, kind) : nullptr) {
      tracks.standing(*slot, [&](TrackNodeId id, const TrackNode& node) {
        if ((node.length == 1 && !node.is_assigned) || node.detection.signals < point.detection.signals)
          return;
        if (!exists(best) || node.evidence > tracks[best].evidence) best = id;
      });
    }
    return best;
  }

  /// Follows the stimulus back through all its own track nodes, and on until it meets a track of the whole's
  /// class or the support ends. Sets `stretch_` to the points from the earliest that no such track has, and
  /// `prefix_` to the track before them. Returns whether that makes a new track.
  bool trace(const Task& task, const DataBlackboard& board) {
    const Tracks& tracks = board.tracks();
    const Whole& whole = whole_of(task, board);
    const Level input = tracks[task.track].kind.level;
    stretch_.clear();
    parts_.clear();
    prefix_ = {};
    std::size_t needed = 0;
    Frame supported = tracks[task.track].frame();
    for (TrackNodeId id = task.track; exists(id); id = tracks.parent_of(id)) {
      if ((supported - tracks[id].frame()).value > board.domain().longest_gap()) break;
      if (stretch_.empty()) parts_.clear();
      const auto point = supported_point(board, input, tracks[id].measurement, whole, task.role,
                                         stretch_.empty() ? &parts_ : nullptr);
      if (!point) continue;
      supported = tracks[id].frame();
      const TrackNodeId known = track_ending_at(board, {level_above(input), whole.class_id}, *point);
      if (!exists(known) || stretch_.size() == needed) prefix_ = known;
      stretch_.push_back(*point);
      if (!exists(known)) needed = stretch_.size();
      if (exists(known) && tracks[id].hypothesis != task.stimulus) break;
    }
    stretch_.resize(needed);
    return needed >= (exists(prefix_) ? 1U : 2U);
  }

  SourceId first_;
  /// The latest point first.
  std::vector<DraftPoint> stretch_;
  std::vector<HypothesisId> parts_;
  TrackNodeId prefix_;
};

}  // namespace

std::unique_ptr<Family> make_track_synthesis(Registry& registry) {
  return std::make_unique<TrackSynthesis>(registry);
}

}  // namespace dvmt
