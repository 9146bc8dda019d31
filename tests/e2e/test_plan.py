"""dvmt plan, and the placement behind -n."""
import yaml
from e2e.runs import E1, E2, NOISY_GRID, one, rows

PLACEMENT = "SELECT node, process FROM process_nodes"


def test_n_places_the_nodes_as_plan_does(dvmt, tmp_path):
    assert "10 nodes on 3 processes, by estimated load" in dvmt("plan", E1, "-n", 3, "-o", "three.yaml").stdout
    assert dvmt("plan", E1, "-n", 3).stdout == (tmp_path / "three.yaml").read_text()
    dvmt("run", E1, "-d", "three.yaml", "-o", "planned")
    dvmt("run", E1, "-n", 3, "-o", "automatic")
    assert rows(tmp_path / "planned", PLACEMENT) == rows(tmp_path / "automatic", PLACEMENT)


def test_a_plan_from_a_past_run_follows_the_speeds_of_machines(dvmt, tmp_path):
    (tmp_path / "grid.yaml").write_text(NOISY_GRID)
    (tmp_path / "machines.yaml").write_text("machines: {slow: {}, fast: {speed: 3}}")
    grid = ["grid.yaml", "--set", "sensors.grid={columns: 6, rows: 6, overlap: 50}"]
    dvmt("run", *grid, "--trace", "none", "-o", "past")
    dvmt("plan", *grid, "-d", "machines.yaml", "--from", "past", "-o", "plan.yaml")
    dvmt("run", *grid, "--trace", "none", "-d", "plan.yaml", "-o", "out")
    work = dict(rows(tmp_path / "out", "SELECT machine, executions FROM process_stats"))
    assert 2.5 < work["fast"] / work["slow"] < 3.6


def test_a_plan_keeps_the_machines_as_they_were(dvmt, tmp_path):
    machines = {
        "a": {"launcher": "ssh", "host": "a.example.org", "address": "b.example.org", "options": ["-p", "22"], "dvmt": "/a b/dvmt"},
        "12": {"launcher": "command", "command": ["env", 'A="x": #y'], "ports": [5000, 5010], "speed": 0.5},
    }
    sync = {"protocol": "lockstep", "max_lead": 7, "timeout": 2.5}
    (tmp_path / "machines.yaml").write_text(yaml.safe_dump({"machines": machines, "sync": sync}))
    dvmt("plan", E1, "-d", "machines.yaml", "-n", 4, "-o", "plan.yaml")
    plan = yaml.safe_load((tmp_path / "plan.yaml").read_text())
    assert (plan["machines"], plan["sync"]) == (machines, sync)
    assert sorted(process["machine"] for process in plan["processes"]) == ["12", "12", "a", "a"]
    dvmt("validate", "plan.yaml")


def test_more_processes_than_nodes(dvmt, tmp_path):
    assert "one process for each node" in dvmt("run", E1, "-n", 64, "-o", "out").stderr
    assert one(tmp_path / "out", "SELECT processes FROM runs") == 10


def test_refusals(dvmt, tmp_path):
    (tmp_path / "grid.yaml").write_text(NOISY_GRID)
    dvmt("run", E2, "-o", "other")
    assert "had other nodes" in dvmt("plan", E1, "-n", 2, "--from", "other", status=2).stderr
    assert "-n" in dvmt("plan", E1, status=2).stderr
    dvmt("plan", "grid.yaml", "-n", 2, "-o", "grid.yaml", status=2)
    assert (tmp_path / "grid.yaml").read_text() == NOISY_GRID
