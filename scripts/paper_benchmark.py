"""Run the benchmark of the SCA paper and write its tables and figures. The same command resumes."""

import argparse
import sys
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor
from pathlib import Path

from airfoil_opt.aero.parallel import usable_cores
from airfoil_opt.errors import AirfoilOptError
from airfoil_opt.files import write_file

INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parse(arguments)
    try:
        _run(options.out, options.jobs, quick=options.quick)
    except KeyboardInterrupt:
        print("Interrupted. Repeat the command to resume.", file=sys.stderr)
        return INTERRUPTED
    except ModuleNotFoundError as error:
        print(f'error: {error}. Run: pip install -e ".[benchmark]"', file=sys.stderr)
        return 1
    except BrokenExecutor:
        print("error: a worker process died. Repeat the command to resume.", file=sys.stderr)
        return 1
    except AirfoilOptError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--quick", action="store_true", help="check the script with a few short runs, in OUT/quick"
    )
    parser.add_argument(
        "--out", type=Path, default=Path("benchmark-results/paper"), help="folder (default: %(default)s)"
    )
    parser.add_argument("--jobs", type=int, default=usable_cores(), help="processes (default: one a core)")
    options = parser.parse_args(arguments)
    if options.jobs < 1:
        parser.error(f"--jobs must be at least 1, not {options.jobs}")
    return options


def _run(out: Path, jobs: int, *, quick: bool) -> None:
    # Imported late, so that --help is instant and a missing package or an early Ctrl-C gets a plain message.
    from paper.figures import write_figures
    from paper.runner import run_trials
    from paper.store import Store
    from paper.tables import all_tables
    from paper.trials import FULL, QUICK, all_trials

    effort, folder = (QUICK, out / "quick") if quick else (FULL, out)
    results = run_trials(all_trials(effort), Store(folder / "trials"), jobs)
    title = f"# {effort.agents} agents, {effort.iterations} iterations, {effort.runs} runs"
    write_file(folder / "tables.md", f"{title}\n\n{all_tables(results)}")
    write_figures(folder, effort.iterations)
    print(f"Wrote tables.md and the figures to {folder}")


if __name__ == "__main__":
    sys.exit(main())
