// A run is evaluated in steps. Each takes a few frames, once they are final, and all else that has happened
// until then. The last step takes what is left when the run ends, which without a horizon is everything.
//
// The steps follow from the environment alone. So no result depends on when a process is harvested.
#pragma once

#include <algorithm>

#include "scenario/environment.hpp"

namespace dvmt {

/// Counts from 0.
using Step = Quantity<struct StepTag, std::int32_t>;

class Steps {
 public:
  explicit Steps(const Environment& environment) : environment_(environment) {
    if (!environment.planner.horizon) return;
    // Nodes keep final frames until their step comes, so a step is short beside the horizon.
    length_ = std::clamp(environment.planner.horizon->value / 4, 2, 16);
    last_ = final_at(never);
  }

  Step last() const { return last_; }
  /// Whether anything is evaluated before the run ends.
  bool stream() const { return last_ > Step(0); }
  /// The ticks from one step to the next.
  Tick interval() const { return Tick(length_ * environment_.world.frame_interval.value); }

  FrameSpan frames_of(Step step) const {
    return {Frame(step.value * length_ + 1),
            step < last_ ? Frame((step.value + 1) * length_) : environment_.world.frames};
  }
  /// When the step's frames are all final.
  Tick time_of(Step step) const {
    return step < last_ ? environment_.final_from(frames_of(step).last) : never;
  }

  /// How many steps have come by that time. So it is also the step that takes what happens then.
  Step final_at(Tick time) const { return Step((environment_.floor_at(time).value - 1) / length_); }
  Step of(Frame frame) const { return std::min(Step((frame.value - 1) / length_), last_); }

 private:
  const Environment& environment_;
  std::int32_t length_ = 1;
  Step last_;
};

}  // namespace dvmt
