"""What it costs to run the default behaviour through a compiled plug-in, bench/passive.cpp."""
from series import TIMES, Figure
from trials import ROOT, Bench


def strategy(bench: Bench) -> list[Figure]:
    library = bench.scratch / "libpassive.so"
    bench.timed("c++", "-std=c++17", "-O2", "-shared", "-fPIC", "-I", ROOT / "include", ROOT / "bench/passive.cpp",
                "-o", library)
    plugged_in = [*bench.city(), f"--set=plugins=[{library}]", "--set=organization.strategy=passive"]
    usual, passive = bench.series({"city": bench.run(bench.city()), "city, passive": bench.run(plugged_in)}).values()
    return [Figure("`city`, CPU time with a compiled strategy that hears of everything, over that without",
                   passive["cpu"] / usual["cpu"], TIMES)]
