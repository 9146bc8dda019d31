"""Plug-ins, built against the public header alone."""
import pytest
from conftest import BUILD, ROOT
from runs import E1, assert_same_run
from studied import study  # noqa: F401

EXAMPLE = ROOT / "examples/plugin"
SHORTCUT = f"plugins=[{BUILD / 'libshortcut.so'}]"
PROBE = f"plugins=[{BUILD / 'libprobe.so'}]"


def only(*sources):
    return f"roles=[{{nodes: all, knowledge_sources: {list(sources)}}}]"


def test_the_example_solves_e1_by_its_own_source_and_policy(study):
    run = study(SHORTCUT, environment=EXAMPLE / "shortcut.yaml")
    assert run.outcome == "solved" and "shortcut:sl:vl" in run.sources() and not run.of("hypothesis", level="gl")
    made = {e["id"]: e for e in run.of("hypothesis")}
    for e in run.of("instantiate", ks="shortcut:sl:vl"):
        assert (10000 - e["rating"] + 99) // 100 == made[e["hypotheses"][0]]["span"][0]
    assert len((EXAMPLE / "shortcut.cpp").read_text().splitlines()) < 100


def test_a_plugin_travels_to_other_machines_and_into_the_runs_folder(dvmt, tmp_path):
    (tmp_path / "two.yaml").write_text("machines: {a: {}, b: {}}")
    dvmt("run", EXAMPLE / "shortcut.yaml", "--set", SHORTCUT, "-o", "one")
    dvmt("run", "one/environment.yaml", "-d", "two.yaml", "-o", "two")
    assert_same_run(tmp_path / "two", tmp_path / "one")


def test_a_plugin_reads_and_makes_tracks(study):
    run = study(PROBE, only("s:?l:*", "f*", "e*", "copy"), "organization.kind=none")
    made = {e["id"]: e for e in run.of("hypothesis")}
    copies = run.of("hypothesis", level="pt", **{"class": 77})
    assert copies and any(e["points"] == made[e["supports"][0]]["points"] and e["belief"] == 1234 for e in copies)


@pytest.mark.parametrize(
    "source,cause",
    [("throws", "no luck"), ("no-points", "one point"), ("no-such-frame", "rising frames"), ("no-such-support", "999999")],
)
def test_a_faulty_source_fails_the_run_by_name(dvmt, source, cause):
    error = dvmt("run", E1, "--set", PROBE, "--set", only(source), status=3).stderr
    assert f"knowledge source {source}" in error and cause in error


def test_what_is_no_plugin_is_refused(dvmt, tmp_path):
    (tmp_path / "text.so").write_text("not a library\n" * 20)
    assert "text.so" in dvmt("run", E1, "--set", "plugins=[text.so]", status=2).stderr
    assert "oldest-first" in dvmt("run", E1, "--set", SHORTCUT, "--set", "planner.rating_policy=newest", status=2).stderr
    assert not (tmp_path / "runs").exists()
