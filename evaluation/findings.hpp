// What the nodes of a run did and found, and how close that is to the truth.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/geometry.hpp"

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
  /// A VehicleIndex.
  std::uint32_t vehicle = 0;
  NodeId node;
  Tick time;
  Belief belief;
};

struct NamedSolution {
  std::string vehicle;
  NodeId node;
  Tick time;
  Belief belief;
};

/// From `time` on, the longest true track of each vehicle holds `points` in all, and the longest of them
/// `longest`.
struct Progress {
  Tick time;
  std::int64_t points = 0;
  std::int64_t longest = 0;
};

/// A track of the answer, or a part of a long one.
struct AnswerPart {
  /// From 1.
  std::uint32_t track = 0;
  ClassId vehicle_class;
  /// Of the whole track.
  Frame first_frame;
  bool is_last = true;
  /// One or more, in consecutive frames.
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
  /// Whether the run stopped before the deadline of the world's last frame.
  bool cut_short = false;
};

struct FrameScore {
  Frame frame;
  double gospa = 0;
  /// The vehicles and the tracks that GOSPA left without a partner.
  std::int64_t missed = 0;
  std::int64_t false_tracks = 0;
};

/// The scores of the pictures.
struct LiveScores {
  double gospa = 0;
  double idf1 = 0;
  /// The means of a frame.
  double missed = 0;
  double false_tracks = 0;
  /// How often a vehicle was shown by another track than before.
  std::int64_t switches = 0;
  /// The mean ticks from a vehicle's first report to the first picture that has it; none if no picture has
  /// any.
  std::optional<double> latency;
};

struct Scores {
  /// The mean cost of a frame: lower is better.
  double gospa = 0;
  /// From 0 to 1: higher is better.
  double idf1 = 0;
  /// None if no frame of the truth has a picture.
  std::optional<LiveScores> live;
};

class Output;

struct Findings {
  /// In the order of the nodes.
  std::vector<NodeStats> nodes;
  Tick end_time;
  /// The nodes' digests, chained in node order.
  std::uint64_t nodes_digest = 0;

  /// How many vehicles must be found, and how many were.
  std::uint32_t targets = 0;
  std::uint32_t found = 0;
  /// Set if there are vehicles to find and all were found.
  std::optional<Tick> solution_time;
  /// If there is one target, the first time that it was found.
  std::optional<Solution> first_solution;
  /// At the end.
  Progress progress;
  /// The points at which sensors reported the targets.
  std::int64_t reported_points = 0;

  /// In the answer.
  std::uint32_t tracks = 0;
  /// None unless `scoring.live`.
  std::optional<Pictures> pictures;
  /// None without truth.
  std::optional<Scores> scores;
  /// The answer, the pictures and the other rows. Null if the run failed.
  std::shared_ptr<const Output> output;

  double share_of(const Progress& made) const {
    return static_cast<double>(made.points) / static_cast<double>(reported_points);
  }
};

}  // namespace dvmt
