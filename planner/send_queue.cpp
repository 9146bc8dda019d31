#include "planner/send_queue.hpp"

namespace dvmt {

void SendQueue::add_hypothesis(CommunicationKs source, HypothesisId hypothesis, Rating rating,
                               std::int32_t news) {
  for (const LinkIndex link : std::span(links_).subspan(addressed_)) note_shared(hypothesis, link);
  add({.rating = rating, .source = source, .hypothesis = hypothesis, .news = std::max(news, 0)}, Rating(0),
      workspace_.data[hypothesis].belief);
}

void SendQueue::add_goal(CommunicationKs source, const StandingGoal& goal, Rating rating) {
  add({{}, rating, source, {}, goal}, workspace_.goals.goals[goal.goal].rating, Belief(0));
}

void SendQueue::add_content(CommunicationKs source, std::string_view content, std::int32_t size,
                            Rating rating) {
  if (links_.size() == addressed_) return;
  SendKsi ksi{{}, rating, source};
  ksi.size = size;
  const std::optional<Frame> horizon = workspace_.context.environment.planner.horizon;
  if (horizon) ksi.last_frame = workspace_.data.floor() + *horizon - Frame(1);
  ksi.content = static_cast<std::uint32_t>(contents_.size());
  contents_.emplace_back(content);
  add(ksi, rating, Belief(0));
}

void SendQueue::add(SendKsi ksi, Rating goal_rating, Belief estimate) {
  if (links_.size() == addressed_) return;
  const auto first = links_.begin() + static_cast<std::ptrdiff_t>(addressed_);
  std::sort(first, links_.end());
  links_.erase(std::unique(first, links_.end()), links_.end());
  ksi.id = workspace_.next_ksi();
  ksi.first_link = static_cast<std::uint32_t>(addressed_);
  ksi.link_count = static_cast<std::uint32_t>(links_.size() - addressed_);
  addressed_ = links_.size();
  queue_.add(ksi);
  ProcessContext& context = workspace_.context;
  context.recorder.instantiate({Processor::send, ksi.id, context.name_of(source_of(ksi.source)),
                                std::span(&ksi.goal.goal, exists(ksi.goal.goal) ? 1 : 0),
                                std::span(&ksi.hypothesis, exists(ksi.hypothesis) ? 1 : 0), goal_rating,
                                estimate, ksi.rating});
}

void SendQueue::tidy() {
  if (!queue_.empty()) return;
  links_.clear();
  contents_.clear();
  addressed_ = 0;
}

void SendQueue::retire() {
  const auto is_retired = [first = workspace_.data.retired().hypotheses](std::uint64_t key) {
    return static_cast<std::uint32_t>(key) < first.value;
  };
  unindexed_.erase(unindexed_.begin(), std::ranges::find_if_not(unindexed_, is_retired));
  shared_.make_room(is_retired);
  if (queue_.empty()) return;

  // A queue that never empties is never tidied, so the lists are made anew.
  std::vector<LinkIndex> links;
  std::vector<std::string> contents;
  queue_.sift([&](QueueSlot slot) {
    SendKsi& ksi = queue_[slot];
    if ((exists(ksi.hypothesis) && !workspace_.data.holds(ksi.hypothesis)) ||
        (exists(ksi.goal.goal) && !workspace_.goals.goals.holds(ksi.goal.goal)) ||
        (ksi.source == CommunicationKs::plan_send && ksi.last_frame < workspace_.data.floor())) {
      return workspace_.shed_ksi(queue_.remove(slot).id);
    }
    const std::span<const LinkIndex> own = links_of(ksi);
    ksi.first_link = static_cast<std::uint32_t>(links.size());
    links.insert(links.end(), own.begin(), own.end());
    if (exists(ksi.hypothesis) || exists(ksi.goal.goal)) return;
    contents.push_back(std::move(contents_[ksi.content]));
    ksi.content = static_cast<std::uint32_t>(contents.size() - 1);
  });
  links_ = std::move(links);
  contents_ = std::move(contents);
  addressed_ = links_.size();
}

bool SendQueue::is_shared(HypothesisId hypothesis, LinkIndex link) {
  for (const std::uint64_t key : unindexed_) shared_[key] = 1;
  unindexed_.clear();
  return shared_.at(key_of(hypothesis, link)) != 0;
}

}  // namespace dvmt
