#include "base/random.hpp"
#include "evaluation/answer.hpp"
#include "node/partition.hpp"
#include "node/wire.hpp"
#include "tests/catch.hpp"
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

  /// With only the views that the pictures of a run take, if it stops at that tick.
  Bytes report(Tick stop) const {
    const Bytes whole = partition_.report();
    ByteReader in(whole);
    NodeResults results = get_results(in);
    NodeViews& views = results.views;
    while (!views.tracks.empty() && environment_.deadline_of(views.tracks.back().point.frame) >= stop) {
      views.origins.resize(views.origins.size() - views.tracks.back().new_origins);
      views.tracks.pop_back();
    }
    ByteWriter out;
    put(out, results);
    return out.take();
  }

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

CandidateTrack straight(int first_frame, int last_frame, std::uint32_t sensor = 0, int y = 0) {
  CandidateTrack candidate;
  for (int frame = first_frame; frame <= last_frame; ++frame) {
    candidate.push_back(
        {{Frame(frame), {100 * frame, y}}, Reporter(sensor), nats(frame == first_frame ? 0 : 8)});
  }
  return candidate;
}

std::vector<std::pair<int, int>> spans_of(const std::vector<AnswerTrack>& answer) {
  std::vector<std::pair<int, int>> spans;
  spans.reserve(answer.size());
  for (const AnswerTrack& track : answer)
    spans.emplace_back(track.points.front().frame.value, track.points.back().frame.value);
  return spans;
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
    CHECK(run_away.report(stop) == stopped.report(stop));
  }
}

TEST_CASE("the answer drops duplicates and trims overlaps, but never joins") {
  const Domain domain(e1_with({"sensors.position_error=2", "sensors.detection_rate=0.9"}));
  using Spans = std::vector<std::pair<int, int>>;
  CHECK(spans_of(choose_answer(domain, std::vector{straight(2, 6, 1, 3), straight(1, 9)})) == Spans{{1, 9}});
  CHECK(spans_of(choose_answer(domain, std::vector{straight(1, 6, 1, 3), straight(5, 12)})) ==
        Spans{{1, 4}, {5, 12}});
  CHECK(spans_of(choose_answer(domain, std::vector{straight(1, 4), straight(5, 8)})) ==
        Spans{{1, 4}, {5, 8}});
  // One sensor's two reports are two vehicles, however close.
  CHECK(spans_of(choose_answer(domain, std::vector{straight(1, 9, 0, 3), straight(1, 9)})) ==
        Spans{{1, 9}, {1, 9}});
}

TEST_CASE("the answer fills skipped frames, and is nearer the truth than the points are") {
  const Domain domain(e1_with({"sensors.position_error=10", "world.max_acceleration=30"}));
  Random random(1, Draw::test);
  CandidateTrack candidate = straight(1, 60);
  double sensed_error = 0;
  for (CandidatePoint& point : candidate) {
    point.point.place.y = static_cast<std::int32_t>(10 * random.normal());
    sensed_error += std::abs(point.point.place.y);
  }
  candidate.erase(candidate.begin() + 20, candidate.begin() + 23);
  const std::vector<AnswerTrack> answer = choose_answer(domain, std::span(&candidate, 1));
  REQUIRE(answer.size() == 1);
  REQUIRE(answer.front().points.size() == 60);
  double error = 0;
  for (const Point point : answer.front().points) {
    CHECK(point.place.x == 100 * point.frame.value);
    error += std::abs(point.place.y);
  }
  CHECK(error < sensed_error / 2);
}

}  // namespace dvmt::testing
