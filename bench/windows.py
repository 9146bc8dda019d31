"""What wider arrival windows buy in speed between two machines, and cost in the scores."""
from trials import Bench, Sample, Trial, markdown, query

WINDOWS = (1, 10, 40, 160)


def study(bench: Bench) -> str:
    (bench.scratch / "machines.yaml").write_text("machines: {a: {}, b: {}}\n")

    def trial(window: int) -> Trial:
        def run() -> Sample:
            sample = bench.run([*bench.city(), f"--set=network.window={window}"], "-d", "machines.yaml", keep="run")()
            [row] = query(bench.scratch / "run/results.sqlite", """
                SELECT live_idf1, live_gospa, total(remote_bundles + remote_updates) AS remote
                FROM runs, process_stats""")
            sample.measures.update(row)
            return sample

        return run

    rows = []
    for window, got in zip(WINDOWS, bench.series({f"window {w}": trial(w) for w in WINDOWS}).values()):
        scores = (got[key].texts()[0] for key in ("remote", "idf1", "live_idf1", "live_gospa"))
        rows.append([str(window), *got["seconds"].texts(), *scores])
    columns = ["Window", "Seconds", "Range", "Packets between the machines", "IDF1", "Live IDF1", "Live GOSPA"]
    return markdown(columns, rows)
