"""The rules of docs/architecture.md that a compiler does not check."""
import re
from collections import defaultdict

from conftest import ROOT

ROOMS = "base traces scheduler distributor scenario blackboard knowledge_sources planner node experiments cli".split()


def sources(*rooms):
    return sorted(path for room in rooms for path in (ROOT / room).rglob("*.?pp"))


def includes(path):
    return re.findall(r'^#include "(.+)"', path.read_text(), re.M)


def test_folders_include_only_those_below():
    for height, room in enumerate(ROOMS):
        for path in sources(room):
            assert not [name for name in includes(path) if name.split("/")[0] in ROOMS[height + 1 :]], path


def test_no_header_that_the_planner_or_a_knowledge_source_sees_leads_to_the_truth():
    seen = set()
    waiting = sources("planner", "knowledge_sources")
    while waiting:
        for name in set(includes(waiting.pop())) - seen:
            seen.add(name)
            waiting += [ROOT / name] if (ROOT / name).exists() else []
    assert "blackboard/data_blackboard.hpp" in seen
    assert not seen & {"scenario/world.hpp", "blackboard/consistency.hpp"}


def test_no_two_headers_define_one_type():
    """The linker would silently take one's destructor for the other's."""
    places = defaultdict(list)
    for path in sources(*ROOMS):
        text = path.read_text()
        if path.suffix == ".hpp" and "namespace dvmt {" in text:
            for name in re.findall(r"^(?:struct|class|enum class) (\w+)\b[^;\n]*\{", text, re.M):
                places[name].append(str(path.relative_to(ROOT)))
    assert len(places) > 50
    assert {name: paths for name, paths in places.items() if len(paths) > 1} == {}
