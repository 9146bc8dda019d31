#include "distributor/machine/channel.hpp"

#include <array>
#include <deque>
#include <vector>

#include "base/random.hpp"
#include "tests/catch.hpp"

namespace dvmt {

TEST_CASE("a channel delivers every record once, in order, whatever happens to its frames") {
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    Random random(seed, Draw::test);
    std::array<Channel, 2> ends;
    std::array<std::deque<Bytes>, 2> wires;
    std::array<std::vector<Bytes>, 2> sent;
    std::array<std::vector<Bytes>, 2> received;
    for (int turn = 0; turn < 2000; ++turn) {
      const std::size_t side = random.bits() % 2;
      const bool stormy = turn < 1000;
      if (stormy && random.chance(0.3)) {
        sent[side].push_back(std::to_string(turn) + Bytes(random.chance(0.01) ? 600'000 : 9, 'x'));
        ends[side].outgoing().push(sent[side].back());
      }
      ends[side].hold(stormy && random.chance(0.3));
      ends[side].transmit(random.chance(0.1), [&](std::string_view frame) {
        if (stormy && random.chance(0.1)) return false;
        wires[side].emplace_back(frame);
        return true;
      });
      if (stormy && random.chance(0.05)) wires[side].clear();
      // Frames of an old connection can come after those of a new one.
      if (stormy && wires[side].size() > 1 && random.chance(0.1))
        std::swap(wires[side].front(), wires[side].back());
      for (; !wires[side].empty() && random.chance(0.9); wires[side].pop_front()) {
        ends[1 - side].receive(wires[side].front());
      }
      while (const auto record = ends[1 - side].incoming().pop()) received[side].emplace_back(*record);
    }
    REQUIRE((received == sent));
    CHECK(ends[0].rewinds() > 0);
  }
}

TEST_CASE("a held channel takes no more than a window, and its sender feels it") {
  Channel sender;
  Channel receiver;
  const auto talk = [&] {
    for (int turn = 0; turn < 8; ++turn) {
      sender.transmit(true, [&](std::string_view frame) { return receiver.receive(frame), true; });
      receiver.transmit(true, [&](std::string_view frame) { return sender.receive(frame), true; });
    }
  };
  sender.outgoing().push(Bytes(3 * Channel::window, 'x'));
  receiver.hold(true);
  talk();
  CHECK(receiver.incoming().size() <= Channel::window + Channel::max_bundle);
  CHECK(sender.congested());
  receiver.hold(false);
  talk();
  CHECK(receiver.incoming().pop().value_or("").size() == 3 * Channel::window);
}

}  // namespace dvmt
