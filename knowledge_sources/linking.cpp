// Form, extend and merge. All three take a link: a location or a track, then a later location or track.
#include "knowledge_sources/link_search.hpp"
#include "knowledge_sources/registry.hpp"

namespace dvmt {
namespace {

enum class Verb : std::uint8_t { ff, fb, ef, eb, mf, mb };
constexpr std::array<std::string_view, 6> verb_names{"ff", "fb", "ef", "eb", "mf", "mb"};

class Linking final : public Family {
 public:
  explicit Linking(Registry& registry) : first_(static_cast<std::uint32_t>(registry.size())) {
    for (const Level level : {Level::st, Level::gt, Level::vt, Level::pt}) {
      for (const std::string_view verb : verb_names) {
        registry.enter(source_name(verb, verb.front() == 'm' ? level : locations_of(level), level), this,
                       level);
      }
    }
  }

  void precondition(const Situation& situation, std::vector<Proposal>& proposals) override {
    links_.clear();
    search(situation);
    for (const Link& link : links_) {
      if (const auto proposal = proposal_for(link, situation)) proposals.push_back(*proposal);
    }
  }

  bool obviated(const Proposal& proposal, const DataBlackboard& board) override {
    const Tracks& tracks = board.tracks();
    const Task& task = proposal.task;
    if (!tracks[task.track].stands()) return true;
    if (board.sites()[task.site].steps == proposal.seen) return false;
    const Kind kind = tracks[task.track].kind;
    const Sighting sighting = landing_at(tracks, task.site, kind)->sighting;
    return exists(tracks.find(task.track, kind, task.site, sighting.signals)) ||
           !tracks.would_stand(tracks.extended(task.track, kind, task.site, sighting));
  }

  void inputs(const Proposal& proposal, const DataBlackboard& board,
              std::vector<HypothesisId>& used) override {
    const Step& prefix = board.tracks()[proposal.task.track];
    const HypothesisId later = later_input(proposal, board, line_of(proposal, board));
    used.push_back(prefix.hypothesis);
    if (later != prefix.hypothesis) used.push_back(later);
  }

  void act(const Proposal& proposal, const DataBlackboard& board, Drafts& drafts) override {
    const Tracks& tracks = board.tracks();
    const Task& task = proposal.task;
    const Step& prefix = tracks[task.track];
    const StepId end = line_of(proposal, board);
    line_.clear();
    for (StepId id = end; exists(id) && tracks[id].site != task.site; id = tracks[id].parent)
      line_.push_back(id);

    drafts.start(prefix.kind, task.track);
    drafts.add({landing_at(tracks, task.site, prefix.kind)->sighting, task.site});
    for (auto id = line_.rbegin(); id != line_.rend(); ++id)
      drafts.add({tracks[*id].sighting, tracks[*id].site});
    drafts.support(prefix.hypothesis);
    drafts.support(later_input(proposal, board, end));
  }

 private:
  /// A track's new steps are searched from only at its seams: its ends, its gaps and where it met others.
  void search(const Situation& situation) {
    const DataBlackboard& board = situation.board;
    const Tracks& tracks = board.tracks();
    LinkSearch search(board, links_);
    const StepId last = board[situation.goal.stimulus].step;
    if (situation.goal.aim == Aim::form) {
      search.into(tracks[last]);
      if (tracks[last].stands()) search.from(last);
      return;
    }
    const Step* later = nullptr;
    StepId id = last;
    for (; exists(id) && id >= situation.first_new; later = &tracks[id], id = later->parent) {
      const Step& step = tracks[id];
      if (situation.goal.aim == Aim::extend_forward) {
        const bool seam = later == nullptr || later->frame() > step.frame() + Frame(1) ||
                          exists(step.next_at_site) || !later->stands();
        if (seam && step.stands()) search.from(id);
      } else if (!exists(step.next_at_site)) {
        const Step* parent = step.length > 2 ? &tracks[step.parent] : nullptr;
        const bool seam = parent == nullptr || step.frame() > parent->frame() + Frame(1) ||
                          exists(parent->next_at_site) || step.evidence < parent->evidence;
        if (seam) search.into(step);
      }
    }
    // Once confirmed, a track can vouch for a lone point some frames before its first.
    if (situation.goal.aim == Aim::extend_backward && exists(id) && !tracks[id].confirmed() &&
        tracks[last].confirmed()) {
      search.into(tracks[tracks.first_of(last)]);
    }
  }

  std::optional<Proposal> proposal_for(const Link& link, const Situation& situation) const {
    const DataBlackboard& board = situation.board;
    const Step& step = link.step;
    const Step& prefix = board.tracks()[step.parent];
    const HypothesisId location =
        board.location(step.site, {locations_of(step.kind.level), step.kind.class_id});
    const std::optional<Verb> verb = verb_for(link, exists(location), situation);
    if (!verb) return std::nullopt;

    Proposal proposal{source_for(*verb, step.kind.level),
                      {.site = step.site, .track = step.parent, .class_id = step.kind.class_id},
                      track_belief(step),
                      board[prefix.hypothesis].goal,
                      board.sites()[step.site].steps};
    if (link.forward) proposal.other_goal = exists(location) ? board[location].goal : GoalId();
    if (follows_line(*verb) && exists(link.onward)) {
      const Step& onward = board.tracks()[link.onward];
      const Step& end = board.tracks()[board.tracks().end_of_line(link.onward)];
      proposal.estimate = track_belief(
          step.belief_sum + end.belief_sum - onward.belief_sum, step.length + end.length - onward.length,
          step.swerve + end.swerve - onward.swerve, {step.first_frame, end.frame()});
    }
    return proposal;
  }

  /// The most apt of the node's knowledge sources that can make the link.
  std::optional<Verb> verb_for(const Link& link, bool has_location, const Situation& situation) const {
    const auto first_had = [&](Verb forward, Verb backward) -> std::optional<Verb> {
      for (const Verb verb : {link.forward ? forward : backward, link.forward ? backward : forward}) {
        if (situation.repertoire[source_for(verb, link.step.kind.level).value]) return verb;
      }
      return std::nullopt;
    };
    const bool from_location = link.step.length == 2;
    const auto onto_track = from_location ? first_had(Verb::eb, Verb::eb) : first_had(Verb::mf, Verb::mb);
    if (!has_location || (exists(link.onward) && onto_track)) return onto_track;
    if (const auto verb = from_location ? first_had(Verb::ff, Verb::fb) : first_had(Verb::ef, Verb::ef))
      return verb;
    bool ends_track = false;
    situation.board.tracks().at(link.step.site, link.step.kind, [&](StepId, const Step& step) {
      ends_track = ends_track || step.length > 1;
    });
    return ends_track ? onto_track : std::nullopt;
  }

  static bool follows_line(Verb verb) { return verb >= Verb::eb; }

  SourceId source_for(Verb verb, Level level) const {
    return first_ + SourceId(static_cast<std::uint32_t>(index_of(level) / 2 * verb_names.size() +
                                                        static_cast<std::size_t>(verb)));
  }

  /// The last step of the track that the link joins, if it joins one that goes on past the site.
  StepId line_of(const Proposal& proposal, const DataBlackboard& board) const {
    if (!follows_line(static_cast<Verb>((proposal.source - first_).value % verb_names.size()))) return {};
    const Tracks& tracks = board.tracks();
    const StepId onward = landing_at(tracks, proposal.task.site, tracks[proposal.task.track].kind)->onward;
    return exists(onward) ? tracks.end_of_line(onward) : StepId();
  }

  static HypothesisId later_input(const Proposal& proposal, const DataBlackboard& board, StepId end_of_line) {
    if (exists(end_of_line)) return board.tracks()[end_of_line].hypothesis;
    const Kind kind = board.tracks()[proposal.task.track].kind;
    HypothesisId input = board.location(proposal.task.site, {locations_of(kind.level), kind.class_id});
    if (exists(input)) return input;
    board.tracks().at(proposal.task.site, kind, [&](StepId, const Step& step) { input = step.hypothesis; });
    return input;
  }

  SourceId first_;
  std::vector<Link> links_;
  std::vector<StepId> line_;
};

}  // namespace

std::unique_ptr<Family> make_linking(Registry& registry) {
  return std::make_unique<Linking>(registry);
}

}  // namespace dvmt
