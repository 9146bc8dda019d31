// The live pictures: the views of the viewpoint's nodes, with one place for each track. docs/scores.md gives
// the rules. Each picture follows from its frame's views and from the identities so far, never from later
// data.
#pragma once

#include <vector>

#include "blackboard/domain.hpp"
#include "evaluation/findings.hpp"
#include "evaluation/harvest.hpp"
#include "evaluation/live/identities.hpp"

namespace dvmt {

/// The last frame whose deadline comes before that time, or 0.
Frame last_picture_before(const Environment& environment, Tick time);

class PictureComposer {
 public:
  PictureComposer(const Environment& environment, const Domain& domain);

  /// The frame of the latest picture, or 0.
  Frame last() const { return last_; }
  /// Adds the next frame's picture to `points`, in the order of its tracks. It reads that frame's views from
  /// the front of the packets.
  void compose_next(Packets& views, std::vector<PicturePoint>& points);
  /// The numbers of the tracks that may be shown again.
  std::vector<std::uint32_t> open_tracks() const { return identities_.numbers(); }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(last_, identities_);
  }

 private:
  void read_views(UnitIndex node, ByteReader& in);
  void compose(std::vector<PicturePoint>& points);

  const Domain& domain_;
  /// After so many frames without a view, an identity is forgotten. None without a horizon.
  std::optional<Frame> memory_;
  Frame last_;
  Identities identities_;
  std::vector<NamedView> views_;
  std::vector<std::uint64_t> origins_;
};

}  // namespace dvmt
