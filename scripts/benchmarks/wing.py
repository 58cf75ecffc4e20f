"""Whole wings: what a design gains, and its time beside that of one run for each station on version 0.4.0."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from airfoil_opt.aero.parallel import solver_pool
from airfoil_opt.aero.selection import choose_solver
from airfoil_opt.study.wing.analysis import Analysis
from airfoil_opt.study.wing.reading import read_wing
from airfoil_opt.study.wing.stations import Duty
from benchmarks.measuring import COMMAND, PROBLEMS, Options, measured, print_header, print_row, verdict
from benchmarks.speed import PREVIOUS_VERSION, peak_megabytes, previous_source, timed

WINGS = PROBLEMS.with_name("wings")
MOST_RATIOS = {"allegro": 1.0, "survey-drone": 1.0, "two-seater": 1.0, "tip-staller": 0.5}  # of the times
MOST_ANALYSIS_SHARE = 1 / 3
GROWING, MANY_STATIONS, MOST_GROWTH, MOST_MEGABYTES = "survey-drone", 10, 4.0, 600


def report(options: Options) -> None:
    print_header(
        *("Wing", "Profile drag", "Best L/D", "Stall CL", "Tip margin", "Washout", "Wall time, s"),
        *(f"Over that of {PREVIOUS_VERSION}'s runs", "Met", "Share of `--no-design`", "Met"),
    )
    walls = {}
    with tempfile.TemporaryDirectory() as folder:
        source = options.previous or previous_source(Path(folder))
        for name in filter(options.wants, MOST_RATIOS):
            path, out = WINGS / f"{name}.yaml", Path(folder, name)
            command = (*COMMAND, "wing", path, "--quiet", "--no-report")
            analysis = measured(*command, "--no-design", "--out", out).wall
            walls[name] = wall = measured(*command, "--out", out).wall
            theirs = timed(list(_runs_by_station(path, out, options.jobs)), source).wall
            print_row(
                f"`{name}`",
                *_figures(json.loads((out / "wing.json").read_text())),
                f"{wall:.0f}",
                *(f"{wall / theirs:.2f}", verdict(wall / theirs <= MOST_RATIOS[name])),
                *(f"{analysis / wall:.2f}", verdict(analysis / wall <= MOST_ANALYSIS_SHARE)),
            )
        if GROWING in walls:
            command = (*COMMAND, "wing", _with_many_stations(Path(folder)), "--quiet", "--no-report")
            growth = measured(*command, "--out", Path(folder, "many")).wall / walls[GROWING]
            print(
                f"\n- {MANY_STATIONS} stations take {growth:.1f} times as long as 3 (target: {MOST_GROWTH:g})"
            )
            print(f"- in {peak_megabytes(command):.0f} MB (target: {MOST_MEGABYTES})")


def _figures(record: dict) -> Iterator[str]:
    wings = record["initial"], record["optimized"]
    before, after = (
        np.interp(record["asked_cl"], wing["cl"], np.array(wing["profile_drag"], float)) for wing in wings
    )
    yield f"{100 * (after.mean() / before.mean() - 1):+.1f} %"
    yield " to ".join(f"{wing['best_lift_to_drag']['value']:.1f}" for wing in wings)
    yield from (" to ".join(f"{wing[name]:.2f}" for wing in wings) for name in ("stall_cl", "tip_margin"))
    yield f"{record['washout']:g}°"


def _runs_by_station(path: Path, folder: Path, jobs: int) -> Iterator[tuple[object, ...]]:
    """What a user of the previous version would run: a case for each station, whose angle holds its lift."""
    file = read_wing(path, {})
    with solver_pool(jobs) as pool:
        given = Analysis(file.wing, file.lifts, choose_solver("xfoil")[0], pool)
        loading, angles = (
            given.loading,
            np.array(given.zero_lift_angles) + np.degrees(file.lifts[2] / (2 * np.pi)),
        )
    for index, keys in enumerate(file.keys.stations):
        duty = Duty.of(file, loading, index)
        limits = {"cd": {"max": "start"}, "cm": {"min": "start - 0.005"}}
        held = {"cl": {"min": "start - 0.03", "max": "start + 0.03"}}
        case = {
            "airfoil": keys.airfoil,
            "flow": {"reynolds_sqrt_cl": round(duty.reynolds * duty.middle**0.5)},
            "points": [
                {"cl": {"from": duty.lowest, "to": duty.highest}, "limits": limits},
                {"alpha": round(float(angles[index]), 2), "goal": "none", "limits": held},
            ],
            "keep": ["stall", "polar", "rough", "turbulent"],
            "constraints": {"thickness": {"min": "start", "max": "start + 2%"}},
        }
        (folder / f"{index}.yaml").write_text(json.dumps(case))
        yield (*COMMAND, "run", folder / f"{index}.yaml", "--quiet", "--no-report")


def _with_many_stations(folder: Path) -> Path:
    file = read_wing(WINGS / f"{GROWING}.yaml", {})
    wing, airfoil = file.wing, file.keys.stations[0].airfoil
    stations = [
        {"y": y, "airfoil": airfoil, "twist": float(wing.lofted(wing.column("twist"), y))}
        | {name: float(wing.along(name, y)) for name in ("x", "chord")}
        for y in np.linspace(0, wing.half_span, MANY_STATIONS).tolist()
    ]
    path = folder / "many.yaml"
    path.write_text(json.dumps(file.document.data | {"stations": stations}))
    return path
