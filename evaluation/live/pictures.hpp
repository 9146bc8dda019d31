// The live pictures: the views of the viewpoint's nodes, with one place for each track. docs/scores.md gives
// the rules. Each picture follows from its frame's views and from the identities so far, never from later
// data.
#pragma once

#include <vector>

#include "blackboard/domain.hpp"
#include "evaluation/findings.hpp"
#include "evaluation/live/frame_views.hpp"

namespace dvmt {

/// The last frame whose deadline comes before that time, or 0.
Frame last_picture_before(const Environment& environment, Tick time);

/// The pictures of some frames, one after the other.
struct PictureRun {
  /// The frame of the last.
  Frame last;
  /// By frame, and then by track.
  std::vector<PicturePoint> points;
  /// The numbers of the tracks so far that may be shown again. It is set only if some have just ceased to be.
  std::optional<std::vector<std::uint32_t>> open_tracks;
};

class PictureComposer {
 public:
  PictureComposer(const Environment& environment, const Domain& domain);

  /// The frame of the latest picture, or 0.
  Frame last() const { return last_; }
  /// Makes the pictures after that one, up to the frame `last`.
  PictureRun compose_through(Frame last, const ByFrame<FrameViews>& views);

  template <class Archive>
  void serialize(Archive& archive) {
    archive(last_, identities_);
  }

 private:
  /// With their identities, the best first.
  std::vector<NamedView> identify(const FrameViews& frame);
  void compose(const FrameViews& frame, std::vector<PicturePoint>& points);

  const Domain& domain_;
  /// After so many frames without a view, an identity is forgotten. None without a horizon.
  std::optional<Frame> memory_;
  Frame last_;
  Identities identities_;
};

}  // namespace dvmt
