#include "node/nomination.hpp"

namespace dvmt {
namespace {

/// What lies ahead of a step, along the branch that it is best continued by.
struct Prospect {
  StepId next;
  Evidence gain;
  /// The gains of the next three points, which are those that depend on how well the branch fits on.
  std::array<Evidence, 3> soon;
  /// Whether the step is on any path.
  bool kept = false;

  /// A long branch gathers its evidence with or without what went before, so at a fork only the fit counts.
  Evidence claim() const { return std::min(gain, soon[0] + soon[1] + soon[2]); }
};

class Nomination {
 public:
  Nomination(const DataBlackboard& board, Moment moment)
      : board_(board), tracks_(board.tracks()), moment_(moment), prospects_(moment.steps + 1) {
    std::vector<std::pair<Frame, SiteId>> sites;
    for (SiteId id(1); id.value <= board.sites().size(); ++id) {
      if (exists(board.sites()[id].steps)) sites.emplace_back(board.sites()[id].point.frame, id);
    }
    std::stable_sort(sites.begin(), sites.end(),
                     [](const auto& a, const auto& b) { return a.first > b.first; });
    for (const auto& site : sites) settle(site.second);
  }

  std::vector<Nominee> paths(bool with_received) const {
    std::vector<Nominee> nominees;
    for (StepId first(1); first.value <= moment_.steps; ++first) {
      if (!prospect(first).kept || !exists(prospect(first).next)) continue;
      const StepId parent = tracks_[first].parent;
      if (exists(parent) && prospect(parent).next == first) continue;
      StepId last = first;
      while (exists(prospect(last).next)) last = prospect(last).next;
      if (!tracks_[last].confirmed() || (!with_received && board_[tracks_[last].hypothesis].received))
        continue;
      Nominee& nominee = nominees.emplace_back(Nominee{tracks_[first].kind.class_id, !exists(parent)});
      nominee.points.reserve(static_cast<std::size_t>(tracks_[last].length - tracks_[first].length) + 1);
      for (StepId id = first; exists(id); id = prospect(id).next) {
        nominee.points.push_back(
            {tracks_[id].sighting.point, tracks_[id].sighting.sensor, gain_of(tracks_[id])});
      }
    }
    return nominees;
  }

 private:
  const Prospect& prospect(StepId id) const { return prospects_[id.value]; }

  Evidence gain_of(const Step& step) const {
    return exists(step.parent) ? step.evidence - tracks_[step.parent].evidence : step.evidence;
  }

  /// All later sites are settled. The step with the best future owns this one; the others pass through it
  /// only if they go on from it, and gain nothing here.
  void settle(SiteId site) {
    contenders_.clear();
    StepId owner;
    Evidence best;
    for (StepId id = board_.sites()[site].steps; exists(id); id = tracks_[id].next_at_site) {
      const Step& step = tracks_[id];
      if (id.value > moment_.steps || step.kind.level != Level::vt) continue;
      const bool stands = step.stands() || step.dropped > moment_.drops;
      if (!exists(prospect(id).next) && !(stands && step.length > 1)) continue;
      contenders_.push_back(id);
      // A dropped step can still carry a standing one, but must not take the site from the rival that beat
      // it.
      const Evidence future = gain_of(step) + prospect(id).gain - (stands ? Evidence(0) : nats(1));
      if (exists(owner) && future < best) continue;
      owner = id;
      best = future;
    }
    for (const StepId id : contenders_) {
      Prospect& own = prospects_[id.value];
      own.kept = id == owner || exists(own.next);
      const Step& step = tracks_[id];
      if (!own.kept || !exists(step.parent)) continue;
      const Evidence credit = id == owner ? gain_of(step) : std::min(gain_of(step), Evidence(0));
      const Prospect offer{id, credit + own.gain, {credit, own.soon[0], own.soon[1]}};
      Prospect& parent = prospects_[step.parent.value];
      if (offer.gain > Evidence(0) && (!exists(parent.next) || offer.claim() > parent.claim()))
        parent = offer;
    }
  }

  const DataBlackboard& board_;
  const Tracks& tracks_;
  Moment moment_;
  std::vector<Prospect> prospects_;
  std::vector<StepId> contenders_;
};

}  // namespace

std::vector<Nominee> nominate(const DataBlackboard& board, Moment moment, bool with_received) {
  return Nomination(board, moment).paths(with_received);
}

}  // namespace dvmt
