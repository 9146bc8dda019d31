#include "evaluation/evaluator.hpp"
#include "node/partition.hpp"
#include "node/wire.hpp"
#include "tests/catch.hpp"
#include "tests/node/results.hpp"
#include "tests/scenario/files.hpp"

namespace dvmt::testing {
namespace {

/// One node, driven by hand.
class Rig final : public Outbox {
 public:
  explicit Rig(Environment environment, UnitIndex index)
      : environment_(std::move(environment)),
        truth_(environment_),
        partition_(truth_, std::span(&index, 1), TraceDetail::executions,
                   [this](std::string_view lines) { lines_ = lines; }),
        node(partition_.unit(index)) {}

  void send(UnitIndex, Message message) override { arrivals.push_back(message.arrival.value); }
  void found(std::uint32_t, Tick) override {}

  /// Makes and commits the next execution. Returns its time and its invocations.
  std::string step() {
    std::string told = std::to_string(node.next_time().value) + ":";
    node.execute(node.next_time(), *this);
    node.commit();
    for (std::size_t at = 0; (at = lines_.find(R"("processor":")", at)) != std::string::npos;) {
      const auto after = [&](std::string_view key) {
        at = lines_.find(key, at) + key.size();
        return lines_.substr(at, lines_.find_first_of("\",", at) - at);
      };
      told += " " + after(R"("processor":")");
      told += " " + after(R"("start":)");
      told += "-" + after(R"("end":)");
    }
    return told;
  }

  /// Of a run that stops at that tick.
  Bytes results(Tick stop) { return bytes_of(Evaluator(truth_).conclude({partition_.report()}, stop)); }

 private:
  Environment environment_;
  Truth truth_;
  std::string lines_;
  Partition partition_;

 public:
  Unit& node;
  std::vector<std::int64_t> arrivals;
};

/// Node 2 hears node 1, works on signals, and passes them on to node 3.
Environment relay_with(const std::string& timing) {
  const Folder folder;
  return load_scenario(folder.write("relay.yaml", R"(
world: {area: [0, 0, 900, 900], frames: 1, max_speed: 5, max_acceleration: 3}
sensors: {list: [{id: 1, area: [0, 0, 900, 900]}]}
organization: {kind: custom}
network: {delay: 10}
nodes:
  - {id: 1, sensors: [1], interests: {send_hypotheses: [{levels: [sl], to: [2]}]}}
  - {id: 2, interests: {send_hypotheses: [{levels: [sl], to: [3], relay: true}]}}
  - {id: 3}
timing: )" + timing))
      .environment;
}

Message signal_arriving(std::int64_t arrival, std::uint32_t count) {
  ByteWriter out;
  put_part(out, MessageHeader{MessageKind::hypothesis, 1, {Level::sl, ClassId(1)}, Belief(9000)});
  put_part(out, 0U);
  put_part(out,
           WirePoint{{{Frame(1), {static_cast<std::int32_t>(50 * count), 0}}, Reporter(0), Belief(9000)}});
  return {Tick(arrival), UnitIndex(0), count, std::make_shared<const Bytes>(out.take())};
}

}  // namespace

TEST_CASE("a node execution goes as in the thesis's section 4.2.3 and figure 5") {
  Rig rig(relay_with("{local: 20, receive: 5, send: 7}"), UnitIndex(1));
  std::uint32_t count = 0;
  for (const std::int64_t arrival : {95, 101, 103, 112, 116})
    rig.node.deliver(signal_arriving(arrival, ++count));
  CHECK(rig.step() == "100: receive 95-100 send 100-107 local 100-120");
  // The second message waits for the first, and the third finds the processor idle. The fourth would end
  // after 120. The last send starts before the local KSI ends, and so runs, although it ends after it.
  CHECK(rig.step() ==
        "120: receive 101-106 receive 106-111 receive 112-117 send 120-127 send 127-134 send 134-141 local "
        "120-140");
  CHECK(rig.step() == "140: receive 117-122 send 141-148 local 140-160");
  CHECK(rig.arrivals == std::vector<std::int64_t>{117, 137, 144, 151, 158});
}

TEST_CASE("an idle node sends one message an execution, or all at once if sending is free") {
  for (const bool free : {false, true}) {
    Environment environment = relay_with(free ? "{receive: 0, send: 0}" : "{receive: 0, send: 3}");
    environment.nodes[1].periods.front().interests.local.clear();
    Rig rig(environment, UnitIndex(1));
    CHECK(rig.node.next_time() == never);
    for (const std::uint32_t count : {2U, 1U}) rig.node.deliver(signal_arriving(30, count));
    CHECK(rig.step() == (free ? "30: receive 30-30 receive 30-30 send 30-30 send 30-30"
                              : "30: receive 30-30 receive 30-30 send 30-33"));
    if (!free) CHECK(rig.step() == "33: send 33-36");
    CHECK(rig.node.next_time() == never);
  }
}

TEST_CASE("executions that are never committed leave no mark on a node's report") {
  for (const int committed : {0, 5, 12, 20}) {
    Rig stopped(e1_with({}), UnitIndex(6));
    Rig run_away(e1_with({}), UnitIndex(6));
    for (int i = 0; i < committed; ++i) stopped.step();
    int executions = 0;
    for (; run_away.node.next_time() < never; ++executions)
      run_away.node.execute(run_away.node.next_time(), run_away);
    REQUIRE(executions > committed);
    for (int i = 0; i < committed; ++i) run_away.node.commit();
    const Tick stop = stopped.node.next_time();
    CHECK(run_away.results(stop) == stopped.results(stop));
  }
}

}  // namespace dvmt::testing
