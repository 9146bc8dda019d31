// The receive processor: takes messages in, one at a time, in the kernel's order.
#pragma once

#include "node/node_state.hpp"
#include "node/wire.hpp"

namespace dvmt {

class Receiver {
 public:
  explicit Receiver(NodeState& state) : state_(state) {}

  void deliver(Message message);
  /// When the next reception would end, or `never`.
  Tick next_end() const { return next_end_; }
  /// Takes in the messages whose reception ends by now.
  void take_in(Tick now, Outbox& outbox);

  /// Sheds the waiting messages that concern only final frames, as far as they are next in line.
  void retire();

  Tick clock() const { return clock_; }
  /// In no order.
  std::span<const Message> inbox() const { return inbox_; }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(clock_, next_end_, channels_);
    inbox_.resize(archive.length(inbox_.size()));
    for (Message& message : inbox_) {
      Bytes content = message.payload ? *message.payload : Bytes();
      archive(message.arrival, message.from, message.count, content);
      if (archive.restoring()) message.payload = std::make_shared<const Bytes>(std::move(content));
    }
  }

 private:
  /// A point of a track that a link has delivered (see wire.hpp).
  struct Delivered {
    Detection detection;
    Handle<Delivered> earlier;
    /// None if the track was of no interest.
    TrackNodeId track_node;
  };
  struct Channel {
    UnitIndex sender;
    /// Their handles are their numbers on the link.
    Pool<Delivered> points;
    /// Those before it are final, and have been released.
    Handle<Delivered> first{1};

    template <class Archive>
    void serialize(Archive& archive) {
      archive(sender, points, first);
    }
  };

  /// The points of a message.
  struct Arrival {
    /// On the link: the first that the message brings within the horizon, and the track's last.
    Handle<Delivered> first;
    Handle<Delivered> last;
    /// The track's state at `first`, if the message has that.
    std::optional<Handover> handover;
    /// Those of `first`, as the message has them.
    std::string_view agreements;
  };

  Tick start_of(const Message& message) const;
  KsiId instantiate(const MessageHeader& header);
  /// Numbers the points on their link, and leaves those within the horizon in the context.
  Arrival unpack(const MessageHeader& header, std::string_view in, Channel& channel);
  bool is_within_horizon(const Channel& channel, Handle<Delivered> point) const {
    return point >= channel.first &&
           channel.points[point].detection.point.frame >= state_.workspace.data.floor();
  }
  void plan_next();
  void receive(const Message& message, Tick now, Outbox& outbox);
  void receive_hypothesis(const MessageHeader& header, std::string_view in, Provenance provenance,
                          Outbox& outbox);
  void receive_goal(const MessageHeader& header, std::string_view in, UnitIndex sender);
  Channel& channel_from(UnitIndex sender);

  NodeState& state_;
  /// A heap, with the next to be taken on top.
  std::vector<Message> inbox_;
  Tick clock_;
  Tick next_end_ = never;
  /// In the order of the senders.
  std::vector<Channel> channels_;
};

}  // namespace dvmt
