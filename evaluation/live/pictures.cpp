#include "evaluation/live/pictures.hpp"

#include <algorithm>
#include <tuple>

#include "evaluation/live/duplicates.hpp"

namespace dvmt {
namespace {

/// A group of duplicates may be shown under the identity of any of them. The one that was shown last comes
/// first, so that the picture stays steady. An identity that two groups claim goes to the nearer.
struct IdentityClaim {
  Frame last_shown;
  std::int64_t distance = 0;
  std::uint32_t view = 0;

  friend bool operator<(const IdentityClaim& a, const IdentityClaim& b) {
    return std::tie(b.last_shown, a.distance, a.view) < std::tie(a.last_shown, b.distance, b.view);
  }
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
  std::sort(claims.begin(), claims.end());
  return claims;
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

void PictureComposer::compose_next(Packets& views, std::vector<PicturePoint>& points) {
  ++last_;
  for (auto& [node, in] : views) read_views(node, in);
  if (!views_.empty()) compose(points);
  if (memory_ && last_.value % memory_->value == 0) identities_.forget_before(last_ - *memory_);
}

void PictureComposer::read_views(UnitIndex node, ByteReader& in) {
  for (TrackView view; get_view_of(last_, in, view, origins_);)
    views_.push_back({view, node, identities_.identify(node, view, origins_)});
}

void PictureComposer::compose(std::vector<PicturePoint>& points) {
  const std::vector<std::uint32_t> leaders = group_duplicates(domain_, views_);
  const std::size_t start = points.size();
  std::vector<std::uint8_t> settled(views_.size());
  for (const IdentityClaim& claim : claims_of(views_, leaders, identities_)) {
    const std::uint32_t leader = leaders[claim.view];
    const IdentityId id = views_[claim.view].identity;
    const NamedView& view = views_[leader];
    if (settled[leader] != 0 || identities_[id].shown.frame == view.point.frame) continue;
    settled[leader] = 1;
    if (!is_echo(view, identities_[id])) points.push_back({view.point, identities_.show(id, view)});
  }
  for (std::uint32_t i = 0; i < views_.size(); ++i) {
    if (leaders[i] != i || settled[i] != 0) continue;
    const NamedView& view = views_[i];
    points.push_back({view.point, identities_.show(identities_.part(view.node, view), view)});
  }
  std::ranges::sort(std::span(points).subspan(start), {}, &PicturePoint::track);
  views_.clear();
}

}  // namespace dvmt
