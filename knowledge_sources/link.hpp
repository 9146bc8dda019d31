// One link, weighed by itself.
#pragma once

#include <optional>

#include "blackboard/data_blackboard.hpp"

namespace dvmt {

/// A site's point and the next few of the track that goes on from it: enough to tell how well another track
/// fits on.
struct Lead {
  static constexpr std::size_t most = 3;

  SiteId site;
  std::array<Sighting, most> points;
  std::size_t size = 0;
  /// The step here from which it goes on: the site's holder, or a hint over free sites.
  StepId step;
  bool held = false;
  /// Whether the track goes on beyond those points.
  bool more = false;
  /// What the points are worth with no track before them.
  Evidence alone;
};

/// The site must have a step of the kind.
Lead lead_at(const DataBlackboard& board, Kind kind, SiteId site);
/// Just its `step`, which costs far less.
StepId lead_step(const Tracks& tracks, const Berth& berth);
/// The step after this one on a lead.
StepId next_on_lead(const Tracks& tracks, const Step& step);

/// Where the track goes after the site.
enum class Course : std::uint8_t {
  nowhere,
  /// Along the site's lead, to its end.
  lead,
  /// Back to the track's own later points.
  own_tail,
  /// As before: the link's `prefix` is the site's holder, and is made again now that more signals support it.
  unchanged,
};

struct Link {
  StepId prefix;
  SiteId site;
  Course course{};
  /// Whether the result would hold its sites.
  bool establishes = false;
  /// Whether it was found from the track, and not from the site.
  bool forward = false;
  /// Over the prefix ending, and the site's lead starting, there.
  Evidence advantage;
  /// Of the prefix with the site added.
  Belief belief;
  /// The links that it would break, each named by its later step.
  StepId own_tail;
  StepId rival;
};

/// None if the limits of motion forbid it. A lead that is `vacated` has lost the track before it, and a
/// prefix that is has lost its tail.
std::optional<Link> weigh_link(const DataBlackboard& board, StepId prefix, const Lead& lead,
                               bool prefix_vacated, bool lead_vacated);
/// The link that puts a free site into a track's middle.
std::optional<Link> weigh_insertion(const DataBlackboard& board, StepId prefix, const Lead& lead);
/// The link that gives a track the fuller support that one of its sites has gained, if it has.
std::optional<Link> refreshing_link(const DataBlackboard& board, const Lead& lead);
/// The advantage of the link into a lead that is held, and is not its track's start.
Evidence advantage_of(const DataBlackboard& board, const Lead& lead);

enum class Verb : std::uint8_t { ff, fb, ef, eb, mf, mb };

/// Which of the six a node has at some level.
using Abilities = std::array<bool, 6>;

/// The most apt of the node's knowledge sources that can make the link.
std::optional<Verb> verb_for(const DataBlackboard& board, const Abilities& abilities, const Link& link);

}  // namespace dvmt
