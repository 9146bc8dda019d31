#include "knowledge_sources/link.hpp"

namespace dvmt {
namespace {

/// Vehicles seldom vanish, so a confirmed track gains this by going on at all.
constexpr Evidence persistence = nats(4);

Evidence worth_if_ended(const Step& last) {
  return last.confirmed() ? std::max(last.evidence, Evidence(0)) - persistence : Evidence(0);
}

/// A track being tried out, point by point.
class Trial {
 public:
  Trial(const Domain& domain, const Step* before, const Step& last)
      : domain_(domain), before_(before), last_(&last) {}

  bool add(const Sighting& sighting) {
    if (!may_follow(domain_, before_, *last_, sighting)) return false;
    force(sighting);
    return true;
  }
  void force(const Sighting& sighting) {
    const Step* made = &steps_[size_++].emplace(next_step(domain_, before_, *last_, sighting));
    before_ = std::exchange(last_, made);
  }
  const Step& last() const { return *last_; }

 private:
  const Domain& domain_;
  const Step* before_;
  const Step* last_;
  std::array<std::optional<Step>, Lead::most> steps_;
  std::size_t size_ = 0;
};

}  // namespace

StepId next_on_lead(const Tracks& tracks, const Step& step) {
  if (step.holds || !exists(step.hinted_child)) return step.successor;
  return tracks.is_free(tracks[step.hinted_child]) ? step.hinted_child : StepId();
}

StepId lead_step(const Tracks& tracks, const Berth& berth) {
  if (exists(berth.holder)) return berth.holder;
  return exists(berth.hint) && exists(next_on_lead(tracks, tracks[berth.hint])) ? berth.hint : StepId();
}

Lead lead_at(const DataBlackboard& board, Kind kind, SiteId site) {
  const Tracks& tracks = board.tracks();
  const Berth& berth = *tracks.berth_at(site, kind);
  Lead lead{site, {berth.sighting}, 1, lead_step(tracks, berth), exists(berth.holder)};
  StepId next = exists(lead.step) ? next_on_lead(tracks, tracks[lead.step]) : StepId();
  if (!exists(next)) return lead;

  const Step first = first_step(board.domain(), kind, lead.points[0]);
  Trial alone(board.domain(), nullptr, first);
  for (; exists(next) && lead.size < Lead::most; next = next_on_lead(tracks, tracks[next])) {
    lead.points[lead.size] = tracks.berth_of(tracks[next]).sighting;
    alone.force(lead.points[lead.size++]);
  }
  lead.more = exists(next);
  // A longer track would make up for a poor start, and so cannot escape it.
  lead.alone = lead.more ? alone.last().evidence : std::max(alone.last().evidence, Evidence(0));
  return lead;
}

std::optional<Link> weigh_link(const DataBlackboard& board, StepId prefix_id, const Lead& lead,
                               bool prefix_vacated, bool lead_vacated) {
  const Tracks& tracks = board.tracks();
  const Step& prefix = tracks[prefix_id];
  Trial trial(board.domain(), tracks.before(prefix), prefix);
  if (!trial.add(lead.points[0])) return std::nullopt;

  Link link{prefix_id,
            lead.site,
            Course::nowhere,
            trial.last().established(),
            false,
            trial.last().evidence - worth_if_ended(prefix),
            track_belief(trial.last())};
  if (!prefix_vacated) link.own_tail = prefix.successor;
  if (lead.held && !lead_vacated && exists(tracks[lead.step].parent)) link.rival = lead.step;

  std::size_t taken = 1;
  while (taken < lead.size && trial.add(lead.points[taken])) ++taken;
  if (taken < lead.size && lead.held) return std::nullopt;
  if (taken == lead.size && taken > 1) {
    const Evidence advantage = trial.last().evidence - worth_if_ended(prefix) - lead.alone;
    if (lead.held || advantage > Evidence(0)) {
      link.course = Course::lead;
      link.advantage = advantage;
      link.establishes = lead.more || trial.last().established();
    }
  }
  // Only a track that will hold its sites may disturb one that does.
  if (!link.establishes && (lead.held || prefix.holds)) return std::nullopt;
  return link;
}

std::optional<Link> weigh_insertion(const DataBlackboard& board, StepId prefix_id, const Lead& lead) {
  const Tracks& tracks = board.tracks();
  const Step& prefix = tracks[prefix_id];
  StepId later = prefix.successor;
  while (exists(later) && tracks[later].frame() <= lead.points[0].point.frame)
    later = tracks[later].successor;
  if (!exists(later) || lead.held) return std::nullopt;

  Trial trial(board.domain(), tracks.before(prefix), prefix);
  if (!trial.add(lead.points[0])) return std::nullopt;
  Link link{prefix_id, lead.site, Course::own_tail, true, false, {}, track_belief(trial.last())};
  for (std::size_t added = 1; added < Lead::most && exists(later); ++added, later = tracks[later].successor) {
    if (!trial.add(tracks[later].sighting)) return std::nullopt;
    link.advantage = trial.last().evidence - tracks[later].evidence;
  }
  return link;
}

std::optional<Link> refreshing_link(const DataBlackboard& board, const Lead& lead) {
  if (!lead.held || !board.tracks().is_superseded(board.tracks()[lead.step])) return std::nullopt;
  return Link{
      lead.step, lead.site, Course::unchanged, true, false, {}, track_belief(board.tracks()[lead.step])};
}

Evidence advantage_of(const DataBlackboard& board, const Lead& lead) {
  const Tracks& tracks = board.tracks();
  const Step& step = tracks[lead.step];
  StepId end = lead.step;
  for (std::size_t i = 1; i < lead.size; ++i) end = tracks[end].successor;
  return tracks[end].evidence - worth_if_ended(tracks[step.parent]) - lead.alone;
}

std::optional<Verb> verb_for(const DataBlackboard& board, const Abilities& abilities, const Link& link) {
  const auto first_had = [&](Verb forward, Verb backward) -> std::optional<Verb> {
    for (const Verb verb : {link.forward ? forward : backward, link.forward ? backward : forward}) {
      if (abilities[static_cast<std::size_t>(verb)]) return verb;
    }
    return std::nullopt;
  };
  const Step& prefix = board.tracks()[link.prefix];
  const bool from_location = prefix.length == 1;
  const auto onto_track = from_location ? first_had(Verb::eb, Verb::eb) : first_had(Verb::mf, Verb::mb);
  if (link.course != Course::nowhere ||
      !exists(board.location(link.site, {locations_of(prefix.kind.level), prefix.kind.class_id}))) {
    return onto_track;
  }
  if (const auto verb = from_location ? first_had(Verb::ff, Verb::fb) : first_had(Verb::ef, Verb::ef))
    return verb;
  return board.tracks().berth_at(link.site, prefix.kind)->ends_a_track ? onto_track : std::nullopt;
}

}  // namespace dvmt
