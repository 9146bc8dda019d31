// The send processor's pending KSIs: what a node has decided to tell others, and on which links.
#pragma once

#include "base/number_map.hpp"
#include "planner/ksi_queue.hpp"
#include "planner/workspace.hpp"

namespace dvmt {

/// A link's place among those from its node.
using LinkIndex = Quantity<struct LinkTag, std::uint32_t>;

struct SendKsi {
  KsiId id;
  Rating rating;
  CommunicationKs source{};
  HypothesisId hypothesis;
  /// A goal or request, with where it looks.
  StandingGoal goal;
  /// Of a message with free content: how many points it counts as.
  std::int32_t size = 1;
  /// Of a track: how many of its last points it is sent for.
  std::int32_t news = 0;
  /// Of a node plan: the latest frame that it may concern.
  Frame last_frame;
  /// Where its links and its content lie in the queue's own lists.
  std::uint32_t first_link = 0;
  std::uint32_t link_count = 0;
  std::uint32_t content = 0;
};

class SendQueue {
 public:
  explicit SendQueue(Workspace& workspace) : workspace_(workspace) {}

  /// Adds an addressee for the next KSI. Each of the next three makes that KSI, unless it has no addressee.
  void address(LinkIndex link) { links_.push_back(link); }
  void add_hypothesis(CommunicationKs source, HypothesisId hypothesis, Rating rating,
                      std::int32_t news = INT32_MAX);
  void add_goal(CommunicationKs source, const StandingGoal& goal, Rating rating);
  void add_content(CommunicationKs source, std::string_view content, std::int32_t size, Rating rating);

  const KsiQueue<SendKsi>& ksis() const { return queue_; }
  /// Takes the best KSI off the queue. What it returns lasts until the next KSI is addressed.
  SendKsi take() { return queue_.take().first; }
  std::span<const LinkIndex> links_of(const SendKsi& ksi) const {
    return std::span(links_).subspan(ksi.first_link, ksi.link_count);
  }
  std::string_view content_of(const SendKsi& ksi) const { return contents_[ksi.content]; }
  /// Frees the links and contents of the KSIs that were taken, if none is pending.
  void tidy();
  /// Sheds the sends of what the blackboards have just retired.
  void retire();

  /// Notes that the node at the other end of a link has a hypothesis, or soon should.
  void note_shared(HypothesisId hypothesis, LinkIndex link) {
    unindexed_.push_back(key_of(hypothesis, link));
  }
  bool is_shared(HypothesisId hypothesis, LinkIndex link);

  template <class Archive>
  void serialize(Archive& archive) {
    archive(queue_, links_, addressed_, contents_, unindexed_, shared_);
  }

 private:
  static std::uint64_t key_of(HypothesisId hypothesis, LinkIndex link) {
    return std::uint64_t{link.value} << 32U | hypothesis.value;
  }
  void add(SendKsi ksi, Rating goal_rating, Belief estimate);

  Workspace& workspace_;
  KsiQueue<SendKsi> queue_;
  std::vector<LinkIndex> links_;
  /// The links before this belong to KSIs that have been made.
  std::size_t addressed_ = 0;
  std::vector<std::string> contents_;
  /// Most strategies never ask what is shared, so it is indexed only when one does.
  std::vector<std::uint64_t> unindexed_;
  NumberMap<std::uint64_t> shared_;
};

}  // namespace dvmt
