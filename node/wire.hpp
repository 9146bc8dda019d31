// The contents of a message between nodes.
//
// In the model a message carries a whole track, and its size counts all the points. To keep the cost of a
// message from growing with the track, the simulator leaves out the start if this link has delivered it
// before: both ends number the points of tracks that the link has delivered, and `base` names the last point
// left out.
//
// Under a horizon a message carries only a track's points within it. The filter's state at the first of them
// stands for the rest: that is a Handover. Each point also has the true vehicles that the track agrees with
// up to there. Those are no part of the model's message, and go only to the experimenter's marks.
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

inline void put(ByteWriter& out, const MessageHeader& header) {
  out.put(header.message, header.size, header.kind.level, header.kind.class_id, header.belief);
}

inline MessageHeader get_header(ByteReader& in) {
  MessageHeader header;
  in.read(header.message, header.size, header.kind.level, header.kind.class_id, header.belief);
  return header;
}

/// After a hypothesis's header and `base` (0 for none), its other points follow to the end.
inline void put(ByteWriter& out, const Detection& detection) {
  out.put(detection.point.frame, detection.point.place.x, detection.point.place.y, detection.sensor.value,
          detection.belief, detection.signals);
}

inline Detection get_detection(ByteReader& in) {
  Detection detection;
  in.read(detection.point.frame, detection.point.place.x, detection.point.place.y, detection.sensor.value,
          detection.belief, detection.signals);
  return detection;
}

/// After each point: the reports that the sender has fused with its first. They tell the addressee what it
/// has counted already. The model charges them as the one point that they make.
inline void put_further_reports(ByteWriter& out, const Measurements& measurements, MeasurementId id) {
  out.put(static_cast<std::uint8_t>(measurements[id].reports - 1));
  measurements.each_further(id, [&](const SensorReport& report) {
    out.put(report.point.place.x, report.point.place.y, report.sensor.value);
  });
}

inline void get_further_reports(ByteReader& in, Frame frame, std::vector<SensorReport>& reports) {
  for (auto left = in.get<std::uint8_t>(); left > 0; --left) {
    SensorReport& report = reports.emplace_back(SensorReport{{frame, {}}});
    in.read(report.point.place.x, report.point.place.y, report.sensor.value);
  }
}

/// Before the first point. It is seldom needed, so it goes as a block that is passed over at no cost.
inline void put_handover(ByteWriter& out, const TrackNode& node) {
  const Handover handover{static_cast<const TrackState&>(node), node.gain(), node.origin};
  std::array<char, sizeof(Handover)> bytes{};
  std::memcpy(bytes.data(), &handover, bytes.size());
  out.put(std::string_view(bytes.data(), bytes.size()));
}

inline Handover handover_in(std::string_view block) {
  std::array<char, sizeof(Handover)> bytes{};
  if (block.size() != bytes.size()) throw DecodeError("damaged data: a track's state has the wrong size");
  std::ranges::copy(block, bytes.begin());
  return std::bit_cast<Handover>(bytes);
}

/// After each point's further reports.
inline void put(ByteWriter& out, std::span<const Agreement> agreements) {
  out.put(agreements.size());
  for (const Agreement& agreement : agreements) out.put(agreement.vehicle, agreement.frames);
}

inline void get_agreements(ByteReader& in, std::vector<Agreement>& agreements) {
  agreements.resize(in.count());
  for (Agreement& agreement : agreements) in.read(agreement.vehicle, agreement.frames);
}

/// After the header of a goal or request.
inline void put(ByteWriter& out, const StandingGoal& goal) {
  const auto& [area, frames] = goal.region;
  out.put(area.low.x, area.low.y, area.high.x, area.high.y, frames.first, frames.last, goal.ceiling);
}

inline StandingGoal get_goal(ByteReader& in) {
  StandingGoal goal;
  auto& [area, frames] = goal.region;
  in.read(area.low.x, area.low.y, area.high.x, area.high.y, frames.first, frames.last, goal.ceiling);
  return goal;
}

}  // namespace dvmt
