#include "distributor/machine/address.hpp"

#include <netdb.h>
#include <sys/socket.h>

#include <array>
#include <cstdlib>
#include <memory>
#include <sstream>

#include "distributor/process/posix.hpp"

namespace dvmt {
namespace {

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

/// This host's address on the route to another. Connecting a datagram socket picks it, and sends nothing.
std::string address_facing(const std::string& other) {
  const addrinfo hints{.ai_flags = AI_NUMERICHOST, .ai_socktype = SOCK_DGRAM};
  addrinfo* found = nullptr;
  if (getaddrinfo(other.c_str(), "9", &hints, &found) != 0) return "";
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> peer(found, freeaddrinfo);
  const Descriptor probe(socket(peer->ai_family, SOCK_DGRAM | SOCK_CLOEXEC, 0), "make a socket");
  sockaddr_storage storage{};
  auto* own = reinterpret_cast<sockaddr*>(&storage);
  socklen_t size = sizeof storage;
  std::array<char, NI_MAXHOST> text{};
  const bool known = connect(probe.get(), peer->ai_addr, peer->ai_addrlen) == 0 &&
                     getsockname(probe.get(), own, &size) == 0 &&
                     getnameinfo(own, size, text.data(), text.size(), nullptr, 0, NI_NUMERICHOST) == 0;
  return known ? text.data() : "";
}

}  // namespace

std::string stated_address(const Machine& machine) {
  if (!machine.address.empty()) return machine.address;
  if (machine.launcher == Launcher::ssh || machine.launcher == Launcher::slurm) return "";
  return machine.host.empty() ? "localhost" : machine.host;
}

std::string own_address(Launcher launcher) {
  std::string address;
  if (launcher == Launcher::slurm) {
    address = address_facing(variable("SLURM_LAUNCH_NODE_IPADDR"));
  } else {
    std::string client;
    std::string client_port;
    std::istringstream(variable("SSH_CONNECTION")) >> client >> client_port >> address;
  }
  return address.empty() ? host_name() : address;
}

bool is_loopback(const std::string& address) {
  return address == "localhost" || address == "::1" ||
         (address.starts_with("127.") && address.find_first_not_of("0123456789.") == std::string::npos);
}

}  // namespace dvmt
