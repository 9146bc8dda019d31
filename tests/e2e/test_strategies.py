"""The strategy interface, through C++ plug-ins, and the strategies that are built in."""
from collections import Counter

import pytest
from audit import broken_rules
from conftest import BUILD, SHARED
from runs import E1, assert_same_run
from studied import study  # noqa: F401

GOSSIP = f"plugins=[{BUILD / 'libgossip.so'}]", "organization.strategy={name: gossip, period: 10}"
STANDBY = "roles=[{nodes: all, standby_sensors: neighbours}]"
AIR = SHARED / "data/air/air.yaml"

# Two vehicles drive side by side through four sensors in a row.
ROAD = """
world: {area: [0, 0, 400, 100], frames: 40, frame_interval: 40, max_speed: 15, max_acceleration: 4}
vehicles:
  - {path: [%s]}
  - {path: [%s]}
sensors: {grid: {columns: 4, rows: 1}, detection_rate: 0.99}
stop: {when: quiescent}
""" % tuple(", ".join(f"[{x}, {y}]" for x in range(5, 400, 10)) for y in (20, 80))


@pytest.fixture
def road(tmp_path):
    (tmp_path / "road.yaml").write_text(ROAD)
    return tmp_path / "road.yaml"


def trial(act, at=0):
    return f"plugins=[{BUILD / 'libtrial.so'}]", f"organization.strategy={{name: trial, act: {act}, at: {at}}}"


def options(*settings):
    return [word for setting in settings for word in ("--set", setting)]


def test_a_strategys_messages_and_figures_are_recorded(study):  # noqa: F811
    run = study(*GOSSIP, "stop.when=quiescent")
    assert broken_rules(run.events) == []
    assert all(e["content"].isdigit() and e["size"] == 1 for e in run.of("send", kind="strategy"))
    heard = Counter(e["node"] for e in run.of("receive", kind="strategy"))
    assert heard and dict(run.rows("SELECT node, value FROM strategy_stats WHERE name = 'heard'")) == heard
    assert [e["value"] for e in run.of("figure", node=1)] == list(range(1, heard[1] + 1))
    # The last of e1's 18 frames has its deadline at tick 72.
    assert len(run.of("invoke", node=1, ks="strategy-send")) == 7


@pytest.mark.parametrize("settings", [
    GOSSIP,
    (STANDBY, "organization.strategy=takeover", "failures=[{node: 7, at: 10, until: 40}]"),
    ("organization.strategy=dead_reckoning",),
    ("organization.strategy=contract_net",),
])
def test_a_strategy_gives_one_run_on_any_placement(dvmt, tmp_path, settings):
    dvmt("run", E1, *options(*settings, "network.loss=0.1"), "-o", "one")
    dvmt("run", "one/environment.yaml", "-n", 3, "-o", "three")
    assert_same_run(tmp_path / "three", tmp_path / "one")


def test_what_is_not_overridden_acts_as_the_default(study):  # noqa: F811
    for setting in "organization.send_policy=first_and_last", "organization.communication=requested":
        assert study(setting, *trial("nothing")).of("send") == study(setting).of("send")


@pytest.mark.parametrize("act,cause", [
    ("throw", "no luck"), ("throw-number", "no std::exception"), ("no-link", "no link to node 4"),
    ("past", "in the past"), ("foreign", "of node 2"), ("no-sensor", "standby_sensors"), ("stale", "is stale"),
])
def test_a_mistake_fails_the_run_with_its_node_and_tick(dvmt, road, act, cause):
    error = dvmt("run", road, *options(*trial(act, 100)), status=3).stderr
    assert "strategy trial on node 1 at tick 100: " in error and cause in error


def test_a_mistake_past_the_stop_is_none_on_any_placement(dvmt, tmp_path):
    dvmt("run", E1, *options(*trial("throw", 5000)), "-o", "one")
    dvmt("run", E1, *options(*trial("throw", 5000)), "-o", "many", "-n", 10)
    assert_same_run(tmp_path / "many", tmp_path / "one")
    assert "tick 2" in dvmt("run", E1, *options(*trial("throw", 20)), "-n", 3, status=3).stderr


@pytest.mark.parametrize("strategy,cause", [
    ("dead_reckonning", "did you mean 'dead_reckoning'"),
    ("{name: dead_reckoning, treshold: 3}", "did you mean 'threshold'"),
    ("{name: dead_reckoning, threshold: far}", "must be a number"),
    ("{name: interest_areas, period: 3}", "it takes none"),
    ("{period: 3}", "needs a name"),
    ("takeover", "needs standby sensors"),
])
def test_a_wrong_name_or_parameter_is_refused(dvmt, strategy, cause):
    assert cause in dvmt("validate", E1, "--set", f"organization.strategy={strategy}", status=2).stderr


def test_parameters_are_set_one_by_one_and_go_with_their_strategy(dvmt):
    settings = "organization.strategy=dead_reckoning", "organization.strategy.threshold=3"
    assert "threshold: 3" in dvmt("validate", E1, "--resolved", *options(*settings)).stdout
    other = dvmt("validate", E1, "--resolved", *options(*settings, "organization.strategy.name=contract_net")).stdout
    assert "contract_net" in other and "threshold" not in other


def test_an_explanation_keeps_strategies_and_standby_sensors(dvmt, study, road, tmp_path):  # noqa: F811
    settings = ("organization.strategy={name: takeover, period: 25}", "failures=[{node: 2, at: 500}]",
                "roles=[{nodes: all, standby_sensors: neighbours}, {nodes: 4, strategy: dead_reckoning}]")
    (tmp_path / "mine.yaml").write_text(dvmt("validate", road, "--explain", *options(*settings)).stdout)
    assert study(environment=tmp_path / "mine.yaml").digest == study(*settings, environment=road).digest


@pytest.mark.parametrize("topology,links", [
    ("neighbours", {(1, 2), (2, 1), (2, 3), (3, 2), (3, 4), (4, 3)}),
    ("all", {(a, b) for a in range(1, 5) for b in range(1, 5) if a != b}),
    ("[{from: [1, 2], to: 4}]", {(1, 4), (2, 4)}),
])
def test_a_topology_declares_links(study, road, topology, links):  # noqa: F811
    settings = "organization.kind=none", f"network.topology={topology}", "world.frames=2"
    assert study(*GOSSIP, *settings, environment=road).links() == links


def test_thinking_takes_time_and_a_message_pays_for_its_size(study, road):  # noqa: F811
    run = study(*trial("think", 100), "network.capacity=1", "roles=[{nodes: 1, speed: 2}]", environment=road)
    [thought] = run.of("invoke", ks="strategy-think")
    [send] = run.of("invoke", ks="strategy-send")
    assert (thought["start"], thought["end"], send["start"], send["end"]) == (100, 115, 115, 121)


def test_a_strategy_steers_the_queue(study, road):  # noqa: F811
    def first_ksi(act):
        return study(*trial(act), environment=road).of("invoke", node=1)[0]["ksi"]

    assert (first_ksi("nothing"), first_ksi("put-off"), first_ksi("goal")) == ("ksi:01:0001", *["ksi:01:0002"] * 2)
    lazy = study(*trial("lazy"), environment=road)
    assert not lazy.of("invoke") and len(lazy.of("drop", reason="cancelled")) == len(lazy.of("instantiate")) > 0


def test_a_strategy_predicts_draws_and_drops_a_sensor(study, road):  # noqa: F811
    assert study(*trial("predict"), environment=road).of("figure")[0]["value"] == pytest.approx(45, abs=0.5)
    drawn = [study(*trial("draw"), f"seed={seed}", environment=road).of("figure")[0]["value"] for seed in (1, 1, 2)]
    assert drawn[0] == drawn[1] != drawn[2] and 0 <= drawn[0] < 1
    deaf = study(*trial("deaf", 100), environment=road)
    assert {e["span"][0] for e in deaf.of("hypothesis", node=1, level="sl")} == {1, 2, 3}


def test_no_reply_repeats_what_the_asker_was_sent(study):  # noqa: F811
    for communication in "requested", "mixed":
        sent, replies, source = set(), 0, None
        for e in study(f"organization.communication={communication}").events:
            source = e["ks"] if e["event"] == "invoke" else source
            if e["event"] == "send" and e["kind"] == "hypothesis":
                assert source != "hyp-reply" or (e["hypothesis"], e["to"]) not in sent
                sent.add((e["hypothesis"], e["to"]))
                replies += source == "hyp-reply"
        assert replies > 100


@pytest.mark.parametrize("strategy", ["interest_areas", "dead_reckoning"])
def test_on_a_lossy_link_a_reply_repeats_what_was_just_sent(study, road, strategy):  # noqa: F811
    def repeats(loss):
        areas = "{send_hypotheses: [{levels: vt, to: 2}]}}, {nodes: 2, interests: {request: [{levels: vt, from: 1}]}"
        run = study("organization.kind=custom", "nodes=[{id: 1, sensors: [1]}, {id: 2}]", f"network.loss={loss}",
                    "roles=[{nodes: 1, interests: %s}]" % areas, f"organization.strategy={strategy}", environment=road)
        return max(Counter(e["hypothesis"] for e in run.of("send", kind="hypothesis")).values())

    assert (repeats(0), repeats(0.0001)) == (1, 2)


@pytest.mark.parametrize("setting", ["organization.send_policy=complete",
                                     "organization.strategy={name: dead_reckoning, refresh: 100}"])
@pytest.mark.parametrize("idle", [True, False])
def test_a_track_that_is_held_back_is_sent_before_the_horizon_passes_it(study, road, setting, idle):  # noqa: F811
    # The vehicles vanish in frame 6, and misses are so common that their tracks might go on for long after.
    paths = [{"path": [[x, y] for x in range(5, 65, 10)]} for y in (20, 80)]
    load = [] if idle else [f"ghosts={[{'path': [[90, y]] * 40, 'strength': 100} for y in range(0, 100, 12)]}"]
    run = study("organization.kind=hierarchical", "planner.horizon=4", f"vehicles={paths}",
                "sensors.detection_rate=0.7", *load, setting, environment=road)
    last_seen = max(e["span"][1] for e in run.of("hypothesis", node=1, level="vt", consistent=True))
    assert bool(run.of("drop", reason="shed")) != idle
    assert last_seen == max(e["span"][1] for e in run.of("hypothesis", node=5, level="vt", consistent=True))


def test_takeover_reads_a_dead_nodes_sensor_and_gives_it_back(study, road):  # noqa: F811
    failure = "failures=[{node: 4, at: 1280, until: 1480}]"
    run = study(STANDBY, failure, "organization.strategy={name: takeover, period: 10}", environment=road)
    changes = [(e["node"], e["sensor"], e["change"], e["time"] // 40) for e in run.of("sensor")]
    assert changes == [(3, 4, "taken up", 32), (3, 4, "dropped", 37)]
    assert run.idf1 == 1 and run.live_missed < study(failure, environment=road).live_missed


def test_dead_reckoning_is_silent_while_the_prediction_holds(study, road):  # noqa: F811
    settings = "organization.kind=hierarchical", "scoring.viewpoint=top"
    plain = study(*settings, environment=road)
    straight = study(*settings, "organization.strategy={name: dead_reckoning, refresh: 100}", environment=road)
    # Each node tells of each vehicle when it is confirmed, and once more at the end.
    assert straight.messages == 4 * 2 * 2 and straight.idf1 == plain.idf1 == 1


def test_contract_net_moves_work_from_a_slow_node(study, road):  # noqa: F811
    slow = "roles=[{nodes: 2, speed: 0.2}]"
    alone, shared = study(slow, environment=road), study(slow, "organization.strategy=contract_net", environment=road)
    busy = "SELECT busy_time FROM node_stats WHERE node = 2"
    assert {e["content"].split()[0] for e in shared.of("send", kind="strategy")} >= {"announcement", "bid", "award"}
    assert shared.one(busy) < 0.8 * alone.one(busy) and shared.live_gospa < alone.live_gospa
    assert not study("organization.strategy=contract_net", environment=road).of("send", kind="strategy")


@pytest.mark.slow
@pytest.mark.skipif(not AIR.exists(), reason="the air data is not here")
def test_the_built_in_strategies_on_the_air_data(study):  # noqa: F811
    def air(*settings):
        return study(*settings, environment=AIR, trace="none")

    dead = "failures=[{node: 7, at: 12000}]"
    assert air(dead).idf1 < 0.9 and air(dead, STANDBY, "organization.strategy=takeover").idf1 >= 0.94
    top = "organization.kind=hierarchical", "scoring.viewpoint=top"
    plain, reckoned = air(*top), air(*top, "organization.strategy=dead_reckoning")
    assert reckoned.messages <= plain.messages / 3 and reckoned.live_idf1 >= plain.live_idf1 - 0.05
    slow = "timing.local=4"
    assert air(slow, "organization.strategy=contract_net").live_gospa <= 0.8 * air(slow).live_gospa
