"""A finished run with its trace, for the tests of what nodes do."""
import itertools
import json
from functools import cached_property

import pytest
from runs import E1, events, one, rows

# The truck's weak points in e1.
WEAK = [[frame, 2 * frame + 4, 2 * frame] for frame in (4, 5, 9, 10, 14, 15)]


class Run:
    def __init__(self, folder, row):
        self.folder = folder
        self.__dict__.update(row)

    @cached_property
    def events(self):
        return events(self.folder)

    def of(self, event, **fields):
        return [e for e in self.events if e["event"] == event and all(e.get(k) == v for k, v in fields.items())]

    def sources(self, **fields):
        return {e["ks"] for e in self.of("invoke", **fields)}

    def sent_hypotheses(self, **fields):
        made = {e["id"]: e for e in self.of("hypothesis")}
        return [made[e["hypothesis"]] for e in self.of("send", kind="hypothesis", **fields)]

    def links(self):
        return {(e["node"], e["to"]) for e in self.of("send")}

    def one(self, sql, *values):
        return one(self.folder, sql, *values)

    def rows(self, sql, *values):
        return rows(self.folder, sql, *values)


def when_weak_data_is_worked_on(run):
    """The mean tick at which the truck's weak points first became vehicle locations."""
    return sum(run.of("hypothesis", level="vl", points=[point])[0]["time"] for point in WEAK) / len(WEAK)


@pytest.fixture
def study(dvmt, tmp_path):
    """Runs an environment, e1 unless one is given, with "KEY=VALUE" settings."""
    numbers = itertools.count(1)

    def run(*settings, environment=E1, trace="full"):
        folder = tmp_path / f"run{next(numbers)}"
        options = [word for setting in settings for word in ("--set", setting)]
        return Run(folder, json.loads(dvmt("run", environment, "-o", folder, "--json", "--trace", trace, *options).stdout))

    return run
