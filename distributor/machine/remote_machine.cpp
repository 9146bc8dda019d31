#include "distributor/machine/remote_machine.hpp"

#include <fmt/format.h>

#include <sstream>

#include "distributor/machine/address.hpp"
#include "distributor/run.hpp"

namespace dvmt {
namespace {

Contact read_contact(const std::string& words) {
  Contact contact;
  std::istringstream in(words);
  in >> contact.port >> contact.key;
  for (std::string address; in >> address;) contact.addresses.push_back(address);
  if (contact.addresses.empty()) throw RunError("a buffer process gave no address");
  contact.loopback_only = is_loopback(contact.addresses.front());
  return contact;
}

}  // namespace

void RemoteMachine::listen() {
  constexpr std::size_t lines_kept = 40;
  silence_.advance();
  for (const std::string& line : launch_.exchange()) {
    if (line.starts_with(says_build)) {
      const std::string build = line.substr(says_build.size());
      if (build != build_name()) {
        throw RunError(
            fmt::format("machine {} has dvmt build {}, but this is build {}: their results could differ",
                        machine_.name, build, build_name()));
      }
      answered_ = true;
      silence_ = {};
    } else if (line == says_receiving) {
      silence_ = {};
    } else if (line.starts_with(says_listening)) {
      contact_ = read_contact(line.substr(says_listening.size()));
    } else if (line.starts_with(says_lost)) {
      throw MemberLost(line.substr(says_lost.size()), MemberLost::Kind::worker);
    } else if (line.starts_with(says_error)) {
      throw RunError(line.substr(says_error.size()));
    } else if (line.starts_with(says_failed)) {
      stated_cause_ = line.substr(says_failed.size());
    } else {
      output_.push_back(line);
      if (output_.size() > lines_kept) output_.pop_front();
      untaken_ = std::min(untaken_ + 1, lines_kept);
    }
  }
}

// 255 is how ssh tells of a lost connection, and also of a command that was killed.
bool RemoteMachine::lost_connection() {
  return launch_.child().exited_with(255) && stated_cause_.empty();
}

std::string RemoteMachine::cause_of_end() {
  if (!stated_cause_.empty()) return stated_cause_;
  std::string fate = launch_.child().fate() + quoted_output();
  if (machine_.launcher == Launcher::local) return fate;
  return fmt::format("{}: its launcher {}", answered_ ? "is gone" : "could not be started", fate);
}

std::string RemoteMachine::quoted_output() const {
  std::string quoted;
  for (const std::string& line : output_) quoted += "\n  " + line;
  return quoted.empty() ? "" : ":" + quoted;
}

std::vector<std::string> RemoteMachine::take_output() {
  return {output_.end() - static_cast<std::ptrdiff_t>(std::exchange(untaken_, 0)), output_.end()};
}

}  // namespace dvmt
