"""Measure speed, memory and drag. Needs XFoil, Linux or macOS, and a machine that is otherwise idle."""

import argparse
import importlib
import os
import sys

PARTS = ("baseline", "design", "problems", "polars", "batch", "methods", "ranking")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)} (default: all)")
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"{unknown.pop()!r} is not a part. Choose from {', '.join(PARTS)}")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the command sets it, and for the rivals too
    from airfoil_opt.aero.parallel import usable_cores
    from airfoil_opt.aero.selection import choose_solver
    from airfoil_opt.errors import AirfoilOptError

    try:
        choose_solver("xfoil")
        for part in parts:
            print(f"\n## {part}, on {usable_cores()} cores", flush=True)
            importlib.import_module(f"benchmarks.{part}").report(usable_cores())
    except AirfoilOptError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
