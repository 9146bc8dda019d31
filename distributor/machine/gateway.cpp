#include "distributor/machine/gateway.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <vector>
#include <zmq.hpp>

#include "distributor/clock.hpp"
#include "distributor/machine/address.hpp"

namespace dvmt {
namespace {

constexpr std::size_t key_bytes = 32;
constexpr std::size_t key_letters = 40;

/// The master, who is last, dials everyone; so no machine needs a way back to where the run was started.
/// Likewise a machine that listens only on loopback dials those that listen more widely.
bool dials(const ContactList& contacts, std::size_t from, std::size_t to) {
  const auto rank = [&](std::size_t party) {
    return std::tuple(party + 1 != contacts.size(), !contacts[party].loopback_only, party);
  };
  return rank(from) < rank(to);
}

/// ZeroMQ would look a name up for one family of addresses only, and try only the first. A name that is
/// unknown now is left to it, since it keeps asking.
std::vector<std::string> endpoints_of(const Contact& contact) {
  std::vector<std::string> endpoints;
  for (const std::string& name : contact.addresses) {
    std::vector<std::string> addresses = resolve_host(name);
    if (addresses.empty()) addresses.push_back(name);
    for (const std::string& address : addresses) {
      const bool ipv6 = address.find(':') != std::string::npos;
      endpoints.push_back(fmt::format("tcp://{}:{}", ipv6 ? "[" + address + "]" : address, contact.port));
    }
  }
  return endpoints;
}

/// Returns false if the call would wait or has nowhere to go, and repeats one that a signal cut short.
template <class Call>
bool attempt(Call call) {
  while (true) {
    try {
      return call().has_value();
    } catch (const zmq::error_t& error) {
      if (error.num() == EHOSTUNREACH) return false;
      if (error.num() != EINTR) throw RunError(fmt::format("ZeroMQ: {}", error.what()));
    }
  }
}

bool send_part(zmq::socket_t& socket, std::string_view part, bool more = false) {
  const auto flags = zmq::send_flags::dontwait | (more ? zmq::send_flags::sndmore : zmq::send_flags::none);
  return attempt([&] { return socket.send(zmq::buffer(part), flags); });
}

std::vector<zmq::message_t> receive_parts(zmq::socket_t& socket) {
  std::vector<zmq::message_t> parts;
  zmq::message_t part;
  while ((parts.empty() || parts.back().more()) &&
         attempt([&] { return socket.recv(part, zmq::recv_flags::dontwait); })) {
    parts.push_back(std::exchange(part, {}));
  }
  return parts;
}

}  // namespace

struct Gateway::Sockets {
  struct Party {
    std::string key;
    /// Open if this side dials; otherwise the party comes in through the listener.
    zmq::socket_t dialler;
    /// Where it may be, if this side dials; how many tries have begun; and when the next is due.
    std::vector<std::string> endpoints;
    std::size_t tries = 0;
    double next_try_at = 0;
    Channel channel;
    bool connected = false;
    bool heard = false;
    double heard_at = 0;
    double beat_at = -1;
  };

  zmq::socket_t open(zmq::socket_type type) {
    zmq::socket_t socket(context, type);
    socket.set(zmq::sockopt::linger, 0);
    // A channel's window bounds what is queued, so no high-water mark need drop or block.
    socket.set(zmq::sockopt::sndhwm, 0);
    socket.set(zmq::sockopt::rcvhwm, 0);
    socket.set(zmq::sockopt::maxmsgsize, std::int64_t{2 * Channel::max_frame});
    socket.set(zmq::sockopt::curve_secretkey, secret_key);
    return socket;
  }

  zmq::socket_t dial(const std::string& endpoint, const std::string& key) {
    zmq::socket_t socket = open(zmq::socket_type::dealer);
    socket.set(zmq::sockopt::curve_publickey, public_key);
    socket.set(zmq::sockopt::curve_serverkey, key);
    socket.set(zmq::sockopt::routing_id, std::to_string(self));
    socket.set(zmq::sockopt::ipv6, endpoint.find('[') != std::string::npos);
    socket.set(zmq::sockopt::immediate, true);
    // TCP's own retries grow so far apart that a short partition would outlast the timeout: start afresh
    // instead.
    socket.set(zmq::sockopt::tcp_maxrt, 1500);
    socket.set(zmq::sockopt::connect_timeout, 1000);
    socket.set(zmq::sockopt::reconnect_ivl, 50);
    socket.connect(endpoint);
    return socket;
  }

  /// Goes round a party's endpoints until it is heard at one. Each round allows longer, for a slow network.
  void try_next_endpoint(Party& party) {
    const std::size_t count = party.endpoints.size();
    if (count == 0 || party.heard || clock.now() < party.next_try_at) return;
    const std::string& endpoint = party.endpoints[party.tries % count];
    const std::size_t round = 1 + party.tries++ / count;
    party.next_try_at = count == 1 ? HUGE_VAL : clock.now() + 0.5 * static_cast<double>(round);
    party.connected = false;
    try {
      party.dialler = dial(endpoint, party.key);
    } catch (const zmq::error_t& error) {
      throw RunError(fmt::format("cannot connect to {}: {}", endpoint, error.what()));
    }
  }

  /// ZAP (ZeroMQ RFC 27). CURVE alone would admit any client that knows this side's public key.
  void authenticate() {
    for (auto request = receive_parts(authenticator); !request.empty();
         request = receive_parts(authenticator)) {
      std::array<char, key_letters + 1> key{};
      const bool has_key = request.size() == 7 && request[5].to_string_view() == "CURVE" &&
                           request[6].size() == key_bytes &&
                           zmq_z85_encode(key.data(), request[6].data<std::uint8_t>(), key_bytes) != nullptr;
      const bool member = has_key && std::any_of(parties.begin(), parties.end(),
                                                 [&](const Party& party) { return party.key == key.data(); });
      if (!member) ++refusals;
      const std::string_view id = request.at(1).to_string_view();
      for (const std::string_view part : {{"1.0"}, id, {member ? "200" : "400"}, {""}, {""}}) {
        send_part(authenticator, part, true);
      }
      send_part(authenticator, "");
    }
  }

  void transmit(std::size_t index) {
    Party& party = parties[index];
    const bool beat = !party.connected || clock.now() - party.beat_at >= heartbeat_seconds;
    party.channel.transmit(beat, [&](std::string_view frame) {
      party.connected = party.dialler
                            ? send_part(party.dialler, frame)
                            : send_part(listener, std::to_string(index), true) && send_part(listener, frame);
      if (party.connected) party.beat_at = clock.now();
      return party.connected;
    });
  }

  void take(Party& party, const zmq::message_t& frame) const {
    party.channel.receive(frame.to_string_view());
    party.heard = true;
    party.heard_at = clock.now();
  }

  void drain_listener() {
    for (auto parts = receive_parts(listener); !parts.empty(); parts = receive_parts(listener)) {
      take(parties.at(std::stoul(parts.front().to_string())), parts.back());
    }
  }

  void drain(Party& party) const {
    for (auto parts = receive_parts(party.dialler); !parts.empty(); parts = receive_parts(party.dialler)) {
      take(party, parts.back());
    }
  }

  std::size_t self = 0;
  double heartbeat_seconds = 0;
  std::string public_key;
  std::string secret_key;
  zmq::context_t context;
  zmq::socket_t authenticator;
  zmq::socket_t listener;
  std::vector<Party> parties;
  WatchClock clock;
  std::uint64_t refusals = 0;
};

Gateway::Gateway(std::size_t self, std::size_t parties, double heartbeat_seconds)
    : sockets_(std::make_unique<Sockets>()) {
  std::array<char, key_letters + 1> public_key{};
  std::array<char, key_letters + 1> secret_key{};
  if (zmq_curve_keypair(public_key.data(), secret_key.data()) != 0) {
    throw RunError("cannot make a key: this ZeroMQ library lacks CURVE");
  }
  // Two for each party that it dials, as one may still be closing; a listener and an authenticator.
  sockets_->context.set(zmq::ctxopt::max_sockets, static_cast<int>(2 * parties + 2));
  sockets_->self = self;
  sockets_->heartbeat_seconds = heartbeat_seconds;
  sockets_->public_key = public_key.data();
  sockets_->secret_key = secret_key.data();
}

Gateway::~Gateway() = default;

const std::string& Gateway::public_key() const {
  return sockets_->public_key;
}

std::uint16_t Gateway::listen(bool loopback_only, PortRange ports) {
  // Before the port opens: ZeroMQ admits everyone while there is no authenticator.
  sockets_->authenticator = zmq::socket_t(sockets_->context, zmq::socket_type::rep);
  sockets_->authenticator.set(zmq::sockopt::linger, 0);
  sockets_->authenticator.bind("inproc://zeromq.zap.01");

  zmq::socket_t& listener = sockets_->listener = sockets_->open(zmq::socket_type::router);
  listener.set(zmq::sockopt::curve_server, true);
  listener.set(zmq::sockopt::zap_domain, "dvmt");
  listener.set(zmq::sockopt::router_mandatory, true);
  listener.set(zmq::sockopt::router_handover, true);
  listener.set(zmq::sockopt::ipv6, !loopback_only);
  std::string cause;
  for (unsigned port = ports.first; port <= ports.last; ++port) {
    try {
      listener.bind(fmt::format("tcp://{}:{}", loopback_only ? "127.0.0.1" : "*", port));
      const std::string endpoint = listener.get(zmq::sockopt::last_endpoint);
      return static_cast<std::uint16_t>(std::stoul(endpoint.substr(endpoint.rfind(':') + 1)));
    } catch (const zmq::error_t& error) {
      cause = error.what();
    }
  }
  if (ports.first == ports.last)
    throw RunError(fmt::format("cannot listen on port {}: {}", ports.first, cause));
  throw RunError(fmt::format("cannot listen on any port from {} to {}: {}", ports.first, ports.last, cause));
}

void Gateway::join(const ContactList& contacts) {
  sockets_->parties.resize(contacts.size());
  const double now = sockets_->clock.advance();
  for (std::size_t index = 0; index < contacts.size(); ++index) {
    Sockets::Party& party = sockets_->parties[index];
    party.key = contacts[index].key;
    party.heard_at = now;
    if (dials(contacts, sockets_->self, index)) party.endpoints = endpoints_of(contacts[index]);
    sockets_->try_next_endpoint(party);
  }
}

void Gateway::exchange(std::span<pollfd> others, double seconds) {
  Sockets& sockets = *sockets_;
  std::vector<zmq_pollitem_t> items;
  for (const pollfd& other : others) {
    const int events =
        ((other.events & POLLIN) != 0 ? ZMQ_POLLIN : 0) | ((other.events & POLLOUT) != 0 ? ZMQ_POLLOUT : 0);
    items.push_back({nullptr, other.fd, static_cast<short>(events), 0});
  }
  for (std::size_t index = 0; index < sockets.parties.size(); ++index) {
    Sockets::Party& party = sockets.parties[index];
    sockets.try_next_endpoint(party);
    if (index != sockets.self) sockets.transmit(index);
    const auto events = static_cast<short>(ZMQ_POLLIN | (party.connected ? 0 : ZMQ_POLLOUT));
    if (party.dialler) items.push_back({party.dialler.handle(), 0, events, 0});
  }
  if (sockets.listener) {
    items.push_back({sockets.listener.handle(), 0, ZMQ_POLLIN, 0});
    items.push_back({sockets.authenticator.handle(), 0, ZMQ_POLLIN, 0});
  }
  const auto milliseconds = static_cast<long>(std::ceil(seconds * 1000));
  if (zmq_poll(items.data(), static_cast<int>(items.size()), milliseconds) < 0 && errno != EINTR) {
    system_failure("poll");
  }
  sockets.clock.advance();

  auto item = items.begin();
  for (pollfd& other : others) {
    const short events = (item++)->revents;
    other.revents = static_cast<short>(((events & ~ZMQ_POLLOUT) != 0 ? POLLIN : 0) |
                                       ((events & ZMQ_POLLOUT) != 0 ? POLLOUT : 0));
  }
  for (Sockets::Party& party : sockets.parties) {
    if (party.dialler && (item++)->revents != 0) sockets.drain(party);
  }
  if (sockets.listener && (item++)->revents != 0) sockets.drain_listener();
  if (sockets.listener && item->revents != 0) sockets.authenticate();
}

Channel& Gateway::channel(std::size_t party) {
  return sockets_->parties.at(party).channel;
}

bool Gateway::connected(std::size_t party) const {
  return sockets_->parties[party].connected;
}

bool Gateway::ever_heard(std::size_t party) const {
  return sockets_->parties[party].heard;
}

double Gateway::now() const {
  return sockets_->clock.now();
}

double Gateway::silence(std::size_t party) const {
  return sockets_->clock.now() - sockets_->parties[party].heard_at;
}

std::uint64_t Gateway::refusals() const {
  return sockets_->refusals;
}

}  // namespace dvmt
