"""A whole wing: its polar and its stall, and the design of its sections."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from airfoil_opt.api.progress import Watcher, by_share
from airfoil_opt.case.arguments import checked_jobs, listed, solver_with_notice
from airfoil_opt.errors import checked_switch
from airfoil_opt.storage.record import Named
from airfoil_opt.study.batch.local import OwnProcess
from airfoil_opt.study.study import run_study
from airfoil_opt.study.wing.findings import wing_request
from airfoil_opt.study.wing.reading import read_wing
from airfoil_opt.study.wing.study import WingStudy


def wing(
    source: str | os.PathLike[str] | Mapping[str, Any],
    *,
    design: bool = True,
    vs: Named | Iterable[Named] = (),
    level: bool = True,
    overrides: Mapping[str, Any] | None = None,
    folder: str | os.PathLike[str] | None = None,
    report: bool = True,
    jobs: int | None = None,
    progress: Watcher | None = None,
) -> WingStudy:
    """Analyse a wing, and design its sections.

    Args:
        source: A wing file, or a dict with its keys.
        design: False only analyses the wing as it is.
        vs: Sections, each of which is also analysed on the whole of the same planform.
        level: False keeps tilted chords as they are drawn, as the key `level: false` does.
        overrides: Changes to the wing's keys, by key path.
        folder: Where to write what the command writes, so that a design can resume. By default nothing is.
        report: False solves no polars of the stations, and writes no pages.
        jobs: How many cores to use; by default all.
        progress: Called with a `Progress` as the work goes on.
    """
    changes = {**(overrides or {}), **({} if checked_switch("level", level) else {"level": False})}
    file, cores = read_wing(source, changes), checked_jobs(jobs)
    solver = solver_with_notice(file.keys.solver.name, file.keys.solver.path)
    workforce = OwnProcess(solver, cores) if checked_switch("design", design) else None
    request = wing_request(file, solver, listed(vs), workforce, checked_switch("report", report))
    if folder is None:
        return WingStudy.of(request, cores, by_share(progress))
    return run_study(WingStudy, request, folder, cores, by_share(progress))[0]
