// Looks at one node's vehicle tracks at each frame's deadline, and changes nothing. A look costs what has
// changed since the last one, plus the tracks that have lately had news.
//
// Views need no journal. A run has pictures only for deadlines before any node stops, and an execution past a
// stop changes the blackboard only after those have been looked at.
#pragma once

#include "blackboard/data_blackboard.hpp"
#include "evaluation/live/silences.hpp"
#include "evaluation/live/track_view.hpp"

namespace dvmt {

class TrackViewer {
 public:
  TrackViewer(const Environment& environment, UnitIndex node, const DataBlackboard& board);

  /// To be called before the blackboard gets anything that counts from `time` on.
  void view_before(Tick time) {
    if (next_deadline_ < time) catch_up(time);
  }

  /// To be called before the blackboard retires the frames before `floor`. Tracks that end there are over.
  void retire_before(Frame floor);

  /// Those that have not been harvested.
  NodeViews& views() { return views_; }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(next_deadline_, frame_, last_change_, last_node_, followed_, labels_, views_, silences_);
  }

 private:
  struct Followed {
    /// The track's first and last nodes.
    TrackNodeId first;
    TrackNodeId head;
    std::uint32_t label = 0;
    Frame last_point;
    /// The first picture after the track last grew.
    Frame heard;
    bool second_hand = false;
    /// Of the sensor that gave its last point. Until that scans again, silence means nothing.
    std::int32_t scan_period = 1;
    /// Whether the first report at the start has been given as an origin, and the newest further one that
    /// has.
    bool has_origin = false;
    Handle<Report> last_origin;
    /// The node that was last shown, where that is not the head.
    TrackNodeId shown;
  };

  void catch_up(Tick time);
  void follow_changes();
  bool is_head(TrackNodeId id) const;
  /// Does nothing unless the node is the head of a vehicle track.
  void consider(TrackNodeId id);
  void move_head(Followed& track, TrackNodeId head);
  void adopt_newcomers();
  void view(Followed& track);
  /// The track's last node up to the present frame, or null if it starts later.
  const TrackNode* node_to_show(Followed& track) const;
  std::uint32_t add_origins(Followed& track);

  Tick next_deadline_ = never;
  Frame frame_{1};
  const Environment& environment_;
  const NodeSpec& spec_;
  const DataBlackboard& board_;
  /// How many of the blackboard's changes and track nodes have been seen.
  Handle<TrackNodeId> last_change_;
  TrackNodeId last_node_;
  /// In the order of `first`.
  std::vector<Followed> followed_;
  /// The heads of tracks whose first nodes are not among those.
  std::vector<TrackNodeId> newcomers_;
  std::uint32_t labels_ = 0;
  NodeViews views_;
  /// Of first-hand tracks, and of second-hand ones.
  std::array<Silences, 2> silences_;
};

}  // namespace dvmt
