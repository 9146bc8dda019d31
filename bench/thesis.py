"""Runs the experiments of the thesis's tables 1 and 2 again, with knowledge sources that sleep."""
from trials import ENVIRONMENTS, Bench, changed, markdown

SLEEP_MS = 4

# Durfee's concurrency, and speed-up over one process with enough memory.
PUBLISHED = {
    "1.3": (0.46, 1.73), "1.4": (0.31, 1.56), "1.5": (0.83, 1.17), "1.6": (0.69, 1.16), "1.7": (0.64, 1.96),
    "1.8": (0.67, 2.01), "1.9": (0.75, 2.11), "1.10": (0.52, 1.80), "1.11": (0.67, 2.72),
    "2.3": (0.98, 1.71), "2.4": (0.97, 1.92), "2.5": (0.99, 1.39), "2.6": (0.65, 1.08), "2.7": (0.84, 1.17),
    "2.8": (0.43, 1.13), "2.9": (0.99, 1.88), "2.10": (0.99, 1.70), "2.11": (0.66, 1.77), "2.12": (0.40, 1.51),
}  # fmt: skip
# These differ from an earlier one only in the machines' memory.
SAME_AS = {"1.7": "1.5", "1.8": "1.6", "1.11": "1.3"}


def study(bench: Bench) -> str:
    got = bench.medians(
        {
            name: bench.run(
                changed(ENVIRONMENTS / f"e{name[0]}.yaml", f"timing.sleep_ms={SLEEP_MS}"),
                "-d",
                ENVIRONMENTS / "distributions" / f"{name}.yaml",
            )
            for name in ("1.2", "2.2", *PUBLISHED)
            if name not in SAME_AS
        }
    )
    rows = []
    for name, (concurrency, speed_up) in PUBLISHED.items():
        ours = got[SAME_AS.get(name, name)]
        our_speed_up = got[f"{name[0]}.2"]["seconds"] / ours["seconds"]
        figures = [f"{our_speed_up:.1f}", f"{speed_up:.2f}", f"{ours['concurrency']:.1f}", f"{concurrency:.2f}"]
        rows.append([name, *figures, f"{ours['trimmed']:.0f}"])
    return markdown(["Experiment", "Speed-up", "In the thesis", "Concurrency", "In the thesis", "Executions trimmed"], rows)
