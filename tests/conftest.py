"""Fixtures for the tests that drive the real binary. DVMT_BUILD names the build folder."""
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("DVMT_BUILD", ROOT / "build")).resolve()
BINARY = BUILD / "dvmt"
ENVIRONMENTS = ROOT / "environments"
SHARED = Path(os.environ.get("DVMT_SHARED", ROOT.parent / "shared"))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """When tests run in parallel, the system tests take turns, since they share servers and the build folder.
    They go first, so that the others fill the remaining cores meanwhile."""
    if not hasattr(config, "workerinput"):
        return
    items.sort(key=lambda item: not item.get_closest_marker("system"))
    for item in items:
        if item.get_closest_marker("system"):
            item.add_marker(pytest.mark.xdist_group("system"))


@pytest.fixture
def dvmt(tmp_path):
    """Runs dvmt in the test's folder and checks its exit status (None accepts any)."""

    def call(*args, status=0, **options):
        options.setdefault("cwd", tmp_path)
        options.setdefault("timeout", 300)
        done = subprocess.run([BINARY, *map(str, args)], capture_output=True, text=True, **options)
        assert status is None or done.returncode == status, done.stdout + done.stderr
        return done

    return call
