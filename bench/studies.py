"""Sweeps the shipped studies, and gives the differences that docs/studies.md states."""
import json
from dataclasses import dataclass

from trials import ENVIRONMENTS, Bench, BenchError, markdown

KIND = "organization.kind"
DELAY = "network.delay"
LOSS = "network.loss"
VIEW = "scoring.viewpoint"
TALK = "organization.communication"
DIRECTION = "organization.direction"
GHOSTS = "reflections.rate"
STRATEGY = "organization.strategy.name"
THRESHOLD = "organization.strategy.threshold"

ONE_FAILS = "[{node: [11], at: 2000}]"
FOUR_FAIL = "[{node: [6, 7, 10, 11], at: 2000}]"
ROOT_FAILS = "[{node: [17], at: 2000}]"

DIGITS = {"live_gospa": 1, "live_idf1": 3, "live_missed": 2, "switches": 1, "points_sent": 0, "messages": 0}


@dataclass
class Finding:
    """The measure where `key` has `value`, less that where it has `baseline`."""

    text: str
    measure: str
    key: str
    value: str
    baseline: str
    where: dict[str, str]
    # Whether the manual says that the difference is above 0 (1) or below (-1), or claims none (0).
    sign: int


def hierarchy(text: str, measure: str, where: dict[str, str], sign: int) -> Finding:
    return Finding(f"Hierarchy minus peers, {text}", measure, KIND, "hierarchical", "lateral", where, sign)


def external(text: str, kind: str, rate: str, sign: int) -> Finding:
    where = {KIND: kind, GHOSTS: rate}
    return Finding(f"External minus local, {text}", "live_missed", DIRECTION, "external", "local", where, sign)


def delayed(text: str, kind: str, view: str, sign: int) -> Finding:
    return Finding(f"Delay 400 minus delay 1, {text}", "live_gospa", DELAY, "400", "1", {KIND: kind, VIEW: view}, sign)


def asking(loss: str, measure: str, sign: int) -> Finding:
    return Finding(f"Asking minus offering, loss {loss}", measure, TALK, "requested", "voluntary", {LOSS: loss}, sign)


def failing(text: str, measure: str, failure: str, kind: str, sign: int) -> Finding:
    return Finding(text, measure, "failures", failure, "[]", {KIND: kind}, sign)


def standing_in(text: str, measure: str, failure: str, sign: int) -> Finding:
    return Finding(f"Takeover minus none, {text}", measure, STRATEGY, "takeover", "interest_areas",
                   {"failures": failure}, sign)


def reckoning(threshold: str, measure: str, sign: int) -> Finding:
    return Finding(f"Threshold {threshold} minus 0", measure, THRESHOLD, threshold, "0", {}, sign)


def contracting(speed: str, measure: str, sign: int) -> Finding:
    return Finding(f"Contracts minus none, speed {speed}", measure, STRATEGY, "contract_net", "interest_areas",
                   {"roles": f"[{{nodes: [6, 7, 10, 11], speed: {speed}}}]"}, sign)


FINDINGS = {
    "organization_delay": [
        hierarchy("delay 1", "live_idf1", {DELAY: "1", VIEW: "network"}, -1),
        hierarchy("delay 400", "live_idf1", {DELAY: "400", VIEW: "network"}, -1),
        hierarchy("delay 400", "points_sent", {DELAY: "400", VIEW: "network"}, -1),
        delayed("peers", "lateral", "network", 0),
        delayed("hierarchy", "hierarchical", "network", 0),
        delayed("hierarchy seen from the top", "hierarchical", "top", 1),
        delayed("central", "central", "top", 1),
    ],
    "communication_loss": [
        Finding("Loss 0.3 minus none, offering", "live_idf1", LOSS, "0.3", "0", {TALK: "voluntary"}, 0),
        Finding("Loss 0.9 minus none, offering", "live_idf1", LOSS, "0.9", "0", {TALK: "voluntary"}, -1),
        asking("0", "points_sent", 1),
        asking("0", "live_idf1", -1),
        asking("0.6", "live_idf1", -1),
    ],
    "node_failure": [
        failing("One node fails, peers", "live_missed", ONE_FAILS, "lateral", 1),
        failing("One node fails, hierarchy", "live_missed", ONE_FAILS, "hierarchical", 1),
        failing("One node fails, central", "live_missed", ONE_FAILS, "central", 1),
        failing("Four nodes fail, peers", "live_missed", FOUR_FAIL, "lateral", 1),
    ],
    "root_failure": [
        failing("The root fails, hierarchy", "live_missed", ROOT_FAILS, "hierarchical", 0),
        failing("The root fails, hierarchy", "switches", ROOT_FAILS, "hierarchical", 1),
        failing("The root fails, central", "live_missed", ROOT_FAILS, "central", 1),
    ],
    "direction": [
        Finding("Many ghosts minus none, peers", "live_missed", GHOSTS, "0.3", "0",
                {KIND: "lateral", DIRECTION: "local"}, 1),
        external("peers, no ghosts", "lateral", "0", -1),
        external("peers, many ghosts", "lateral", "0.3", 0),
        external("hierarchy, many ghosts", "hierarchical", "0.3", 0),
        hierarchy("many ghosts", "live_missed", {DIRECTION: "local", GHOSTS: "0.3"}, -1),
        hierarchy("many ghosts", "live_idf1", {DIRECTION: "local", GHOSTS: "0.3"}, -1),
    ],
    "takeover": [
        standing_in("no failure", "points_sent", "[]", 1),
        standing_in("one node fails", "live_missed", ONE_FAILS, -1),
        standing_in("one node fails", "live_idf1", ONE_FAILS, 1),
        standing_in("four nodes fail", "live_missed", FOUR_FAIL, -1),
    ],
    "dead_reckoning": [
        reckoning("20", "messages", -1),
        reckoning("20", "live_gospa", 1),
        reckoning("80", "messages", -1),
        reckoning("80", "live_gospa", 1),
    ],
    "contract_net": [
        contracting("1", "live_gospa", 0),
        contracting("0.25", "live_gospa", -1),
        contracting("0.25", "points_sent", 1),
        contracting("0.125", "live_gospa", -1),
    ],
}


def cells_of(bench: Bench, database: str, finding: Finding) -> list[str]:
    wheres = [f"--where={key}={value}" for key, value in finding.where.items()]
    output = bench.timed(bench.dvmt, "compare", database, "--by", finding.key, "--baseline", finding.baseline,
                         "-m", finding.measure, "--format", "json", *wheres).output
    rows = {str(row[finding.key]): row for row in json.loads(output) if row["measure"] == finding.measure}
    row = rows[finding.value]
    low, high = row["difference_low"], row["difference_high"]
    digits = DIGITS[finding.measure]
    cells = [finding.text, f"`{finding.measure}`", f"{rows[finding.baseline]['mean']:,.{digits}f}",
             f"{row['difference']:+,.{digits}f}", f"{low:+,.{digits}f} to {high:+,.{digits}f}"]
    if finding.sign != 0 and min(finding.sign * low, finding.sign * high) <= 0:
        raise BenchError(f"{database} no longer shows what the manual says: {', '.join(cells)}")
    return cells


def study(bench: Bench) -> str:
    tables = []
    for name, findings in FINDINGS.items():
        bench.timed(bench.dvmt, "sweep", ENVIRONMENTS / "studies" / f"{name}.yaml", "--db", f"{name}.sqlite")
        rows = [cells_of(bench, f"{name}.sqlite", finding) for finding in findings]
        tables.append(markdown([f"`{name}.yaml`", "Measure", "Baseline", "Difference", "95% interval"], rows))
    return "\n".join(tables)
