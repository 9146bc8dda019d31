"""Strategies and knowledge sources in .py files, from the command."""
import json
import os
import re
import shutil
import subprocess

import pytest
from conftest import BINARY, BUILD, ROOT
from python_package import EXAMPLES, GOSSIP, needs_bridge, package, plugged_in
from runs import E1, NOISY_GRID, assert_same_run, one, rows

pytestmark = needs_bridge


def digest(done):
    return json.loads(done.stdout)["digest"]


def figures(folder, node):
    return dict(rows(folder, "SELECT name, value FROM strategy_stats WHERE node = ?", node))


def test_gossip_gives_one_trace_everywhere_and_from_the_database_alone(dvmt, tmp_path):
    (tmp_path / "gossip.py").write_text(GOSSIP)
    (tmp_path / "two.yaml").write_text("machines: {a: {}, b: {}}")
    words = E1, "--set", "plugins=[gossip.py]", "--set", "organization.strategy={name: gossip, period: 10}"
    dvmt("run", *words, "-o", "one", "--db", "kept.sqlite")
    dvmt("run", *words, "-n", "3", "-o", "three")
    dvmt("run", *words, "-d", "two.yaml", "-o", "machines")
    (tmp_path / "gossip.py").unlink()
    dvmt("rerun", "kept.sqlite", "-o", "stored")
    dvmt("run", "one/environment.yaml", "-o", "folder")
    for other in "three", "machines", "stored", "folder":
        assert_same_run(tmp_path / other, tmp_path / "one")
    assert one(tmp_path / "one", "SELECT count(*) FROM strategy_stats WHERE name = 'heard' AND value > 0") == 10
    assert digest(dvmt("run", EXAMPLES / "gossip.yaml", "--json")) == one(tmp_path / "one", "SELECT digest FROM runs")


@pytest.mark.parametrize("communication", ["mixed", "requested"])
def test_hooks_that_are_left_or_passed_on_act_as_the_default(dvmt, tmp_path, communication):
    (tmp_path / "grid.yaml").write_text(NOISY_GRID)
    run = "run", "grid.yaml", "--json", "--set", f"organization={{communication: {communication}, direction: external}}"
    hooks = [name for name in vars(package.Strategy) if name.startswith("on_")]
    passed_on = "".join(f"def {hook}(self, *all): super().{hook}(*all)\n" for hook in hooks)
    default, left, passed = (json.loads(dvmt(*run, *options()).stdout) for options in (
        list, lambda: plugged_in(tmp_path, ""), lambda: plugged_in(tmp_path, passed_on)))
    assert left["digest"] == passed["digest"]
    for column in "messages", "hypotheses", "gospa":
        assert left[column] == default[column] > 0


def test_hooks_that_are_not_overridden_do_not_enter_python(dvmt, tmp_path):
    options = plugged_in(tmp_path, """
        def on_start(self, node):
            node.at(30)
            sys.setprofile(lambda frame, event, _: called.add(frame.f_code.co_name))
        def on_timer(self, node, timer):
            node.record("hooks", len([name for name in called if name.startswith("on_")]))
        """, "import sys\ncalled = set()")
    dvmt("run", E1, *options, "-o", "run")
    assert figures(tmp_path / "run", 7) == {"hooks": 2}


def test_python_has_every_power_of_the_header():
    header = re.sub("//.*", "", (ROOT / "include/dvmt/strategy.hpp").read_text())

    def functions(cls):
        return set(re.findall(r"virtual [^(~]*?(\w+)\(", re.search(rf"class {cls} {{.*?^}};", header, re.S | re.M)[0]))

    # Python has `parameters`, len() and super() for these, and its objects are saved without their help.
    assert functions("Node") - set(dir(package.Node)) == {"number", "text", "queue_length", "default_strategy"}
    assert functions("Strategy") - {"serialize"} == {name for name in vars(package.Strategy) if name.startswith("on_")}
    for name, body in re.findall(r"^struct (\w+) {(.*?)^};", header, re.S | re.M):
        if name not in ("Parameter", "StrategyType"):
            fields = re.findall(r"^  [\w:<>]+ (\w+)(?: = .*|{})?;", body, re.M)
            assert sorted(fields) == sorted(getattr(package, name)._fields), name


def test_handles_stay_safe_beyond_the_horizon(dvmt, tmp_path):
    (tmp_path / "grid.yaml").write_text(NOISY_GRID)
    options = plugged_in(tmp_path, """
        track = goal = request = None
        first_frame = 1
        def on_start(self, node):
            assert node.world.horizon == 4
            node.request(dvmt.Goal(dvmt.Region(node.world.area, dvmt.Frames(1, 2))), to=node.peers)
        def on_request(self, node, request):
            self.request = request
        def on_goal(self, node, goal):
            self.goal = self.goal or goal
        def on_hypothesis(self, node, track):
            if track.level == "vt" and track.confirmed:
                self.track = self.track or track
                assert not track.retired and node.points(track)[0].frame >= self.first_frame
                if track.first_frame < self.first_frame:
                    assert len(node.points(track)) < track.length
                    node.record("tail", 1)
        def on_horizon(self, node, first_frame):
            assert first_frame == node.now // node.world.frame_interval - 2 > self.first_frame
            self.first_frame, track, peer = first_frame, self.track, node.peers[0]
            if not track:
                return
            assert node.hypothesis(track.id).retired == (track.last.frame < first_frame)
            if track.last.frame + node.world.longest_gap >= first_frame:
                return
            assert not node.hypothesis(track.id).stands and node.goal(self.goal.id).state == "obsolete"
            assert node.points(track) == node.audience(track) == node.requests_for(track) == []
            assert node.successor(track) is node.beyond(track) is None and not node.shared_with(track, peer)
            assert node.predict(track, first_frame) == (track.last.x, track.last.y, 0, 0, float("inf"))
            assert self.goal.id not in [goal.id for goal in node.goals]
            shed = node.shed
            node.send_hypothesis(track, to=peer)
            node.send_goal(self.goal, to=peer)
            node.reply(track, [self.request])
            assert node.shed == shed + 2
            node.record("retired", 1)
        """)
    dvmt("run", "grid.yaml", *options, "--set", "planner.horizon=4", "-o", "run")
    assert {name for name, in rows(tmp_path / "run", "SELECT name FROM strategy_stats")} == {"tail", "retired"}
    assert one(tmp_path / "run", "SELECT sum(sent) = (SELECT count(*) FROM link_stats) FROM node_stats")


def test_a_prediction_takes_in_a_report_that_is_fused_later(dvmt, tmp_path):
    (tmp_path / "pair.yaml").write_text("""
        world: {area: [0, 0, 200, 100], frames: 3, frame_interval: 100, max_speed: 30, max_acceleration: 5}
        vehicles: [{path: [[50, 50], [70, 50], [90, 50]]}]
        sensors: {list: [{id: 1, area: [0, 0, 200, 100]}, {id: 2, area: [0, 0, 200, 100]}], position_error: 3}
        organization: {kind: custom}
        nodes: [{id: 1, sensors: [1]}, {id: 2, sensors: [2], interests: {send_hypotheses: [{levels: sl, to: 1}]}}]
        network: {delay: 50}
        stop: {when: quiescent}
        """)
    options = plugged_in(tmp_path, """
        def on_hypothesis(self, node, track):
            super().on_hypothesis(node, track)
            if track.level == "vt" and track.length == 3:
                self.track = track
                node.record("before", node.predict(track, 3).variance)
                node.at(290)
        def on_timer(self, node, timer):
            node.record("after", node.predict(self.track, 3).variance)
        """)
    dvmt("run", "pair.yaml", *options, "-o", "run")
    alone, helped = figures(tmp_path / "run", 2), figures(tmp_path / "run", 1)
    assert alone["after"] == alone["before"] and helped["after"] < 0.8 * helped["before"]


def test_every_function_of_a_node_works(dvmt, tmp_path):
    shutil.copy(ROOT / "tests/plugins/every_power.py", tmp_path)
    (tmp_path / "grid.yaml").write_text(NOISY_GRID)
    words = ("grid.yaml", "--set", "plugins=[every_power.py]", "--set", "organization.strategy={name: every_power, "
             "nested: {list: [1, 2.5, x, true]}}", "--set", "roles=[{nodes: all, standby_sensors: neighbours}]")
    dvmt("run", *words, "-o", "run")
    done = {name for (name,) in rows(tmp_path / "run", "SELECT name FROM strategy_stats")}
    assert done == {"started", "message", "queue", "track", "extended", "goal", "request", "replied", "idle"}
    dvmt("check", *words, "-n", "3")


def test_sets_have_one_order_whatever_the_hash_seed(dvmt, tmp_path):
    options = plugged_in(tmp_path, """
        def on_start(self, node):
            node.record("".join(set("abcdefghijklmnop")), 1)
        def on_frame(self, node, frame):
            node.record("order", hash(tuple(one.id for one in set(node.hypotheses("sl")))) % 10**9)
        """)
    runs = [dvmt("run", E1, *options, "--json", env={**os.environ, "PYTHONHASHSEED": seed}) for seed in ("1", "random")]
    assert digest(runs[0]) == digest(runs[1])


def test_a_run_does_not_see_what_an_earlier_one_left_in_the_module(dvmt, tmp_path):
    options = plugged_in(tmp_path, "def on_start(self, node): starts.append(1); node.record('starts', len(starts))",
                         "starts = []")
    (tmp_path / "sweep.yaml").write_text(f"environment: {E1}\nseeds: 8\n")
    dvmt("sweep", "sweep.yaml", *options, "--db", "all.sqlite", "-j", "2")
    assert rows(tmp_path / "all.sqlite", "SELECT max(value) FROM strategy_stats GROUP BY run_id") == [(10,)] * 8


@pytest.mark.parametrize("mistake, cause", [
    ("1 / 0", "ZeroDivisionError"),
    ("raise SystemExit(4)", "SystemExit: 4"),
    ("node.send(1, to=99)", "99"),
    ("node.send({1}, to=node.peers)", "no set"),
    ("node.at(0)", "in the past"),
    ("node.at(20.5)", "expected a whole number, not 20.5"),
    ("node.hypotheses('track')", "expected one of sl st"),
    ("node.points(3)", "expected a dvmt.Hypothesis, not 3"),
    ("self.kept.now", "stale"),
    ("len(self.queue)", "stale"),
    ("Mine.first.send(1, to=[])", "stale"),
    ("ThreadPoolExecutor().submit(node.random).result()", "stale"),
    ("node.parameters['limit'] + 1", "were read as None: limit"),
])
def test_a_mistake_fails_the_run_with_node_tick_and_traceback(dvmt, tmp_path, mistake, cause):
    options = plugged_in(tmp_path, f"""
        def on_start(self, node):
            self.kept, self.queue, Mine.first = node, node.queue, getattr(Mine, "first", node)
            if node.id == 7:
                node.at(5)
        def on_timer(self, node, timer):
            {mistake}
        """, "from concurrent.futures import ThreadPoolExecutor")
    error = dvmt("run", E1, *options, "-n", 1 + len(mistake) % 2, status=3).stderr
    assert re.search(r"strategy mine on node 7 at tick \d+", error) and cause in error
    assert f'File "mine.py", line 11, in on_timer\n    {mistake}' in error


@pytest.mark.parametrize("body, parameters, cause", [
    ("def on_start(self, node): node.parameters['period']", {"perod": 1}, "did you mean 'period'?"),
    ("parameters = ['period']\nother = 'size'", {"size": 1}, "no parameter 'size'"),
    ("parameters = {'period': dvmt.Parameter(5, (1, 9))}", {"period": 10}, "from 1 to 9"),
    ("needs_standby_sensors = True", {}, "needs standby sensors"),
    ("def on_mesage(self, node, sender, content): pass", {}, "did you mean on_message?"),
    ("def broken(:", {}, 'File "mine.py", line 5'),
    ("import no_such_module", {}, "No module named 'no_such_module'"),
    ("name = 'no good'", {}, "must consist of"),
    ("dvmt.run('e1.yaml')", {}, "a plug-in cannot start runs"),
])
def test_a_bad_plugin_or_parameter_is_refused_before_the_run(dvmt, tmp_path, body, parameters, cause):
    assert cause in dvmt("run", E1, *plugged_in(tmp_path, body, **parameters), status=2).stderr
    assert not (tmp_path / "runs").exists()


def test_plugins_import_each_other_and_print_beside_the_results(dvmt, tmp_path):
    (tmp_path / "gossip.py").write_text(GOSSIP)
    (tmp_path / "queue.py").write_text(
        "import queue, numpy\nfrom gossip import Gossip\nclass Loud(Gossip):\n name = 'loud'\n"
        " def on_start(self, node):\n  print('hello', queue.Queue().qsize(), numpy.ones(2).sum())\n"
        "  super().on_start(node)\n")
    done = dvmt("run", EXAMPLES / "gossip.yaml", "--set", "plugins=[queue.py]", "--set", "plugins+=gossip.py",
                "--set", "organization.strategy={name: loud, period: 10}", "--json")
    assert done.stderr.count("hello 0 2.0\n") == 10
    assert json.loads(done.stdout)["messages"] == json.loads(dvmt("run", EXAMPLES / "gossip.yaml", "--json").stdout)[
        "messages"]


def test_a_source_and_a_policy_do_as_their_compiled_twins(dvmt):
    def run(plugin, *more):
        file = ROOT / "examples/plugin/shortcut.yaml"
        return digest(dvmt("run", file, "--set", f"plugins=[{plugin}]", "--json", *more))

    assert run(EXAMPLES / "shortcut.py") == run(EXAMPLES / "shortcut.py", "-n", 3) == run(BUILD / "libshortcut.so")


def test_a_blackboard_that_is_kept_fails_the_run(dvmt, tmp_path):
    (tmp_path / "keeper.py").write_text("""import dvmt
class Keeper(dvmt.KnowledgeSource):
    name, input, output = "keeper", "sl", "vl"
    def precondition(self, stimulus, blackboard):
        self.kept = blackboard
        return 10000
    def action(self, stimulus, blackboard):
        return self.kept.points(stimulus)
""")
    error = dvmt("run", E1, "--set", "plugins=[keeper.py]", status=3).stderr
    assert "knowledge source keeper" in error and "stale" in error and "line 8" in error


def test_the_program_needs_python_only_for_a_python_plugin(tmp_path):
    assert "python" not in subprocess.check_output(["ldd", BINARY], text=True)
    options = {"cwd": tmp_path, "capture_output": True, "text": True, "env": {"DVMT_PYTHON_PACKAGE": str(tmp_path)}}
    assert subprocess.run([BINARY, "run", E1], **options).returncode == 0
    done = subprocess.run([BINARY, "run", EXAMPLES / "gossip.yaml"], **options)
    assert done.returncode == 2 and "gossip.py" in done.stderr and "bridge to Python" in done.stderr


@pytest.mark.parametrize("value, finding", [
    ("len(starts)", "The first difference is at time 0, node 2"),
    ("random.random()", "The first difference is at time 0, node 1"),
    ("1 / (2 - len(starts))", "fails only with its nodes together"),
])
def test_check_finds_what_the_seed_does_not_fix(dvmt, tmp_path, value, finding):
    options = plugged_in(tmp_path, f"def on_start(self, node): starts.append(1); node.record('value', {value})",
                         "import random\nstarts = []")
    (tmp_path / "tmp").mkdir()
    assert finding in dvmt("check", E1, *options, status=1, env={**os.environ, "TMPDIR": str(tmp_path / "tmp")}).stdout
    assert not list((tmp_path / "tmp").iterdir())


def test_check_passes_a_sound_strategy_and_reports_one_that_always_fails(dvmt, tmp_path):
    assert "same on 1 process and on 3" in dvmt("check", EXAMPLES / "gossip.yaml", "-n", 3, "-o", "kept").stdout
    assert [one(tmp_path / "kept" / name, "SELECT processes FROM runs") for name in ("together", "apart")] == [1, 3]
    options = plugged_in(tmp_path, "def on_start(self, node): 1 / 0")
    assert "ZeroDivisionError" in dvmt("check", E1, *options, "-n", 2, status=3).stderr
