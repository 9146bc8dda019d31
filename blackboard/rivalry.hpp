// Which of two tracks that end at one site deserves it.
//
// Total evidence would be the wrong measure: a long track could then take over any short one that it passes.
// What a track had earned before it met its rival is its own whether or not it goes on here, so only what
// each gains from there on counts. A close contest is left open for a few frames, since later points decide
// it.
#pragma once

#include "blackboard/step.hpp"

namespace dvmt {

struct Contest {
  /// The first track's lead.
  Evidence lead;
  /// The lead that puts the other track out.
  Evidence margin;

  bool first_wins() const { return lead > margin; }
  /// A tie that nothing can break any more goes to the second, which callers make the older.
  bool second_wins() const { return lead + margin <= Evidence(0); }
};

/// The two are of one kind and at one site. They need not be in the pool, but their parents are.
Contest contest(const Pool<Step>& steps, const Step& first, const Step& second);

}  // namespace dvmt
