"""What every command has in common."""
import re
import subprocess

import pytest
from conftest import BINARY, ROOT


def all_commands(dvmt, *path):
    text = dvmt(*path, "--help").stdout
    yield path, text
    section = re.search(r"^Commands:\n((?: .*\n)*)", text, re.M)
    for name in re.findall(r"^  (\w+)", section[1] if section else "", re.M):
        yield from all_commands(dvmt, *path, name)


def test_every_command_and_option_is_in_the_manual(dvmt):
    manual = (ROOT / "docs" / "commands.md").read_text()
    sections = dict(re.findall(r"^### dvmt (.*?)\n(.*?)(?=^#|\Z)", manual, re.M | re.S))
    commands = {path: text for path, text in all_commands(dvmt) if "\nCommands:\n" not in text}
    assert ("run",) in commands and ("bench", "phold") in commands
    for path, text in commands.items():
        section = sections.get(" ".join(path)) or sections[path[0]]
        if re.search(r"options of\s`dvmt run`", section):
            section += sections["run"]
        for option in set(re.findall(r"^  (?:-\w, |    )(--[\w-]+)", text, re.M)) - {"--help"}:
            assert re.search(rf"{option}\b", section), (path, option)


def test_help_and_version(dvmt):
    assert re.fullmatch(r"dvmt \d+\.\d+\.\d+\n", dvmt("--version").stdout)
    text = dvmt("run", "--help").stdout
    assert text == dvmt("help", "run").stdout == dvmt("run", "e1.yaml", "-h").stdout
    assert "Usage: dvmt run ENV [options]" in text and "(default: full)" in text


@pytest.mark.parametrize("words, message", [
    ([], "no command given"), (["rnu"], "unknown command 'rnu'"), (["run"], "ENV is required"), (["run", ""], "ENV is empty"),
    (["run", "e.yaml", "--sede=2"], "did you mean '--seed'?"), (["run", "e.yaml", "--json=no"], "--json takes no value"),
])
def test_bad_usage(dvmt, words, message):
    done = dvmt(*words, status=2)
    assert message in done.stderr and "Usage:" in done.stderr and done.stdout == ""


def test_lost_output_is_a_failure():
    with open("/dev/full", "w") as full:
        done = subprocess.run([BINARY, "--help"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 3 and "No space left" in done.stderr
