// The send processor, and the channels that it sends on, with their delay, loss and capacity (thesis §1.2).
#pragma once

#include "node/deliveries.hpp"
#include "node/node_state.hpp"
#include "node/wire.hpp"

namespace dvmt {

class Sender {
 public:
  Sender(NodeState& state, std::span<const LinkSpec> links)
      : state_(state), links_(links), channels_(links.size()) {}

  /// When the next send could start, or `never`.
  Tick next_start() const { return state_.sends.ksis().empty() ? never : clock_; }
  /// Runs the send KSIs that can start from now until just before `limit`.
  void transmit(Tick now, Tick limit, Outbox& outbox);

  Tick clock() const { return clock_; }
  Deliveries& deliveries() { return deliveries_; }

  MessageId last_message() const { return last_message_; }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(channels_, deliveries_, clock_, last_message_);
  }

 private:
  struct Channel {
    std::uint32_t messages = 0;
    /// How many points it has delivered (see wire.hpp).
    std::uint32_t delivered = 0;
  };

  void run(const SendKsi& ksi, Tick start, Outbox& outbox);
  void send(const SendKsi& ksi, const MessageHeader& header, std::size_t link, Outbox& outbox);
  MessageHeader header_of(const SendKsi& ksi) const;
  bool is_lost(std::size_t link, Tick arrival, MessageKind kind) const;
  void put_hypothesis(ByteWriter& out, const SendKsi& ksi, std::size_t link);

  NodeState& state_;
  std::span<const LinkSpec> links_;
  std::vector<Channel> channels_;
  Deliveries deliveries_;
  Tick clock_;
  MessageId last_message_;
};

}  // namespace dvmt
