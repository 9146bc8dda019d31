// Which tracks, at different nodes and times, are one track in the pictures. Two are joined only if they have
// an origin in common, which takes a message or a node's own merge. Being near each other is not enough.
#pragma once

#include <span>
#include <vector>

#include "base/number_map.hpp"
#include "base/pool.hpp"
#include "evaluation/live/track_view.hpp"

namespace dvmt {

struct Identity {
  /// Its number in the pictures; 0 until it is first shown.
  std::uint32_t number = 0;
  /// How many pictures have shown it.
  std::uint32_t pictures = 0;
  /// Where it was last shown, and where it would be a frame later if it moved on as before.
  Point shown;
  Place expected;
  /// The frame of the latest point with which it was shown first-hand.
  Frame first_hand_point;
  /// The last frame in which a node had a track of this identity.
  Frame viewed;
};

using IdentityId = Handle<Identity>;

struct NamedView : TrackView {
  UnitIndex node;
  IdentityId identity;
};

class Identities {
 public:
  explicit Identities(std::size_t nodes) : by_label_(nodes) {}

  const Identity& operator[](IdentityId id) const { return identities_[id.value]; }

  /// The identity of a node's track, given its new origins. Where these join two, the one that has been shown
  /// longer goes on.
  IdentityId identify(UnitIndex node, const TrackView& view, std::span<const std::uint64_t> origins);
  /// Gives a track a new identity, as its own has gone with another.
  IdentityId part(UnitIndex node, const TrackView& view);
  /// Notes that the identity is shown by this view, and returns its number.
  std::uint32_t show(IdentityId id, const TrackView& view);

  /// Forgets the identities, and the nodes' tracks, that have had no view since that frame. The others get
  /// new ids.
  void forget_before(Frame frame);
  /// Of those that have been shown, and not forgotten.
  std::vector<std::uint32_t> numbers() const;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(identities_, by_label_, origins_, by_origin_, numbers_);
  }

 private:
  struct Label {
    std::uint32_t label = 0;
    IdentityId identity;
    Frame viewed;
  };

  Label& label_of(UnitIndex node, std::uint32_t label);
  IdentityId add(Frame frame);

  /// In the order of their making. The first is unused.
  std::vector<Identity> identities_{Identity()};
  /// For each node, by rising label.
  std::vector<std::vector<Label>> by_label_;
  /// The keys of `by_origin_`.
  std::vector<std::uint64_t> origins_;
  NumberMap<std::uint64_t> by_origin_;
  std::uint32_t numbers_ = 0;
};

}  // namespace dvmt
