// Cache tuning: which memory a node's next execution is likely to touch. In a large network a node has left
// the cache by its next turn, so the kernel asks for that memory while the nodes before it execute.
//
// Nothing here can change a result, and a member that is left out costs only speed. This file alone is
// compiled without access control, so that the model's classes need say nothing of it.
#include "node/node.hpp"

namespace dvmt {
namespace {

/// The last `count` items, and the places of the next two.
template <class T>
void fetch(const Pool<T>& pool, Round round, std::uint32_t count) {
  constexpr std::uint32_t chunk = Pool<T>::chunk_size;
  if (round == Round::arrays) return prefetch_tail(pool.chunks_, count / chunk + 1);
  const auto end = std::min(pool.size() + 2,
                            (pool.first_chunk_ + static_cast<std::uint32_t>(pool.chunks_.size())) * chunk);
  for (std::uint32_t first = pool.size() - std::min(pool.size() - pool.first_chunk_ * chunk, count);
       first < end;) {
    const std::uint32_t next = std::min(end, (first / chunk + 1) * chunk);
    prefetch_bytes(pool.at(first), (next - first) * sizeof(T));
    first = next;
  }
}

/// The last few frames.
template <class T>
void fetch(const PlaceIndex<T>& index, Round round, std::size_t frames) {
  const auto& layers = index.layers_;
  if (round == Round::arrays) return prefetch_tail(layers, frames);
  for (std::size_t i = layers.size() - std::min(frames, layers.size()); i < layers.size(); ++i) {
    if (!layers[i].outside.empty()) prefetch_tail(layers[i].outside, PlaceIndex<T>::few);
  }
}

template <class Ksi>
void fetch(const KsiQueue<Ksi>& queue) {
  prefetch_tail(queue.slots_, 6);
  prefetch_tail(queue.free_, 6);
  prefetch_tail(queue.heap_, 6);
}

void fetch(const DataBlackboard& data, Round round) {
  fetch(data.measurements_.measurements_, round, 12);
  fetch(data.measurements_.reports_, round, 2);
  fetch(data.measurements_.index_, round, 4);
  fetch(data.tracks_.nodes_, round, 14);
  fetch(data.tracks_.slots_, round, 10);
  fetch(data.tracks_.once_assigned_, round, 4);
  fetch(data.tracks_.changes_, round, 8);
  fetch(data.hypotheses_, round, 16);
  if (round == Round::items) return;
  prefetch_tail(data.tracks_.gap_starts_, 16);
  prefetch_tail(data.tracks_.gap_ends_, 16);
}

void fetch(const Journal& journal) {
  prefetch_tail(journal.entries_, 2);
  prefetch_tail(journal.facts_, 4);
  prefetch_bytes(journal.invocations_.data(), journal.invocations_.size() * sizeof(journal.invocations_[0]));
}

void fetch(const TruthObserver& observer) {
  prefetch_tail(observer.seen_.milestones.items_);
  prefetch_tail(observer.seen_.products.items_);
  const Marks& marks = observer.marks_;
  prefetch_tail(marks.presences_.items_, 4);
  prefetch_tail(marks.presences_.starts_, 4);
  prefetch_tail(marks.agreements_.items_, 8);
  prefetch_tail(marks.agreements_.starts_, 8);
  prefetch_tail(marks.scratch_);
  prefetch_tail(observer.progress_.slots_, 32);
}

void fetch(const NodeState& state, Round round) {
  const Workspace& workspace = state.workspace;
  fetch(workspace.data, round);
  fetch(workspace.goals.goals.pool_, round, 8);
  if (round == Round::items) {
    prefetch_tail(workspace.interests->local, 4);
    prefetch_tail(workspace.interests->send_hypotheses, 8);
    prefetch_tail(workspace.interests->receive_hypotheses, 1);
    return;
  }
  prefetch_bytes(&workspace.spec, sizeof(NodeSpec));
  prefetch_bytes(workspace.interests, sizeof(Interests));
  fetch(state.planner.queue_.queue_);
  prefetch_tail(state.planner.queue_.work_.values_, 6);
  fetch(state.sends.queue_);
  prefetch_tail(state.sends.links_, 1);
  prefetch_tail(state.sends.unindexed_);
  prefetch_tail(state.strategy.peers_, 8);

  fetch(state.journal);
  fetch(state.observer);
}

void fetch(const Receiver& receiver, Round round) {
  if (round == Round::arrays) {
    prefetch_tail(receiver.inbox_, 4);
    prefetch_tail(receiver.channels_, 8);
    return;
  }
  if (!receiver.inbox_.empty()) prefetch_bytes(receiver.inbox_.front().payload.get(), 64);
  for (const auto& channel :
       std::span(receiver.channels_).first(std::min<std::size_t>(receiver.channels_.size(), 8)))
    prefetch_tail(channel.points.chunks_, 2);
}

void fetch(const Sender& sender, Round round) {
  fetch(sender.deliveries_.deliveries_, round, 4);
  if (round == Round::items) return;
  const std::span<const LinkSpec> links = sender.links_;
  prefetch_bytes(links.data(), links.first(std::min<std::size_t>(links.size(), 8)).size_bytes());
  prefetch_tail(sender.channels_, 8);
  prefetch_tail(sender.deliveries_.latest_.values_, 16);
}

void fetch(const TrackViewer& viewer) {
  prefetch_tail(viewer.followed_, 8);
  prefetch_tail(viewer.views_.tracks);
}

}  // namespace

void Node::prefetch(Round round) const {
  if (round == Round::object) return prefetch_bytes(this, sizeof(Node));
  fetch(state_, round);
  fetch(receiver_, round);
  fetch(sender_, round);
  if (round == Round::items) return;
  fetch(viewer_);
  prefetch_tail(sensor_feed_.feeds_, 1);
  prefetch_tail(horizon_.extents_, 16);
}

}  // namespace dvmt
