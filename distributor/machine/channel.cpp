// A frame is five numbers and then a bundle: the sender's pass, the bundle's number, the number that the
// sender expects next, how many it acknowledges, and the pass in which it saw a gap. A heartbeat has no
// bundle and bears the next one's number, which shows a loss at the very end of the stream.
#include "distributor/machine/channel.hpp"

#include <algorithm>

namespace dvmt {
namespace {

/// What a bundle takes of the window; small ones cost more than their bytes.
std::size_t weight_of(std::string_view bundle) {
  return bundle.size() + 256;
}

}  // namespace

void Channel::transmit(bool beat, const std::function<bool(std::string_view)>& send) {
  if (!held_) released_ = expected_;
  while (true) {
    if (next_to_send_ == bundles_sent()) {
      if (outgoing_.empty() || kept_bytes_ >= window) break;
      kept_.emplace_back(outgoing_.bytes().substr(0, max_bundle));
      outgoing_.consume(kept_.back().size());
      kept_bytes_ += weight_of(kept_.back());
    }
    if (!send_frame(kept_[next_to_send_ - acknowledged_], send)) return;
    ++next_to_send_;
    beat = false;
  }
  // Acknowledgements ride on bundles and heartbeats, and go alone only before the other side's window fills.
  if (beat || owes_gap_report_ || (!held_ && unanswered_bytes_ >= window / 4)) send_frame({}, send);
}

bool Channel::send_frame(std::string_view bundle, const std::function<bool(std::string_view)>& send) {
  frame_.clear();
  frame_.put(pass_, next_to_send_, expected_, released_, gap_in_pass_);
  frame_.append(bundle);
  if (!send(frame_.view())) return false;
  owes_gap_report_ = false;
  if (!held_) unanswered_bytes_ = 0;
  return true;
}

void Channel::receive(std::string_view frame) {
  ByteReader in(frame);
  std::uint64_t pass = 0;
  std::uint64_t number = 0;
  std::uint64_t expected = 0;
  std::uint64_t released = 0;
  std::uint64_t gap_in_pass = 0;
  in.read(pass, number, expected, released, gap_in_pass);
  const std::string_view bundle = in.rest();
  if (bundle.size() > max_bundle || released > expected || expected > bundles_sent()) {
    throw DecodeError("damaged data: a frame is out of bounds");
  }

  for (; acknowledged_ < released; ++acknowledged_) {
    kept_bytes_ -= weight_of(kept_.front());
    kept_.pop_front();
  }
  if (gap_in_pass == pass_) {
    ++pass_;
    next_to_send_ = expected;
  }
  next_to_send_ = std::max(next_to_send_, acknowledged_);

  if (number > expected_ && pass > gap_in_pass_) {
    gap_in_pass_ = pass;
    owes_gap_report_ = true;
  } else if (number == expected_ && !bundle.empty()) {
    incoming_.append(bundle);
    unanswered_bytes_ += weight_of(bundle);
    ++expected_;
  }
}

}  // namespace dvmt
