#include "knowledge_sources/link_search.hpp"

namespace dvmt {
namespace {

/// How long a path of tracks that displace one another is followed.
constexpr int most_moves = 3;
/// How many links are followed up at each move.
constexpr std::size_t most_tries = 3;
/// Of the lone points, of the pairs and of the longer tracks in one frame, how many of the nearest are
/// weighed.
constexpr std::size_t most_weighed = 8;
/// How many links one search weighs before it stops following moves, which bounds its cost in a crowd.
constexpr int most_effort = 600;
/// How much better a new track must fit to be taken over a slower one. Where vehicles stand or drive in a
/// row, a track that slips sideways by one vehicle a frame fits as well as the true one.
constexpr Evidence slip = nats(5);
/// What breaking a link must gain. Links are weighed on a few points, so moves could go round in a circle;
/// doubling this with each upheaval at a site ends that.
constexpr Evidence least_inertia = nats(0.5);
/// A track that has gained this much in some frames is not also taken to have been missed in them.
constexpr Evidence settled = nats(12);

/// A link this good, which breaks nothing, ends the search for links that skip more frames.
bool is_convincing(const Link& link) {
  return link.establishes && link.course == Course::nowhere && !exists(link.own_tail) &&
         !exists(link.rival) && link.advantage > nats(9);
}

}  // namespace

void LinkSearch::into(const DataBlackboard& board, const Abilities& abilities, Kind kind, SiteId site,
                      std::vector<Link>& links) {
  begin(board);
  const Lead lead = lead_at(board, kind, site);
  if (const auto link = refreshing_link(board, lead); link && verb_for(board, abilities, *link))
    return links.push_back(*link);
  gather_into(kind, lead, false);
  propose(abilities, false, links);
}

void LinkSearch::from(const DataBlackboard& board, const Abilities& abilities, StepId prefix,
                      std::vector<Link>& links) {
  begin(board);
  gather_from(prefix, false);
  propose(abilities, true, links);
}

std::optional<Link> LinkSearch::between(const DataBlackboard& board, StepId prefix, SiteId site) {
  begin(board);
  if (!board.tracks().stands(prefix)) return std::nullopt;
  const Lead lead = lead_at(board, board.tracks()[prefix].kind, site);
  if (board.tracks()[prefix].site == site) return refreshing_link(board, lead);
  consider(prefix, lead, false, false);
  if (candidates_.size() == 1 && !candidates_.front().establishes) {
    const Link link = candidates_.front();
    candidates_.clear();
    return has_room(link) ? std::optional(link) : std::nullopt;
  }
  return best_of(0, most_moves).link;
}

void LinkSearch::gather_into(Kind kind, const Lead& lead, bool vacated) {
  const Tracks& tracks = board_->tracks();
  const Domain& domain = board_->domain();
  const Point point = lead.points[0].point;
  const auto first = static_cast<std::ptrdiff_t>(candidates_.size());
  // Clutter makes most sites, so the further back, the fewer of them are looked at.
  const int longest_pair =
      lead.size == Lead::most ? domain.longest_step() : domain.sensor(lead.points[0].sensor).longest_pair;
  for (int back = 1; back <= domain.longest_step() && Frame(back) < point.frame; ++back) {
    if (std::any_of(candidates_.begin() + first, candidates_.end(), is_convincing)) return;
    const bool only_held = back > longest_pair + 1;
    const PlaceIndex<SiteId>& index = only_held ? tracks.once_held() : board_->sites().index();
    index.near({point.frame - Frame(back), point.place}, domain.range(back),
               [&](SiteId earlier, std::int64_t) {
                 const Berth* berth = tracks.berth_at(earlier, kind);
                 if (berth == nullptr || (only_held && !exists(berth->holder))) return;
                 tracks.standing(*berth, [&](StepId id, const Step& step) {
                   if (step.length == 1 && !step.holds && back > longest_pair) return;
                   if (!is_barred(step)) shortlist(id, lead.points[0], lead.site);
                 });
               });
    for (const Pairing& pairing : take_shortlist()) consider(pairing.prefix, lead, false, vacated);
  }
}

void LinkSearch::gather_from(StepId id, bool vacated) {
  const Step& prefix = board_->tracks()[id];
  const Domain& domain = board_->domain();
  const Frame last_frame =
      std::min(prefix.frame() + Frame(domain.longest_step()), board_->tracks().last_frame());
  for (int ahead = 1; prefix.frame() + Frame(ahead) <= last_frame; ++ahead) {
    const bool only_held = !prefix.holds && ahead > domain.sensor(prefix.sighting.sensor).longest_pair + 1;
    const PlaceIndex<SiteId>& index = only_held ? board_->tracks().once_held() : board_->sites().index();
    index.near({prefix.frame() + Frame(ahead), prefix.place()}, domain.range(ahead),
               [&](SiteId site, std::int64_t) {
                 const Berth* berth = board_->tracks().berth_at(site, prefix.kind);
                 if (berth == nullptr ||
                     !may_follow(domain, board_->tracks().before(prefix), prefix, berth->sighting))
                   return;
                 if (exists(berth->holder) &&
                     (is_barred(board_->tracks()[berth->holder]) ||
                      went_elsewhere_before(board_->tracks()[berth->holder], prefix.frame())))
                   return;
                 shortlist(id, berth->sighting, site);
               });
    for (const Pairing& pairing : take_shortlist())
      consider(id, lead_at(*board_, prefix.kind, pairing.site), vacated, false);
  }
}

void LinkSearch::shortlist(StepId id, const Sighting& sighting, SiteId site) {
  const Step& prefix = board_->tracks()[id];
  const double frames = (sighting.point.frame - prefix.frame()).value;
  const double dx = static_cast<double>(sighting.point.place.x) - prefix.place().x - prefix.motion.x -
                    frames * prefix.motion.vx;
  const double dy = static_cast<double>(sighting.point.place.y) - prefix.place().y - prefix.motion.y -
                    frames * prefix.motion.vy;
  shortlist_.push_back({std::min(prefix.length, 3), dx * dx + dy * dy, id, site});
}

std::span<const LinkSearch::Pairing> LinkSearch::take_shortlist() {
  shortlisted_.clear();
  if (shortlist_.size() > most_weighed) std::sort(shortlist_.begin(), shortlist_.end());
  for (std::size_t i = 0; i < shortlist_.size(); ++i) {
    if (i < most_weighed || shortlist_[i - most_weighed].age != shortlist_[i].age)
      shortlisted_.push_back(shortlist_[i]);
  }
  shortlist_.clear();
  return shortlisted_;
}

void LinkSearch::consider(StepId id, const Lead& lead, bool prefix_vacated, bool lead_vacated) {
  const Tracks& tracks = board_->tracks();
  const Step& prefix = tracks[id];
  ++effort_;
  if (lead.held && tracks[lead.step].first == prefix.first) return;
  if (lead.held && !lead_vacated && went_elsewhere_before(tracks[lead.step], prefix.frame())) return;
  if (exists(prefix.successor) && !prefix_vacated) {
    if (went_elsewhere(prefix, lead.points[0].point.frame)) return;
    if (const auto link = weigh_insertion(*board_, id, lead)) candidates_.push_back(*link);
  }
  if (const auto link = weigh_link(*board_, id, lead, prefix_vacated, lead_vacated))
    candidates_.push_back(*link);
}

bool LinkSearch::is_barred(const Step& step) const {
  return std::find(barred_.begin(), barred_.end(), step.first) != barred_.end();
}

bool LinkSearch::went_elsewhere_before(const Step& holder, Frame after) const {
  const Step* earlier = board_->tracks().before(holder);
  if (earlier == nullptr) return false;
  const Evidence reached = earlier->evidence;
  while (earlier->frame() > after && exists(earlier->parent)) earlier = &board_->tracks()[earlier->parent];
  return reached - earlier->evidence > settled;
}

bool LinkSearch::went_elsewhere(const Step& prefix, Frame before) const {
  const Tracks& tracks = board_->tracks();
  const Step* later = &prefix;
  while (exists(later->successor) && tracks[later->successor].frame() < before)
    later = &tracks[later->successor];
  return later->evidence - prefix.evidence > settled;
}

LinkSearch::Choice LinkSearch::best_of(std::size_t first, int moves, Evidence least) {
  // No link gains more than its own advantage, if the links that it breaks were the best to be had.
  const auto hopeless = [least](const Link& link) { return !link.establishes || link.advantage <= least; };
  candidates_.erase(
      std::remove_if(candidates_.begin() + static_cast<std::ptrdiff_t>(first), candidates_.end(), hopeless),
      candidates_.end());
  sort_from(first);
  Choice best{least};
  std::size_t tries = 0;
  for (std::size_t i = first; i < candidates_.size() && candidates_[i].advantage > best.gain; ++i) {
    const Link link = candidates_[i];
    Evidence gain = link.advantage - inertia_of(link);
    if (gain > best.gain && (exists(link.own_tail) || exists(link.rival))) {
      gain = gain - damage_of(link, tries++ < most_tries ? moves : 0, gain - best.gain);
    }
    if (gain > best.gain) best = {gain, link};
  }
  candidates_.resize(first);
  return best;
}

void LinkSearch::sort_from(std::size_t first) {
  std::sort(candidates_.begin() + static_cast<std::ptrdiff_t>(first), candidates_.end(),
            [](const Link& a, const Link& b) {
              return std::tie(b.advantage, a.prefix, a.site, a.course) <
                     std::tie(a.advantage, b.prefix, b.site, b.course);
            });
}

Evidence LinkSearch::damage_of(const Link& link, int moves, Evidence too_much) {
  const Tracks& tracks = board_->tracks();
  const Kind kind = tracks[link.prefix].kind;
  const std::size_t barred = barred_.size();
  barred_.push_back(tracks[link.prefix].first);
  if (exists(link.rival)) barred_.push_back(tracks[link.rival].first);

  // Each broken link is lost, less the best that its loose end can find.
  Evidence damage;
  Evidence broken;
  const auto lose = [&](Evidence advantage, auto&& gather) {
    broken += advantage;
    damage += advantage;
    if (moves == 0 || effort_ > most_effort || advantage <= Evidence(0) || damage - advantage >= too_much)
      return;
    const std::size_t first = candidates_.size();
    gather();
    const Choice next = best_of(first, moves - 1, std::max(damage - too_much, Evidence(0)));
    if (next.link) damage = damage - std::min(next.gain, advantage);
  };
  std::optional<Lead> tail;
  if (exists(link.own_tail)) {
    tail = lead_at(*board_, kind, tracks[link.own_tail].site);
    lose(advantage_of(*board_, *tail), [&] { gather_into(kind, *tail, true); });
  }
  if (exists(link.rival)) {
    const StepId robbed = tracks[link.rival].parent;
    lose(advantage_of(*board_, lead_at(*board_, kind, link.site)), [&] { gather_from(robbed, true); });
    // Or the two loose ends join, and the tracks have swapped tails.
    if (const auto swap = tail ? weigh_link(*board_, robbed, *tail, true, true) : std::nullopt) {
      damage = std::min(damage, broken - swap->advantage);
    }
  }
  barred_.resize(barred);
  return damage;
}

Evidence LinkSearch::inertia_of(const Link& link) const {
  const Berth& berth = *board_->tracks().berth_at(link.site, board_->tracks()[link.prefix].kind);
  const bool upheaves = exists(link.own_tail) || link.course == Course::own_tail || exists(berth.holder);
  return upheaves ? Evidence(least_inertia.value << std::min<int>(berth.upheavals, 40)) : Evidence(0);
}

void LinkSearch::propose(const Abilities& abilities, bool forward, std::vector<Link>& links) {
  if (candidates_.empty()) return;
  for (Link& link : candidates_) link.forward = forward;
  std::erase_if(candidates_, [&](const Link& link) { return !verb_for(*board_, abilities, link); });
  discard_slips();
  sort_from(0);
  const std::size_t first = links.size();
  for (const Link& link : candidates_) {
    if (links.size() - first == static_cast<std::size_t>(board_->domain().rivals())) break;
    if (!link.establishes && has_room(link)) links.push_back(link);
  }
  if (const auto best = best_of(0, most_moves).link) {
    links.resize(first);
    links.push_back(*best);
  }
}

void LinkSearch::discard_slips() {
  const Tracks& tracks = board_->tracks();
  const auto is_new = [&](const Link& link) {
    return link.establishes && tracks[link.prefix].length == 2 && !tracks[link.prefix].holds;
  };
  const auto speed = [&](const Link& link) {
    const MotionState& motion = tracks[link.prefix].motion;
    return motion.vx * motion.vx + motion.vy * motion.vy;
  };
  std::vector<Link> starts;
  std::copy_if(candidates_.begin(), candidates_.end(), std::back_inserter(starts), is_new);
  if (starts.size() < 2) return;
  std::erase_if(candidates_, [&](const Link& link) {
    return is_new(link) && std::any_of(starts.begin(), starts.end(), [&](const Link& other) {
             return speed(other) < speed(link) && other.advantage + slip > link.advantage;
           });
  });
}

bool LinkSearch::has_room(const Link& link) const {
  const Tracks& tracks = board_->tracks();
  const Step& prefix = tracks[link.prefix];
  // Two points in successive frames always get their chance: in thick clutter no pair is evidence by itself.
  const bool adjacent =
      prefix.length == 1 && board_->sites()[link.site].point.frame == prefix.frame() + Frame(1);
  if (!adjacent && link.advantage <= prefix.evidence) return false;
  const Berth& berth = *tracks.berth_at(link.site, prefix.kind);
  if (exists(tracks.find(link.prefix, prefix.kind, link.site, berth.sighting.signals))) return false;
  int ahead = 0;
  tracks.standing(berth, [&](StepId, const Step& step) {
    ahead += step.length > 1 && step.evidence >= link.advantage ? 1 : 0;
  });
  return ahead < board_->domain().rivals();
}

}  // namespace dvmt
