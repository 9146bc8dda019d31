// The two ways in which a command fails. Each has its own exit status.
#pragma once

#include <new>
#include <stdexcept>
#include <string>

namespace dvmt {

/// Bad usage or input: exit status 2. The message may hold several lines, one for each fault.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Good input, but the job could not be done: exit status 3.
struct RunError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// An exception's message, in words for users.
inline std::string cause_of(const std::exception& error) {
  return dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? "out of memory" : error.what();
}

}  // namespace dvmt
