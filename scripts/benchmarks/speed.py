"""The everyday commands beside AeroSandbox's optimizer and beside version 0.4.0, timed in turns."""

import io
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from benchmarks.design import aerosandbox_command
from benchmarks.measuring import (
    CASES,
    COMMAND,
    PROBLEMS,
    REPOSITORY,
    Options,
    Usage,
    measured,
    print_header,
    print_row,
    started,
    verdict,
)

PREVIOUS_VERSION, PREVIOUS_COMMIT = "0.4.0", "7776f4c"
RUNS = 5
MOST_MEGABYTES = 300
_SAMPLING = 0.02  # seconds between two readings of the memory


class TimedCommand(NamedTuple):
    """One row of the table."""

    title: str
    runs: list[tuple[object, ...]]  # the arguments of each command, whose times are added
    aerosandbox: tuple[object, ...] | None  # the command beside it; None for the same in the previous version
    target: float | None  # the greatest ratio of the wall times


def report(options: Options) -> None:
    runs = len(options.seeds(RUNS))
    print(f"\nMedians of {runs} runs in turns, after one of each that is not timed. The memory is the peak")
    print(f"resident size of the largest process, and of all of them together (target: {MOST_MEGABYTES} MB).")
    print_header(
        *("Command", "Beside", "Wall time, s", "Theirs", "Ratio", "Target", "Met"),
        *("CPU time, s", "Theirs", "Largest, MB", "Together, MB"),
    )
    with tempfile.TemporaryDirectory() as folder:
        rows = [row for row in _commands(options) if options.wants(row.title)]
        source = options.previous or REPOSITORY
        if not options.previous and not all(row.aerosandbox for row in rows):
            source = previous_source(Path(folder))
        for row in rows:
            commands = [(*COMMAND, *arguments, "--quiet", "--out", "out") for arguments in row.runs]
            others = [row.aerosandbox] if row.aerosandbox else commands
            together = max(map(peak_megabytes, commands))
            timed(others[:1], source)
            pairs = [(timed(commands, REPOSITORY), timed(others, source)) for _ in range(runs)]
            ratio = statistics.median(ours.wall / theirs.wall for ours, theirs in pairs)
            ours, theirs = (
                Usage(*map(statistics.median, zip(*side, strict=True))) for side in zip(*pairs, strict=True)
            )
            print_row(
                f"`{row.title}`",
                "AeroSandbox" if row.aerosandbox else PREVIOUS_VERSION,
                *(f"{each:.2f}" for each in (ours.wall, theirs.wall, ratio)),
                row.target or "",
                verdict(ratio <= row.target) if row.target else "",
                *(f"{each:.1f}" for each in (ours.cpu, theirs.cpu)),
                *(f"{each:.0f}" for each in (max(pair[0].megabytes for pair in pairs), together)),
            )


def _commands(options: Options) -> Iterator[TimedCommand]:
    for name in ("cruise", "glider"):
        path = PROBLEMS / f"{name}.yaml"
        other = aerosandbox_command(options, path, Path("found.dat"))
        yield TimedCommand(f"run {name} --no-report", [("run", path, "--no-report")], other, None)
        yield TimedCommand(f"run {name} --no-report", [("run", path, "--no-report")], None, 1.1)
        yield TimedCommand(f"run {name}", [("run", path)], other, None)
    yield TimedCommand("run baseline", [("run", CASES / "baseline.yaml")], None, 1.2)
    improve = ("improve", "clarky", "--re", "5e5", "--cl", "0.3:1.1")
    yield TimedCommand(" ".join(improve), [improve], None, 1.2)
    level_flight = ("run", PROBLEMS / "level-flight.yaml", "--no-report")
    yield TimedCommand("run level-flight --no-report", [level_flight], None, 0.7)
    starts = {name: options.airfoil(f"{name}.dat") for name in ("oso-21", "oso-30")}
    if all(starts.values()):
        starts["general-aviation"] = "naca2415"
        runs = [
            ("run", PROBLEMS / f"{name}.yaml", f"--set=airfoil={start}", "--no-report")
            for name, start in starts.items()
        ]
        yield TimedCommand(f"run {', '.join(starts)} --no-report", runs, None, 0.7)


def timed(commands: Sequence[tuple[object, ...]], source: Path) -> Usage:
    """Each from an empty folder, so that Python finds airfoil_opt only in `source`."""
    usages = []
    for command in commands:
        with tempfile.TemporaryDirectory() as folder:
            usages.append(measured(*command, source=source, cwd=folder))
    wall, cpu, megabytes = zip(*usages, strict=True)
    return Usage(sum(wall), sum(cpu), max(megabytes))


def peak_megabytes(command: tuple[object, ...]) -> float:
    """Of a command and all that it starts. Reading them takes time, so this run is not timed."""
    peak = 0
    with tempfile.TemporaryDirectory() as folder, started(*command, cwd=folder) as process:
        parent = psutil.Process(process.pid)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [parent, *parent.children(recursive=True)]
                # A child that has not yet become its own program shows its parent's memory as its own.
                sizes = [each.memory_info().rss for each in family if each is parent or not _is_copy(each)]
                peak = max(peak, sum(sizes))
            time.sleep(_SAMPLING)
    return peak / 2**20


def _is_copy(child: psutil.Process) -> bool:
    return child.cmdline() == child.parent().cmdline() and child.cpu_times().user < _SAMPLING


def previous_source(folder: Path) -> Path:
    command = ["git", "-C", str(REPOSITORY), "archive", "--format=zip", PREVIOUS_COMMIT]
    try:
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        sys.exit(
            f"error: git has no commit {PREVIOUS_COMMIT}. Name version {PREVIOUS_VERSION} with --previous."
        )
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    return folder
