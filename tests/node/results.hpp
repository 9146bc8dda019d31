// A run's findings as bytes, for comparing.
#pragma once

#include "evaluation/node_results.hpp"
#include "evaluation/output.hpp"

namespace dvmt::testing {

inline Bytes bytes_of(const Findings& findings) {
  ByteWriter out;
  for (const NodeStats& stats : findings.nodes) {
    put(out, NodeTotals{stats, findings.end_time, findings.nodes_digest});
    out.put(stats.repeated);
  }
  out.put(findings.targets, findings.found, findings.reported_points, findings.tracks);
  const Scores scores = findings.scores.value_or(Scores{});
  const LiveScores live = scores.live.value_or(LiveScores{});
  out.put(scores.gospa, scores.idf1, live.gospa, live.idf1, live.missed, live.false_tracks, live.switches,
          live.latency.value_or(0));
  const Output& rows = *findings.output;
  rows.each<AnswerPart>([&](const AnswerPart& part) {
    for (const auto& [frame, place] : part.points) out.put(part.track, frame, place.x, place.y);
  });
  rows.each<PicturePoint>(
      [&](const PicturePoint& shown) { out.put(shown.track, shown.point.frame, shown.point.place.x); });
  rows.each<NamedSolution>(
      [&](const NamedSolution& found) { out.put(found.vehicle, found.node, found.time); });
  rows.each<Progress>([&](const Progress& made) { out.put(made.time, made.points); });
  rows.each<FrameScore>([&](const FrameScore& score) { out.put(score.frame, score.gospa); });
  return out.take();
}

}  // namespace dvmt::testing
