#pragma once

#include <poll.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "distributor/machine/channel.hpp"
#include "distributor/machine/setup.hpp"

namespace dvmt {

/// A channel to each other party of a run, over ZeroMQ. The parties are numbered as in the contact list. Each
/// makes a fresh CURVE key pair, whose secret half never leaves it: the party that dials checks the
/// listener's key, and the listener admits only keys on the contact list.
class Gateway {
 public:
  Gateway(std::size_t self, std::size_t parties, double heartbeat_seconds);
  ~Gateway();

  const std::string& public_key() const;
  /// Returns the port, or throws RunError. Nobody is admitted before `join`.
  std::uint16_t listen(bool loopback_only, PortRange ports);
  void join(const ContactList& contacts);

  Channel& channel(std::size_t party);
  /// Sends what is due, waits up to `seconds` for a frame or for one of `others`, and takes in what came.
  void exchange(std::span<pollfd> others, double seconds);

  bool connected(std::size_t party) const;
  bool ever_heard(std::size_t party) const;
  /// Seconds since the last frame from it, or since `join`.
  double silence(std::size_t party) const;
  /// The clock of `silence`, which leaves out the time in which this process was held up.
  double now() const;
  /// How many connections it has turned away for their key.
  std::uint64_t refusals() const;

 private:
  struct Sockets;
  std::unique_ptr<Sockets> sockets_;
};

}  // namespace dvmt
