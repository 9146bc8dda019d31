"""What release 1.0.0 wrote, and what was written for it, works with this build. See tests/samples/README.md."""
import csv
import json
import os
import re
import shutil
import subprocess

import pytest
from conftest import BUILD, ROOT
from report_data import data_of, points
from runs import E1, events, one, rows

SAMPLE = ROOT / "tests/samples/release-1.0.0"
EXPECTED = SAMPLE / "expected"
MAPS = json.loads((EXPECTED / "maps.json").read_text())
COMPILE = [os.environ.get("CXX", "c++"), "-std=c++20"]


@pytest.fixture
def run(tmp_path):
    return shutil.copytree(SAMPLE / "run", tmp_path / "run")


@pytest.fixture
def study(tmp_path):
    shutil.copytree(SAMPLE / "study", tmp_path, dirs_exist_ok=True)
    return tmp_path / "study.sqlite"


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def assert_same_map(new, old):
    assert [path for _, path in new["vehicles"]] == old["vehicles"]
    assert new["sensors"] == old["sensors"] and new["nodes"] == old["nodes"]
    assert points(new["signals"]) == points(old["signals"])


def sensed(folder):
    return sorted((e["node"], e["class"], e["belief"], e["points"]) for e in events(folder)
                  if e["event"] == "hypothesis" and e["level"] == "sl")


def test_a_run_folder_reads_as_it_did_and_is_left_as_it_was(dvmt, tmp_path, run):
    assert dvmt("answer", run).stdout == (EXPECTED / "answer.csv").read_text()
    assert dvmt("answer", run, "--format", "geojson").stdout == (EXPECTED / "answer.geojson").read_text()
    assert "no live pictures" in dvmt("answer", run, "--live", status=2).stderr
    assert dvmt("trace", "show", run).stdout == (EXPECTED / "shown.txt").read_text()
    dvmt("trace", "export", run, "-o", "exported.json")
    assert (tmp_path / "exported.json").read_text() == (EXPECTED / "exported.json").read_text()
    dvmt("trace", "merge", *run.glob("processes/*.trace.jsonl"), "-o", "merged.jsonl")
    assert (tmp_path / "merged.jsonl").read_bytes() == (run / "trace.jsonl").read_bytes()
    assert "are equal" in dvmt("trace", "diff", run, "merged.jsonl").stdout
    assert "by recorded load" in dvmt("plan", run / "environment.yaml", "-n", 2, "--from", run).stdout
    assert contents(run) == contents(SAMPLE / "run")


def test_a_report_draws_what_the_old_run_saw(dvmt, tmp_path, run):
    """No file holds the true paths or all the signals, so a report makes them again from the stored settings."""
    assert "release 1.0.0 did not take" in dvmt("report", run, "-o", "page.html").stderr
    data = data_of(tmp_path / "page.html")
    assert_same_map(data["world"], MAPS["run"])
    assert points(data["world"]["signals"]) == {tuple(path[0]) for *_, path in sensed(run)}
    assert [points(path) for _, path in data["answer"]] == [set(rows(run, "SELECT frame, x, y FROM track_points"))]
    assert sum(len(node["hypotheses"]) for node in data["trace"]["nodes"]) == one(run, "SELECT hypotheses FROM runs")


@pytest.mark.parametrize("change", ["vehicles = 4", "environment = replace(environment, 'seed: 1', 'seed: 2')"])
def test_a_report_draws_no_world_that_the_old_run_did_not_see(dvmt, tmp_path, run, change):
    """As when 1.0.0 took the "#" of a table's header for a column, and so read other vehicles from it."""
    rows(run, f"UPDATE runs SET {change}")
    assert "Left out: The true vehicles" in dvmt("report", run, "-o", "page.html").stderr
    data = data_of(tmp_path / "page.html")
    assert data["answer"] and data["world"]["vehicles"] == data["world"]["signals"] == []


@pytest.mark.parametrize("number", ["1", "2", "3"])
def test_a_seed_still_draws_the_same_traffic_and_signals(dvmt, tmp_path, study, number):
    dvmt("report", study, "--run", number, "-o", "page.html")
    assert_same_map(data_of(tmp_path / "page.html")["world"], MAPS[number])


def test_an_old_run_is_made_again_from_the_same_signals(dvmt, tmp_path, run):
    """The nodes have changed since, so the digest differs, and that is said."""
    assert "which dvmt 1.0.0 made" in dvmt("rerun", run, "-o", "again", status=1).stderr
    assert sensed(tmp_path / "again") == sensed(run) != []
    assert one(tmp_path / "again", "SELECT found, idf1 FROM runs") == one(run, "SELECT found, idf1 FROM runs")

    shutil.copytree(run, tmp_path / "replaced")
    dvmt("run", run / "environment.yaml", "-o", "replaced", "--force")
    assert "are equal" in dvmt("trace", "diff", "again", "replaced").stdout
    assert not (tmp_path / "replaced/processes").exists()


def compared(text, columns):
    return [[row[name] for name in columns] for row in csv.DictReader(text.splitlines()) if row["measure"] != "solved"]


def stored(database, columns):
    """What the runs of 1.0.0 have in each table."""
    old = "(SELECT id FROM runs WHERE version = '1.0.0')"
    return {table: rows(database, f"SELECT {names} FROM {table} WHERE {names.split(',')[0]} IN {old} ORDER BY {names}")
            for table, names in columns.items()}


def test_an_old_database_takes_new_runs_and_keeps_the_two_apart(dvmt, tmp_path, study):
    columns = dict(rows(study, "SELECT t.name, group_concat(c.name) FROM sqlite_schema t, pragma_table_info(t.name) c "
                               "WHERE t.type = 'table' AND t.name NOT IN ('inputs', 'sqlite_sequence') GROUP BY 1"))
    before = stored(study, columns)
    assert len(before["runs"]) == 6 and all(before.values())

    assert json.loads(dvmt("sweep", "sweep.yaml", "--db", study, "--shard", "1/3", "--json").stdout)["made"] == 2
    assert stored(study, columns) == before

    expected = (EXPECTED / "compared.csv").read_text()
    names = expected.splitlines()[0].split(",")
    by_kind = "compare", study, "--by", "organization.kind", "-m", "gospa", "-m", "messages", "--format", "csv"
    assert compared(dvmt(*by_kind, "--where", "version=1.0.0").stdout, names) == compared(expected, names)
    assert "several releases" in dvmt(*by_kind).stderr
    by_version = dvmt("compare", study, "--by", "version", "-m", "gospa", "-m", "live_gospa", "--format", "csv").stdout
    assert compared(by_version, ["measure", "n", "pairs"]) == [
        ["gospa", "6", ""], ["gospa", "2", "2"], ["live_gospa", "0", ""], ["live_gospa", "2", "0"]]

    dvmt("report", study, "-o", "page.html")
    assert "several releases" in json.dumps(data_of(tmp_path / "page.html"))


def test_old_databases_merge_into_a_new_one_whole(dvmt, tmp_path, run, study):
    dvmt("merge", study, run, "--db", "all.sqlite")
    totals = "SELECT digest, (SELECT count(*) FROM track_points WHERE run_id = id) FROM runs"
    assert sorted(rows(tmp_path / "all.sqlite", totals)) == sorted(rows(study, totals) + rows(run, totals))
    assert study.read_bytes() == (SAMPLE / "study/study.sqlite").read_bytes()


@pytest.mark.slow
def test_a_plugin_compiled_with_the_old_header_loads(dvmt, tmp_path):
    """It must act just as the same source does with today's header."""
    shutil.copytree(SAMPLE / "plugin", tmp_path / "examples/plugin")
    (tmp_path / "environments").symlink_to(E1.parent)
    (tmp_path / "examples/plugin/build").mkdir()
    for name, headers in ("old", SAMPLE), ("new", ROOT):
        subprocess.run([*COMPILE, "-shared", "-fPIC", f"-I{headers}/include", "shortcut.cpp",
                        "-o", "build/libshortcut.so"], cwd=tmp_path / "examples/plugin", check=True)
        dvmt("run", "examples/plugin/shortcut.yaml", "-n", 2, "-o", name)
    assert events(tmp_path / "old") == events(tmp_path / "new")
    assert one(tmp_path / "old", "SELECT outcome FROM runs") == "solved"
    assert one(tmp_path / "old", "SELECT invocations FROM ks_totals WHERE ks = 'shortcut:sl:vl'") > 0


@pytest.mark.slow
@pytest.mark.parametrize("headers", [SAMPLE, ROOT], ids=["old header", "new header"])
def test_the_old_program_links_the_new_library(dvmt, tmp_path, headers):
    """The stack's guard stops a program into which the library writes a larger result than its header knew."""
    libraries = re.search(r'LINK_LIBRARIES "dvmt::plugin;(.*)"', (BUILD / "dvmtConfig.cmake").read_text())[1]
    subprocess.run([*COMPILE, "-fstack-protector-all", f"-I{headers}/include", SAMPLE / "program/study.cpp",
                    BUILD / "libdvmt.a", *(f"-l{name}" for name in libraries.split(";")), "-o", tmp_path / "study"],
                   check=True)
    row = json.loads(dvmt("run", E1, "--set", "network.delay=4", "--json").stdout)
    assert subprocess.check_output([tmp_path / "study", E1], text=True).split() == ["solved", row["digest"]]
