// The number that each step of a track got on each link that has delivered it (see wire.hpp).
#pragma once

#include <vector>

#include "blackboard/hypothesis.hpp"

namespace dvmt {

struct Route {
  std::uint32_t link = 0;
  /// A lone vehicle's pattern shares the vehicle's steps at the sender, but is a track of its own to the
  /// addressee. So this is the class of a pattern track, and `any_class` for any other.
  ClassId pattern;
  friend bool operator==(Route, Route) = default;
};

/// Lists by step, not a hash map: the steps that are sent are mostly the newest, and so lie together.
class Deliveries {
 public:
  /// 0 if the step has not gone that way.
  std::uint32_t number_of(StepId step, Route route) const {
    Handle<Delivery> id = step.value < latest_.size() ? latest_[step.value] : Handle<Delivery>();
    while (exists(id) && deliveries_[id].route != route) id = deliveries_[id].earlier;
    return exists(id) ? deliveries_[id].number : 0;
  }

  void add(StepId step, Route route, std::uint32_t number) {
    if (step.value >= latest_.size()) latest_.resize(step.value + 1);
    latest_[step.value] = deliveries_.add({route, number, latest_[step.value]});
  }

  void prefetch() const {
    prefetch_tail(latest_, 16);
    deliveries_.prefetch(Round::arrays, 4);
  }

 private:
  struct Delivery {
    Route route;
    std::uint32_t number;
    /// Of the same step.
    Handle<Delivery> earlier;
  };

  /// By step.
  std::vector<Handle<Delivery>> latest_;
  Pool<Delivery> deliveries_;
};

}  // namespace dvmt
