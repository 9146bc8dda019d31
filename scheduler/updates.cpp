#include <deque>
#include <vector>

#include "scheduler/global_time.hpp"
#include "scheduler/protocol.hpp"

namespace dvmt {
namespace {

/// Two bounds on another process's next send are known, and the later is used. Its promise lets busy
/// processes overlap; global time jumps over idle stretches, and alone ensures progress and ends the run.
class Updates final : public Protocol {
 public:
  Updates(Engine& engine, Network& network, const ProtocolSetup& setup)
      : engine_(engine),
        network_(network),
        self_(setup.self),
        max_lead_(setup.max_lead),
        peers_(setup.processes),
        latest_(setup.processes) {
    for (const ProcessIndex owner : setup.owners) peers_[owner].delay_in = setup.graph.common_delay;
    for (const UnitLink& link : setup.graph.links) {
      Tick& delay = peers_[setup.owners[link.from.value]].delay_in;
      if (setup.owners[link.to.value] == self_) delay = std::min(delay, link.delay);
    }
    peers_[self_].delay_in = never;
  }

  void receive(ProcessIndex from, std::string_view bytes) override {
    Packet packet = decode_packet(bytes);
    Peer& peer = peers_.at(from);
    if (auto* bundle = std::get_if<MessageBundle>(&packet)) {
      engine_.deliver(std::move(*bundle));
      ++peer.received;
      owes_acknowledgement_ = true;
      return;
    }
    auto* update = std::get_if<Update>(&packet);
    if (update == nullptr) throw RunError("a packet of another protocol came");
    for (const Update::Counts& counts : update->counts) {
      if (counts.peer >= peers_.size()) throw DecodeError("damaged data: an update names no process");
    }
    const std::uint64_t acknowledged = received_from(*update, self_);
    for (; peer.acknowledged < acknowledged && !peer.in_flight.empty(); ++peer.acknowledged) {
      peer.in_flight.pop_front();
    }
    engine_.learn(update->finds);
    latest_[from] = std::move(*update);
  }

  bool step(Tick limit) override {
    advance_global_time();
    engine_.commit(std::min(global_time_, limit));
    const Tick remote = earliest_remote_arrival().first;
    if (!engine_.run(remote, std::min(limit, end_of_lead(global_time_, max_lead_)))) {
      // About to block: the others must have all that global time depends on.
      const Update& state = latest_[self_];
      if (ran_unannounced_ || owes_acknowledgement_ || earliest_pending(state) != announced_pending_) {
        announce(remote);
      }
      return false;
    }
    ran_unannounced_ = true;
    send_bundles();
    // One update covers many executions: it goes when it could let another process run further.
    const bool lead_is_spent = (engine_.next_time() - announced_next_).value > max_lead_.value / 4;
    if (lead_is_spent || engine_.promise(remote) > announced_promise_) announce(remote);
    return true;
  }

  Tick global_time() const override { return global_time_; }

  ProcessIndex awaited() const override {
    const auto [arrival, sender] = earliest_remote_arrival();
    if (arrival < never && arrival <= engine_.next_time()) return sender;
    ProcessIndex slowest = self_;
    for (ProcessIndex peer = 0; peer < peers_.size(); ++peer) {
      if (!peers_[peer].in_flight.empty()) return peer;
      if (peer == self_) continue;
      if (slowest == self_ || earliest_pending(latest_[peer]) < earliest_pending(latest_[slowest]))
        slowest = peer;
    }
    return slowest;
  }

 private:
  struct Peer {
    /// The least delay of a link from it to this process.
    Tick delay_in = never;
    std::uint64_t received = 0;
    std::uint64_t acknowledged = 0;
    /// The least arrival in each bundle sent to it and not acknowledged.
    std::deque<Tick> in_flight;
  };

  Update& refresh_state() {
    Update& state = latest_[self_];
    state.next = engine_.next_time();
    state.unacknowledged = never;
    state.counts.clear();
    for (ProcessIndex index = 0; index < peers_.size(); ++index) {
      const Peer& peer = peers_[index];
      for (const Tick arrival : peer.in_flight)
        state.unacknowledged = std::min(state.unacknowledged, arrival);
      if (peer.received + peer.acknowledged > 0)
        state.counts.push_back({index, peer.received, peer.acknowledged});
    }
    return state;
  }

  void advance_global_time() {
    refresh_state();
    global_time_ = std::max(global_time_, global_time_from(latest_).value_or(global_time_));
  }

  /// With the process that could send it. What a process sent before its latest update is here already.
  std::pair<Tick, ProcessIndex> earliest_remote_arrival() const {
    std::pair earliest{never, self_};
    for (ProcessIndex peer = 0; peer < peers_.size(); ++peer) {
      const Tick arrival = std::max(latest_[peer].promise, global_time_) + peers_[peer].delay_in;
      if (arrival < earliest.first) earliest = {arrival, peer};
    }
    return earliest;
  }

  void send_bundles() {
    for (const Engine::Outgoing& outgoing : engine_.take_outgoing()) {
      network_.send(outgoing.to, encode(outgoing.bundle), outgoing.bundle.envelopes.size());
      peers_[outgoing.to].in_flight.push_back(outgoing.earliest);
    }
  }

  void announce(Tick remote) {
    Update& state = refresh_state();
    state.promise = engine_.promise(remote);
    state.finds = engine_.take_finds();
    network_.broadcast(encode(state));
    announced_next_ = state.next;
    announced_pending_ = earliest_pending(state);
    announced_promise_ = state.promise;
    ran_unannounced_ = owes_acknowledgement_ = false;
  }

  Engine& engine_;
  Network& network_;
  ProcessIndex self_;
  Tick max_lead_;
  std::vector<Peer> peers_;
  /// By process. Until its first update comes, a process counts as due at tick 0.
  std::vector<Update> latest_;
  Tick global_time_{0};
  Tick announced_next_{0};
  Tick announced_pending_{0};
  Tick announced_promise_{0};
  bool ran_unannounced_ = false;
  bool owes_acknowledgement_ = false;
};

}  // namespace

std::unique_ptr<Protocol> make_updates(Engine& engine, Network& network, const ProtocolSetup& setup) {
  return std::make_unique<Updates>(engine, network, setup);
}

}  // namespace dvmt
