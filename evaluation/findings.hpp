// What the nodes of a run did and found, put together from their reports.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/bytes.hpp"
#include "base/parallel.hpp"
#include "world/world.hpp"

namespace dvmt {

struct KsStats {
  std::string ks;
  std::int64_t invocations = 0;
};

struct LinkStats {
  NodeId receiver;
  std::int64_t messages = 0;
  std::int64_t lost = 0;
};

/// A number that a node's strategy recorded.
struct Figure {
  std::string name;
  double value = 0;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(name, value);
  }
};

struct NodeStats {
  NodeId node;
  std::int64_t executions = 0;
  std::int64_t hypotheses = 0;
  std::int64_t goals = 0;
  std::int64_t sent = 0;
  std::int64_t received = 0;
  /// The local processor's.
  Tick busy_time;
  /// Local ticks of KSIs that made a hypothesis consistent with the truth, and of those that made only
  /// others.
  Tick true_work;
  Tick false_work;
  /// Vehicle locations and tracks that this node made although a node with a lower id made them too.
  std::int64_t repeated = 0;
  /// Received messages that led to something: a hypothesis that supported another, or a goal that raised a
  /// KSI or drew a reply.
  std::int64_t useful = 0;
  /// KSIs dropped as obviated.
  std::int64_t dropped = 0;
  /// KSIs, messages and signals that the horizon passed before the node got to them.
  std::int64_t shed = 0;
  /// Pending local KSIs, as seen by each execution.
  std::int64_t max_queue = 0;
  double mean_queue = 0;
  /// Executions in each of `load_slices` equal parts of the sensing time; the last takes all that follow.
  std::vector<std::int64_t> load;
  /// By name; only sources that ran.
  std::vector<KsStats> sources;
  /// One for each link from this node.
  std::vector<LinkStats> links;
  /// The sizes of the messages that it sent.
  std::int64_t points_sent = 0;
  /// The last value of each figure. No two have one name.
  std::vector<Figure> figures;
};

inline constexpr std::size_t load_slices = 4;

struct Solution {
  /// An index of World::vehicles.
  std::uint32_t vehicle = 0;
  NodeId node;
  Tick time;
  Belief belief;
};

/// From `time` on, the longest true track of each vehicle holds `points` in all, and the longest of them
/// `longest`. `share` is `points` over the points that sensors reported.
struct Progress {
  Tick time;
  std::int64_t points = 0;
  std::int64_t longest = 0;
  double share = 0;
};

struct AnswerTrack {
  ClassId vehicle_class;
  /// In rising frames.
  std::vector<Point> points;
};

/// Where a track was shown in the picture of a frame.
struct PicturePoint {
  Point point;
  /// From 1, in the order in which tracks first appear.
  std::uint32_t track = 0;
};

/// What the viewpoint knew of each frame at that frame's deadline.
struct Pictures {
  /// The frames from the first to this one have a picture, which may be empty.
  Frame last;
  /// In the order of (frame, track).
  std::vector<PicturePoint> points;
  /// Whether the run stopped before the deadline of the world's last frame.
  bool cut_short = false;
};

struct Findings {
  /// In the order of the nodes.
  std::vector<NodeStats> nodes;
  /// In the order of (vehicle, time, node).
  std::vector<Solution> solutions;
  /// Set if there are vehicles to find and all were found.
  std::optional<Tick> solution_time;
  Tick end_time;
  std::vector<Progress> progress;
  std::vector<AnswerTrack> answer;
  /// None unless `scoring.live`.
  std::optional<Pictures> pictures;
  /// The nodes' digests, chained in node order.
  std::uint64_t nodes_digest = 0;
};

/// `reports` has each Partition's report, in any order. Only the world's vehicles are read, and not for the
/// answer or the pictures. `halt` is the tick from which a time limit or an interruption held executions
/// back.
Findings conclude(const Environment& environment, const World& world, std::span<const Bytes> reports,
                  Tick halt = never, Threads threads = one_thread);

}  // namespace dvmt
