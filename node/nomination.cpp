#include "node/nomination.hpp"

namespace dvmt {

std::vector<Nominee> nominate(const DataBlackboard& board, Moment moment, bool with_received) {
  const Tracks& tracks = board.tracks();
  std::vector<bool> held(moment.steps + 1);
  for (const StepId id : std::span(tracks.changes()).first(moment.changes)) held[id.value] = !held[id.value];
  std::vector<bool> continued(moment.steps + 1);
  std::vector<bool> site_held(board.sites().size() + 1);
  std::vector<StepId> ends;
  for (StepId id(moment.steps); exists(id); id = id - StepId(1)) {
    const Step& step = tracks[id];
    if (step.kind.level != Level::vt) continue;
    if (held[id.value]) continued[step.parent.value] = site_held[step.site.value] = true;
    if (held[id.value] ? !continued[id.value] : step.confirmed() && !step.established()) ends.push_back(id);
  }

  std::vector<Nominee> nominees;
  for (const StepId end : ends) {
    const Step* step = &tracks[end];
    if (!with_received && board[step->hypothesis].received) continue;
    if (!held[end.value] && (site_held[step->site.value] || site_held[tracks[step->parent].site.value]))
      continue;
    Nominee& nominee = nominees.emplace_back(static_cast<std::size_t>(step->length));
    for (auto point = nominee.rbegin(); step != nullptr; ++point) {
      const Step* before = tracks.before(*step);
      *point = {step->sighting.point, step->sighting.sensor,
                step->evidence - (before != nullptr ? before->evidence : Evidence(0)), step->kind.class_id};
      step = before;
    }
  }
  return nominees;
}

}  // namespace dvmt
