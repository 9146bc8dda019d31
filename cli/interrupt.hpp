#pragma once

#include <atomic>

namespace dvmt {

/// From now on SIGINT, SIGTERM and SIGHUP set the returned flag, which the caller may clear, instead of
/// ending the process. One that comes when the flag has been set for over a second does end it.
std::atomic<bool>& catch_interrupts();

}  // namespace dvmt
