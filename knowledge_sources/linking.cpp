// Form, extend and merge. All three make a link: from a location or a track to a later location or track.
#include "knowledge_sources/link_search.hpp"
#include "knowledge_sources/registry.hpp"

namespace dvmt {
namespace {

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
    const DataBlackboard& board = situation.board;
    const Abilities abilities = abilities_for(situation);
    const Kind kind = situation.goal.kind;
    links_.clear();
    if (situation.goal.aim == Aim::form) {
      const Hypothesis& location = board[situation.goal.stimulus];
      search_.into(board, abilities, kind, location.site, links_);
      const bool spoken_for = !links_.empty() && links_.front().establishes;
      if (!spoken_for && board.tracks().stands(location.step))
        search_.from(board, abilities, location.step, links_);
    }
    for (const StepId id : situation.loose_ends) {
      if (situation.goal.aim == Aim::extend_backward) {
        search_into_stretch(situation, abilities, id);
      } else if (board.tracks().stands(id)) {
        search_.from(board, abilities, id, links_);
      }
    }
    propose(situation, abilities, proposals);
  }

  bool obviated(const Proposal& proposal, const DataBlackboard& board) override {
    if (proposal.seen == board.version()) return false;
    const auto link = search_.between(board, proposal.task.track, proposal.task.site);
    return !link || link->course != course_of(proposal);
  }

  void reconsider(const Proposal& proposal, const Situation& situation,
                  std::vector<Proposal>& proposals) override {
    const DataBlackboard& board = situation.board;
    const Abilities abilities = abilities_for(situation);
    const Kind kind = board.tracks()[proposal.task.track].kind;
    const Lead lead = lead_at(board, kind, proposal.task.site);
    links_.clear();
    if (!lead.held && exists(lead.step)) {
      search_into_stretch(situation, abilities, lead.step);
    } else if (!lead.held || refreshing_link(board, lead)) {
      search_.into(board, abilities, kind, proposal.task.site, links_);
    }
    const Step& prefix = board.tracks()[proposal.task.track];
    if (prefix.holds && !exists(prefix.successor))
      search_.from(board, abilities, proposal.task.track, links_);
    propose(situation, abilities, proposals);
  }

  void inputs(const Proposal& proposal, const DataBlackboard& board,
              std::vector<HypothesisId>& used) override {
    const HypothesisId earlier = board.tracks()[proposal.task.track].hypothesis;
    const HypothesisId later = later_input(proposal, board);
    used.push_back(earlier);
    if (later != earlier) used.push_back(later);
  }

  void act(const Proposal& proposal, const DataBlackboard& board, Drafts& drafts) override {
    const Tracks& tracks = board.tracks();
    const Step& prefix = tracks[proposal.task.track];
    drafts.start(prefix.kind, course_of(proposal) == Course::unchanged ? prefix.parent : proposal.task.track);
    drafts.add({tracks.berth_at(proposal.task.site, prefix.kind)->sighting, proposal.task.site});
    along_course(proposal, board,
                 [&](const Step& step) { drafts.add({tracks.berth_of(step).sighting, step.site}); });
    drafts.support(prefix.hypothesis);
    drafts.support(later_input(proposal, board));
    if (course_of(proposal) < Course::own_tail) keep_tail(tracks, prefix, drafts);
  }

 private:
  static Course course_of(const Proposal& proposal) { return static_cast<Course>(proposal.task.role); }

  /// A long tail that a link cuts off becomes a track of its own, so that it is not taken apart point by
  /// point.
  static void keep_tail(const Tracks& tracks, const Step& prefix, Drafts& drafts) {
    if (!exists(prefix.successor)) return;
    const Step& head = tracks[tracks.head_of(prefix.successor)];
    if (head.length - prefix.length <= static_cast<std::int32_t>(Lead::most)) return;
    drafts.start(prefix.kind, {}, Claim::defer);
    for (StepId id = prefix.successor; exists(id); id = tracks[id].successor)
      drafts.add({tracks[id].sighting, tracks[id].site});
    drafts.support(head.hypothesis);
  }

  SourceId source_for(Verb verb, Level level) const {
    return first_ + SourceId(static_cast<std::uint32_t>(index_of(level) / 2 * verb_names.size() +
                                                        static_cast<std::size_t>(verb)));
  }

  Abilities abilities_for(const Situation& situation) const {
    Abilities abilities{};
    const std::size_t first = source_for(Verb::ff, tracks_of(situation.goal.kind.level)).value;
    for (std::size_t verb = 0; verb < abilities.size(); ++verb)
      abilities[verb] = situation.repertoire[first + verb];
    return abilities;
  }

  /// A stretch of free sites that no track takes at its first point may be taken at a later one, or start by
  /// itself.
  void search_into_stretch(const Situation& situation, const Abilities& abilities, StepId id) {
    const Tracks& tracks = situation.board.tracks();
    for (; exists(id); id = next_on_lead(tracks, tracks[id])) {
      const std::size_t known = links_.size();
      search_.into(situation.board, abilities, tracks[id].kind, tracks[id].site, links_);
      if ((links_.size() > known && links_.back().establishes) || !tracks.is_free(tracks[id])) return;
    }
  }

  void propose(const Situation& situation, const Abilities& abilities,
               std::vector<Proposal>& proposals) const {
    const DataBlackboard& board = situation.board;
    for (const Link& link : links_) {
      const Step& prefix = board.tracks()[link.prefix];
      const HypothesisId other =
          link.forward ? board.location(link.site, {locations_of(prefix.kind.level), prefix.kind.class_id})
                       : prefix.hypothesis;
      Proposal& proposal = proposals.emplace_back(Proposal{
          source_for(*verb_for(board, abilities, link), prefix.kind.level),
          {link.site, link.prefix, {}, prefix.kind.class_id, static_cast<std::uint32_t>(link.course)},
          link.belief,
          exists(other) ? board[other].goal : GoalId(),
          board.version()});
      // The points beyond the site count at their own beliefs.
      std::int64_t points = prefix.length + 1;
      std::int64_t beliefs = points * link.belief.value;
      along_course(proposal, board, [&](const Step& step) {
        beliefs += step.sighting.belief.value;
        ++points;
      });
      proposal.estimate = Belief(static_cast<std::int32_t>(beliefs / points));
    }
  }

  /// Visits the steps whose points the track takes on after the site.
  template <class Visit>
  static void along_course(const Proposal& proposal, const DataBlackboard& board, Visit&& visit) {
    if (course_of(proposal) == Course::nowhere) return;
    const Tracks& tracks = board.tracks();
    const Step& prefix = tracks[proposal.task.track];
    const Frame frame = board.sites()[proposal.task.site].point.frame;
    StepId id = course_of(proposal) == Course::lead
                    ? lead_step(tracks, *tracks.berth_at(proposal.task.site, prefix.kind))
                    : prefix.successor;
    for (; exists(id); id = next_on_lead(tracks, tracks[id])) {
      if (tracks[id].frame() > frame) visit(tracks[id]);
    }
  }

  static HypothesisId later_input(const Proposal& proposal, const DataBlackboard& board) {
    const Kind kind = board.tracks()[proposal.task.track].kind;
    HypothesisId input;
    if (course_of(proposal) == Course::lead) {
      along_course(proposal, board, [&](const Step& step) { input = step.hypothesis; });
    } else {
      input = board.location(proposal.task.site, {locations_of(kind.level), kind.class_id});
    }
    return exists(input) ? input : board.tracks().berth_at(proposal.task.site, kind)->latest;
  }

  SourceId first_;
  LinkSearch search_;
  std::vector<Link> links_;
};

}  // namespace

std::unique_ptr<Family> make_linking(Registry& registry) {
  return std::make_unique<Linking>(registry);
}

}  // namespace dvmt
