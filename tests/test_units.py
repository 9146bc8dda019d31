"""Runs the Catch2 programs, so that one command reports on every test."""
import subprocess

import pytest
from conftest import BUILD, ROOT

ROOMS = sorted({source.parent.name for source in ROOT.glob("tests/*/*.cpp")} - {"fuzz", "plugins"})


@pytest.mark.parametrize("room", ROOMS)
def test_units(room, tmp_path):
    done = subprocess.run([BUILD / f"test_{room}"], capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
