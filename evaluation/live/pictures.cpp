#include "evaluation/live/pictures.hpp"

#include <algorithm>
#include <tuple>

#include "evaluation/live/duplicates.hpp"
#include "evaluation/sorting.hpp"

namespace dvmt {
namespace {

/// A group of duplicates may be shown under the identity of any of them. The one that was shown last comes
/// first, so that the picture stays steady. An identity that two groups claim goes to the nearer.
struct IdentityClaim {
  Frame last_shown;
  std::int64_t distance = 0;
  std::uint32_t view = 0;
};

std::vector<IdentityClaim> claims_of(std::span<const NamedView> views, std::span<const std::uint32_t> leaders,
                                     const Identities& identities) {
  std::vector<IdentityClaim> claims;
  claims.reserve(views.size());
  for (std::uint32_t i = 0; i < views.size(); ++i) {
    const NamedView& leader = views[leaders[i]];
    if (leaders[i] != i && views[i].identity == leader.identity) continue;
    const Identity& identity = identities[views[i].identity];
    const std::int64_t distance =
        identity.pictures > 0 ? squared_distance(identity.expected, leader.point.place) : 0;
    claims.push_back({identity.shown.frame, distance, i});
  }
  return sorted_by<IdentityClaim>(
      claims, [](const IdentityClaim& claim) { return std::tuple(-claim.last_shown.value, claim.distance); });
}

/// Whether the best view of a track only repeats what the node that sensed it has ceased to show.
bool is_echo(const TrackView& view, const Identity& identity) {
  const bool had_left = identity.shown.frame + Frame(1) < view.point.frame;
  return (view.second_hand || had_left) && view.point.frame - Frame(view.age) <= identity.first_hand_point;
}

}  // namespace

Frame last_picture_before(const Environment& environment, Tick time) {
  const Tick latest_due = time - environment.scoring.deadline - Tick(1);
  return latest_due < Tick(0) ? Frame(0) : environment.world.latest_at(latest_due);
}

PictureComposer::PictureComposer(const Environment& environment, const Domain& domain)
    : domain_(domain), identities_(environment.nodes.size()) {
  // A node shows no track that has been silent for a horizon, nor hands one over.
  if (const auto horizon = environment.planner.horizon) memory_ = std::max(*horizon + *horizon, Frame(32));
}

PictureRun PictureComposer::compose_through(Frame last, const ByFrame<FrameViews>& views) {
  PictureRun run;
  bool has_forgotten = false;
  while (last_ < last) {
    if (const FrameViews* frame = views.find(++last_)) compose(*frame, run.points);
    if (!memory_ || last_.value % memory_->value != 0) continue;
    identities_.forget_before(last_ - *memory_);
    has_forgotten = true;
  }
  run.last = last_;
  if (has_forgotten) run.open_tracks = identities_.numbers();
  return run;
}

std::vector<NamedView> PictureComposer::identify(const FrameViews& frame) {
  std::vector<IdentityId> ids;
  ids.reserve(frame.views.size());
  std::span<const std::uint64_t> origins = frame.origins;
  for (const NamedView& view : frame.views) {
    ids.push_back(identities_.identify(view.node, view, origins.first(view.new_origins)));
    origins = origins.subspan(view.new_origins);
  }
  std::vector<NamedView> ranked;
  ranked.reserve(ids.size());
  for (const std::uint32_t index : frame.ranking)
    ranked.emplace_back(frame.views[index]).identity = ids[index];
  return ranked;
}

void PictureComposer::compose(const FrameViews& frame, std::vector<PicturePoint>& points) {
  const std::vector<NamedView> views = identify(frame);
  const std::vector<std::uint32_t> leaders = group_duplicates(domain_, views, frame.ranks);
  std::vector<PicturePoint> shown;
  std::vector<std::uint8_t> settled(views.size());
  for (const IdentityClaim& claim : claims_of(views, leaders, identities_)) {
    const std::uint32_t leader = leaders[claim.view];
    const IdentityId id = views[claim.view].identity;
    const NamedView& view = views[leader];
    if (settled[leader] != 0 || identities_[id].shown.frame == view.point.frame) continue;
    settled[leader] = 1;
    if (!is_echo(view, identities_[id])) shown.push_back({view.point, identities_.show(id, view)});
  }
  for (std::uint32_t i = 0; i < views.size(); ++i) {
    if (leaders[i] != i || settled[i] != 0) continue;
    const NamedView& view = views[i];
    shown.push_back({view.point, identities_.show(identities_.part(view.node, view), view)});
  }
  shown = sorted_by<PicturePoint>(shown, [](const PicturePoint& point) { return std::tuple(point.track); });
  points.insert(points.end(), shown.begin(), shown.end());
}

}  // namespace dvmt
