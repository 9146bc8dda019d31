"""Runs the commands of the README and of the manual's walks, in order, as a reader would type them."""
import os
import re
import shlex
import subprocess
import sys

import pytest
from conftest import BINARY, BUILD, ROOT

# These set the project up or test it, and have tests of their own.
SET_ASIDE = re.compile(r"^(\./check|git clone|cd |sudo |apt(-get)? |dpkg |cmake --install|cpack)")


def blocks_of(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.slow
@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md", "docs/experiments.md", "docs/traces.md", "docs/thesis.md",
                                  "docs/organizations.md", "docs/planning.md", "docs/plugins.md", "docs/python.md",
                                  "docs/checkpoints.md", "docs/strategies.md", "docs/tutorial-strategy.md"])
def test_every_command_works(page, tmp_path):
    (tmp_path / "dvmt").symlink_to(BINARY)
    (tmp_path / "build").symlink_to(BUILD)
    for folder in ["environments", "examples", "docs", "include"]:
        (tmp_path / folder).symlink_to(ROOT / folder)
    script = [line for block in blocks_of(page, "sh") for line in block.splitlines() if not SET_ASIDE.match(line)]
    assert any("dvmt " in line for line in script)
    for program in blocks_of(page, "python"):
        if named := re.match(r"# (\w+\.py)\n", program):
            (tmp_path / named[1]).write_text(program)
        else:
            script.append(shlex.join(["env", f"PYTHONPATH={BUILD / 'python'}", sys.executable, "-c", program]))
    done = subprocess.run(["bash", "-euxo", "pipefail", "-c", "\n".join(script)], cwd=tmp_path, text=True, timeout=900,
                          capture_output=True, env={**os.environ, "PATH": f"{tmp_path}:{os.environ['PATH']}"})
    assert done.returncode == 0, done.stderr[-3000:]


def headings_of(page):
    """As a link names them."""
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_leads_somewhere_and_the_readme_leads_to_every_page():
    pages = sorted((ROOT / "docs").glob("*.md"))
    broken = []
    for page in [ROOT / "README.md", *pages]:
        for name, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / name if name else page
            if not target.exists() or (heading and heading not in headings_of(target)):
                broken.append(f"{page.name}: {name}#{heading}")
    assert broken == []
    assert [page.name for page in pages if f"(docs/{page.name})" not in (ROOT / "README.md").read_text()] == []
