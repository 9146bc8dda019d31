// The meta-level organization: who gets which node plans.
#pragma once

#include <span>
#include <string>

#include "blackboard/hypothesis.hpp"
#include "planner/plans/node_plan.hpp"
#include "scenario/environment.hpp"

namespace dvmt {

/// Work for the send processor: a track that was withheld, or else node plans.
struct Dispatch {
  /// By their places among the links from the node.
  std::vector<std::uint32_t> links;
  Rating rating = certain;
  HypothesisId track;
  std::string content;
  std::int32_t size = 0;
};

class PlanExchange {
 public:
  /// `links` are those from the node.
  PlanExchange(const Environment& environment, UnitIndex self, std::span<const LinkSpec> links);

  /// Whether the plan comes near enough to the node's sensors that one of the node's own could join it.
  bool concerns(UnitIndex node, const NodePlan& plan) const;
  /// Whether this node puts all node plans together.
  bool coordinates() const { return organization_ == MetaOrganization::central && self_ == coordinator_; }
  /// Whether it is this node's job to pass a received plan on.
  bool passes_on(const NodePlan& plan, Tick now) const;

  /// Keeps an own or a received plan for the next messages.
  void add(NodePlan plan) { outgoing_.push_back(std::move(plan)); }
  bool has_outgoing() const { return !outgoing_.empty(); }
  std::span<NodePlan> outgoing() { return outgoing_; }
  /// Leaves their steps in earlier frames out.
  void retire_before(Frame floor);
  /// One message holds all of those, and goes to every node that wants any of it.
  Dispatch take_message();

  template <class Archive>
  void serialize(Archive& archive) {
    archive(outgoing_);
  }

 private:
  /// Whether the node at the end of the link is to have the plan from this one.
  bool goes_on(const LinkSpec& link, const NodePlan& plan) const;
  UnitIndex next_in_ring() const;

  const Environment& environment_;
  MetaOrganization organization_;
  UnitIndex self_;
  UnitIndex coordinator_;
  std::span<const LinkSpec> links_;
  std::vector<NodePlan> outgoing_;
};

}  // namespace dvmt
