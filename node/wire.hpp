// The contents of a message between nodes.
//
// In the model a message carries a whole track, and its size counts all the points. To keep the cost of a
// message from growing with the track, the simulator leaves out the start if this link has delivered it
// before: both ends number the points of tracks that the link has delivered, and `base` names the last point
// left out.
//
// Under a horizon a message carries only a track's points within it, and just the latest of those if the
// track is new to the link. The filter's state at the first of them stands for the rest: that is a Handover.
// Each point also has the true vehicles that the track agrees with up to there. Those are no part of the
// model's message, and go only to the experimenter's marks.
#pragma once

#include "blackboard/goal_blackboard.hpp"
#include "blackboard/measurements.hpp"
#include "blackboard/track_node.hpp"
#include "evaluation/consistency.hpp"
#include "traces/recorder.hpp"

namespace dvmt {

struct MessageHeader {
  MessageKind message{};
  /// The points of a hypothesis, 1 for a goal or request, and for free content what its sender says.
  std::int32_t size = 1;
  Kind kind;
  /// A hypothesis's belief, or a goal's rating.
  Belief belief;
};

/// Such a message is its header and then its content, to the end.
constexpr bool has_free_content(MessageKind kind) {
  return kind >= MessageKind::strategy;
}

/// All the processes of a run are of one build, so the parts of a message are copied as they lie in memory.
template <class Part>
void put_part(ByteWriter& out, const Part& part) {
  out.write(sizeof(Part), [&](char* at) {
    return static_cast<char*>(std::memcpy(at, &part, sizeof(Part))) + sizeof(Part);
  });
}

/// Takes a part off the front of what is left of a message.
template <class Part>
Part get_part(std::string_view& in) {
  if (in.size() < sizeof(Part)) throw DecodeError("damaged data: a message is cut short");
  Part part;
  in.copy(reinterpret_cast<char*>(&part), sizeof(Part));
  in.remove_prefix(sizeof(Part));
  return part;
}

/// After a hypothesis's header come `base` (0 for none), a Handover if there is a horizon and a track has
/// further points, and then those points, to the end.
struct WirePoint {
  Detection detection;
  /// So many SensorReports follow: those that the sender has fused with the first. They tell the addressee
  /// what it has counted already. The model charges them as the one point that they make.
  std::uint32_t further_reports = 0;
  /// And then so many Agreements.
  std::uint32_t agreements = 0;
};

/// After the header of a goal or request.
struct WireGoal {
  Region region;
  Belief ceiling;
};

}  // namespace dvmt
