// Where the others reach a machine.
#pragma once

#include <string>

#include "distributor/distribution.hpp"

namespace dvmt {

/// For the master. Empty for ssh and Slurm, whose host names need not be those of the network.
std::string stated_address(const Machine& machine);
/// For a buffer process with no stated address: the one at which its launcher reached it, or else its host's
/// name.
std::string own_address(Launcher launcher);

bool is_loopback(const std::string& address);

}  // namespace dvmt
