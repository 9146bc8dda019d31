"""The rules of docs/architecture.md that a compiler does not check."""
import re
from collections import defaultdict

from conftest import ROOT

ROOMS = """base traces scheduler distributor scenario tracking blackboard knowledge_sources planner world evaluation
node experiments cli""".split()
SOLVER = "tracking", "blackboard", "knowledge_sources", "planner"


def sources(*rooms):
    return sorted(path for room in rooms for path in (ROOT / room).rglob("*.?pp"))


def includes(path):
    return re.findall(r'^#include ["<]((?:%s|dvmt|\.\.)/.+)[">]' % "|".join(ROOMS), path.read_text(), re.M)


def test_folders_include_only_those_below():
    for height, room in enumerate(ROOMS):
        for path in sources(room):
            assert not [name for name in includes(path) if name.split("/")[0] in ROOMS[height + 1 :]], path


def test_nothing_that_the_solver_sees_leads_to_the_truth():
    """Of scenario/ it may see the checked settings alone: the rest holds the true paths, or loads the files that do."""
    seen = set()
    waiting = sources(*SOLVER)
    while waiting:
        for name in set(includes(waiting.pop())) - seen:
            seen.add(name)
            waiting += [ROOT / name] if (ROOT / name).exists() else []
    assert "blackboard/data_blackboard.hpp" in seen
    outside = {name for name in seen if name.split("/")[0] not in ("base", "traces", "dvmt", *SOLVER)}
    settings = "environment", "organization", "pace", "projection", "sensor", "sensor_index"
    assert outside == {f"scenario/{name}.hpp" for name in settings}


def test_the_solver_names_nothing_that_leads_to_the_truth():
    """A declaration of its own, or a file read by name, would need no header."""
    ways = r"\b(Scene|scene|has_truth|make_world|make_truth|traffic_vehicle|load_scenario|ifstream|fopen)\b"
    for path in sources(*SOLVER):
        assert not re.findall(ways, re.sub("//.*", "", path.read_text())), path


def test_cache_tuning_stays_out_of_the_model():
    model = sources(*SOLVER, "world", "evaluation", "node")
    assert [path.name for path in model if "prefetch" in path.read_text()] == ["node.hpp", "prefetch.cpp"]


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


def test_built_in_strategies_use_the_installed_header_alone():
    names = {name for path in sources("planner/strategies") for name in includes(path)}
    assert {name for name in names if not name.startswith("planner/strategies/")} == {"dvmt/strategy.hpp"}
