// The send processor, and the channels that it sends on, with their delay, loss and capacity (thesis §1.2).
#pragma once

#include "node/deliveries.hpp"
#include "node/mind.hpp"
#include "node/wire.hpp"

namespace dvmt {

class Sender {
 public:
  Sender(Mind& mind, std::span<const LinkSpec> links) : mind_(mind), links_(links), channels_(links.size()) {}

  /// When the next send could start, or `never`.
  Tick next_start() const { return mind_.correspondence.queue().empty() ? never : clock_; }
  /// Runs the send KSIs that can start from now until just before `limit`.
  void transmit(Tick now, Tick limit, Outbox& outbox);

  Tick clock() const { return clock_; }

  void prefetch() const {
    if (mind_.correspondence.queue().empty()) return;
    prefetch_bytes(links_.data(), links_.first(std::min<std::size_t>(links_.size(), 8)).size_bytes());
    prefetch_tail(channels_, 8);
    deliveries_.prefetch();
  }

 private:
  struct Channel {
    std::uint32_t messages = 0;
    /// How many points it has delivered (see wire.hpp).
    std::uint32_t delivered = 0;
  };

  void run(const SendKsi& ksi, Tick start, Outbox& outbox);
  void send(const SendKsi& ksi, const Heading& heading, std::size_t link, Outbox& outbox);
  Heading heading_of(const SendKsi& ksi) const;
  bool is_lost(std::size_t link, Tick arrival) const;
  void put_hypothesis(ByteWriter& out, const Hypothesis& hypothesis, std::size_t link);
  std::size_t link_to(UnitIndex addressee) const;

  Mind& mind_;
  std::span<const LinkSpec> links_;
  std::vector<Channel> channels_;
  Deliveries deliveries_;
  Tick clock_;
  MessageId last_message_;
};

}  // namespace dvmt
