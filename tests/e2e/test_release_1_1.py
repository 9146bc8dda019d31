"""What release 1.1.0 wrote, and what was written for it, works with this build. See tests/samples/README.md."""
import json
import os
import shutil
import subprocess

import pytest
import yaml
from conftest import ROOT
from python_package import needs_bridge
from report_data import data_of
from runs import E1, events, one, rows

SAMPLE = ROOT / "tests/samples/release-1.1.0"
EXPECTED = SAMPLE / "expected"
GOSSIP = "--set", "organization.strategy={name: gossip, period: 10}"


@pytest.fixture
def run(tmp_path):
    return shutil.copytree(SAMPLE / "run", tmp_path / "run")


def holds(new, old):
    """Later releases may add keys."""
    return all(holds(new[key], old[key]) for key in old) if isinstance(old, dict) else new == old


def test_the_new_keys_keep_their_meaning(dvmt):
    resolved = dvmt("validate", SAMPLE / "environment.yaml", "--resolved")
    assert holds(yaml.safe_load(resolved.stdout), yaml.safe_load((EXPECTED / "resolved.yaml").read_text()))


def test_the_trace_has_each_new_event_and_reads_plain_or_compressed(dvmt, run):
    kinds = {(e["event"], e.get("kind") or e.get("reason")) for e in events(EXPECTED)}
    assert kinds >= {("update", None), ("plan", None), ("figure", None), ("sensor", None), ("drop", "shed"),
                     ("send", "strategy"), ("receive", "strategy"), ("send", "plan"), ("receive", "plan")}
    for trace in run / "trace.jsonl.zst", EXPECTED / "trace.jsonl":
        shown = dvmt("trace", "show", trace)
        assert (shown.stdout, shown.stderr) == ((EXPECTED / "shown.txt").read_text(), "")
    assert "are equal" in dvmt("trace", "diff", run, EXPECTED / "trace.jsonl").stdout


def test_the_run_folder_gives_its_answer_pictures_and_map(dvmt, tmp_path, run):
    assert dvmt("answer", run).stdout == (EXPECTED / "answer.csv").read_text()
    assert dvmt("answer", run, "--live").stdout == (EXPECTED / "pictures.csv").read_text()
    dvmt("report", run, "-o", "page.html")
    data = data_of(tmp_path / "page.html")
    assert holds(data["world"], json.loads((EXPECTED / "map.json").read_text()))
    assert data["pictures"]["tracks"] and data["figures"]["rows"] and data["frame_scores"]["rows"]


def test_the_version_2_database_has_only_what_a_new_one_has_and_takes_new_runs(dvmt, tmp_path, run):
    assert one(run, "PRAGMA user_version") == 2
    shape = "SELECT t.name, c.name FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type != 'index'"
    old_shape, old_score = set(rows(run, shape)), one(run, "SELECT live_gospa FROM runs")
    dvmt("run", run / "environment.yaml", "--seed", 9, "--db", run / "results.sqlite", "-o", "new")
    assert old_shape <= set(rows(tmp_path / "new", shape))
    compared = json.loads(dvmt("compare", run, "--by", "name", "-m", "live_gospa", "--format", "json").stdout)
    mean = (old_score + one(tmp_path / "new", "SELECT live_gospa FROM runs")) / 2
    assert [(row["n"], row["mean"]) for row in compared if row["measure"] == "live_gospa"] == [(2, pytest.approx(mean))]


def assert_gossips(folder):
    assert one(folder, "SELECT outcome FROM runs") == "solved"
    assert one(folder, "SELECT sum(value) FROM strategy_stats WHERE name = 'heard'") == one(
        folder, "SELECT invocations FROM ks_totals WHERE ks = 'strategy-receive'") > 0


@pytest.mark.slow
def test_a_strategy_compiled_with_that_releases_headers_loads(dvmt, tmp_path):
    subprocess.run([os.environ.get("CXX", "c++"), "-std=c++17", "-shared", "-fPIC", f"-I{SAMPLE}/include",
                    SAMPLE / "plugin/gossip.cpp", "-o", tmp_path / "libgossip.so"], check=True)
    dvmt("run", E1, "--set", "plugins=[libgossip.so]", *GOSSIP, "-n", 2, "-o", "run")
    assert_gossips(tmp_path / "run")


@needs_bridge
def test_its_python_plugins_load(dvmt, tmp_path):
    dvmt("run", E1, "--set", f"plugins=[{SAMPLE}/plugin/gossip.py, {SAMPLE}/plugin/shortcut.py]", *GOSSIP, "-o", "run")
    assert_gossips(tmp_path / "run")
    assert one(tmp_path / "run", "SELECT invocations FROM ks_totals WHERE ks = 'shortcut:sl:vl'") > 0
