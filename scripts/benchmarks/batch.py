"""Batches: a trade-off front, the gain from more cores, the overhead, and growth with the number of cases."""

import csv
import json
import tempfile
from itertools import combinations
from pathlib import Path

from benchmarks.measuring import CASES, COMMAND, Options, Usage, measured

FRONT = CASES / "thickness-sweep.yaml"
SHORT_COUNTS = (20, 200)
SHORT = ("--set=optimizer.iterations=10", "--set=solver.name=neuralfoil", "--no-report")

Rows = list[dict[str, str]]  # of summary.csv


def report(options: Options) -> None:
    jobs = options.jobs
    if options.wants("front"):
        (one, _), (many, rows) = _batch(FRONT, 1), _batch(FRONT, jobs)
        print(f"\n- {len(rows)} thicknesses of cruise take {many.wall:.1f} s (target: 20 s on two cores)")
        print(f"  - CPU time: {many.cpu:.0f} s")
        print(f"  - throughput: {one.wall / many.wall:.2f} times that of 1 core (target: 0.9 a core)")
        _print_overhead(many, rows, jobs)
        _print_worst_miss(rows)
        print(f"  - with --no-report: {_batch(FRONT, jobs, '--no-report')[0].wall:.1f} s", flush=True)
    if options.wants("short"):
        (few, _), (lots, rows) = (_seeds(count, jobs) for count in SHORT_COUNTS)
        print(f"\n- {SHORT_COUNTS[0]} short cases take {few.wall:.0f} s and {few.megabytes:.0f} MB")
        time, memory = lots.wall / few.wall, lots.megabytes / few.megabytes
        print(f"  - {SHORT_COUNTS[1]} take {time:.1f} times as long, in {memory:.2f} times the memory")
        _print_overhead(lots, rows, jobs)


def _print_overhead(usage: Usage, rows: Rows, jobs: int) -> None:
    """Start-up, the summary, and cores that idle while the last case ends all count."""
    own = sum(float(row["seconds"]) for row in rows)
    share = usage.wall * jobs / own - 1
    print(f"  - overhead: {usage.wall - own / jobs:.1f} s, or {share:.1%} of the cases' time (target: 5%)")


def _print_worst_miss(rows: Rows) -> None:
    """Of every pair of cases, how much more drag the one with the looser limit has."""
    drags = sorted((float(row["constraints.thickness.min"]), float(row["cd_1"])) for row in rows)
    share, loose, tight = max((a[1] / b[1] - 1, a[0], b[0]) for a, b in combinations(drags, 2))
    print(f"  - a looser limit at worst: {share:+.2%} in Cd, at {loose:g} against {tight:g} (target: +1%)")


def _seeds(count: int, jobs: int) -> tuple[Usage, Rows]:
    with tempfile.TemporaryDirectory() as folder:
        study, sweep = Path(folder, "study.yaml"), {"optimizer.seed": [*range(count)]}
        study.write_text(json.dumps({"base": str(CASES / "cruise.yaml"), "sweep": sweep}))
        return _batch(study, jobs, *SHORT)


def _batch(study: Path, jobs: int, *options: str) -> tuple[Usage, Rows]:
    with tempfile.TemporaryDirectory() as out:
        usage = measured(*COMMAND, "batch", study, "--quiet", "--out", out, "--jobs", jobs, *options)
        with Path(out, "summary.csv").open(encoding="utf-8-sig") as file:
            return usage, list(csv.DictReader(file))
