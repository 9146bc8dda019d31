// What a run will take of memory and disk, estimated from the signals that its nodes are expected to sense
// and to be told of. docs/environments.md says how rough that is.
#pragma once

#include <string>

#include "scenario/environment.hpp"

namespace dvmt {

/// Lines for `dvmt validate`: the estimates, and the advice of a horizon if that would save much.
std::string footprint_in_words(const Environment& environment);

}  // namespace dvmt
