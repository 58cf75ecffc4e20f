"""Measure speed, memory and design quality, and print them as Markdown.

Needs XFoil, Linux or macOS, and a machine that is otherwise idle.
"""

import argparse
import importlib
import os
import sys
from pathlib import Path

PARTS = (
    *("speed", "problems", "starts", "improve", "rivals", "design", "examples"),
    *("baseline", "methods", "polars", "stalls", "batch", "ranking", "studio", "wing"),
)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="TEXT",
        help="measure only the rows whose name has this text, such as cruise; repeatable",
    )
    parser.add_argument("--repeats", type=int, metavar="N", help="seeds or timed runs for each row")
    parser.add_argument(
        "--seed", type=int, action="append", default=[], help="in place of 0, 1, 2; repeatable"
    )
    parser.add_argument(
        "--airfoils",
        type=Path,
        metavar="DIR",
        help="a folder with the airfoils that are not in the library: oso-21.dat, oso-24.dat, oso-30.dat, "
        "f3b.dat and f3f.dat, in it or below it",
    )
    parser.add_argument(
        "--previous", type=Path, metavar="DIR", help="the source of version 0.4.0 (default: from git)"
    )
    parser.add_argument(
        "--aerosandbox",
        type=Path,
        metavar="FILE",
        help="another script in place of benchmarks/aerosandbox_design.py, with the same arguments",
    )
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"{unknown.pop()!r} is not a part. Choose from {', '.join(PARTS)}")
    if given.repeats is not None and given.repeats < 1:
        parser.error("--repeats must be at least 1")
    for name in ("airfoils", "previous", "aerosandbox"):
        if (path := getattr(given, name)) and not path.exists():
            parser.error(f"--{name}: {path} does not exist")
        setattr(given, name, path and path.absolute())
    return given


def main() -> int:
    given = arguments()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the command sets it, and for the other programs too
    from airfoil_opt.aero.parallel import usable_cores
    from airfoil_opt.aero.selection import choose_solver
    from airfoil_opt.errors import AirfoilOptError
    from benchmarks.measuring import Options

    options = Options(
        usable_cores(),
        tuple(given.only),
        given.repeats,
        given.airfoils,
        given.previous,
        given.aerosandbox,
        tuple(given.seed),
    )
    try:
        choose_solver("xfoil")
        for part in given.parts or PARTS:
            print(f"\n## {part}, on {options.jobs} cores", flush=True)
            importlib.import_module(f"benchmarks.{part}").report(options)
    except AirfoilOptError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
