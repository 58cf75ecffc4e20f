"""Solving the polars of an export, and turning them into each format's files."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

import numpy as np

from airfoil_opt.aero.flows import local_mach, reynolds_text
from airfoil_opt.aero.landmarks import UsableLift
from airfoil_opt.aero.neural import karman_tsien
from airfoil_opt.aero.solver import Condition, Solver, suction_peak
from airfoil_opt.errors import SolverError
from airfoil_opt.formats.polars import models, tables, viterna
from airfoil_opt.formats.polars.fits import FitError, working_range
from airfoil_opt.formats.polars.section import FEWEST_POINTS, Curves, SectionPolars, unsolved_angles
from airfoil_opt.storage.csv_files import polars_csv
from airfoil_opt.study.comparison.files import outline_files
from airfoil_opt.study.comparison.solving import solve_entries
from airfoil_opt.study.polar_export.request import FORMATS, ExportRequest
from airfoil_opt.study.study import OnProgress
from xfoil_bridge import Alpha, Solution

_POOR_LIFT, _POOR_DRAG = 0.1, 0.15  # rms errors of a fit that get a warning: in Cl, and as a share of Cd
_MACH_NUMBERS = np.linspace(0.05, 0.95, 181)


@dataclass
class ExportedSection:
    """One airfoil at one flap angle: what was solved, and what the files make of it."""

    label: str  # what the user typed, with the deflection
    solved: SectionPolars
    usable: SectionPolars  # with only the polars that have enough points to export
    curves: dict[str, list[Curves]] = field(default_factory=dict)  # by format, for each usable polar
    errors: dict[str, list[FitError]] = field(default_factory=dict)  # likewise, of the fitted formats


@dataclass(frozen=True)
class ExportedFiles:
    """The files for the other programs, by their names, and what a report says of them."""

    request: ExportRequest
    sections: list[ExportedSection]
    files: dict[str, bytes]

    @classmethod
    def of(cls, request: ExportRequest, jobs: int, progress: OnProgress, path: Path | None = None) -> Self:
        """Solve on `jobs` cores. The files' names avoid other coordinate files in the folder `path`."""
        asked = request.polars
        entries = solve_entries(asked, jobs, progress)
        flows = sorted(entries, key=lambda flow: flow.reynolds)
        export = cls(request, [], {})
        for index, (stem, foil_name, coordinates) in enumerate(outline_files(asked, path)):
            section, polars = asked.sections[index], [entries[flow][index].polar for flow in flows]
            solved = SectionPolars(section.name, stem, section.outline, polars, asked.solver.label)
            usable = [polar for polar in polars if len(polar.between_stalls) >= FEWEST_POINTS]
            exported = ExportedSection(section.label, solved, dataclasses.replace(solved, polars=usable))
            export.sections.append(exported)
            for name in request.formats if usable else ():
                if ending := FORMATS[name].outline_ending:
                    export.files[stem + ending] = coordinates
                for polar, content in zip(usable, export._contents(name, exported, foil_name), strict=False):
                    export.files[FORMATS[name].file_name(stem, polar.flow)] = content
        return export

    def check(self) -> None:
        """Raise a SolverError if no polar at all was solved."""
        if not self.files:
            raise SolverError(f"No polar was solved. {next(self._section_warnings(self.sections[0]))}")

    @property
    def warnings(self) -> list[str]:
        """What a user of the files should know."""
        found = self.request.polars.warnings
        found += [warning for section in self.sections for warning in self._section_warnings(section)]
        scaled = [FORMATS[name].title for name in self.request.formats if name in ("qprop", "xrotor")]
        if scaled and len(self.request.polars.flows) == 1:
            found.append(
                f"{' and '.join(scaled)}: the drag's Reynolds exponent is assumed. To fit it, give two or "
                "more Reynolds numbers."
            )
        return found

    def _contents(self, name: str, exported: ExportedSection, foil_name: str) -> list[bytes]:
        """One format's files: one for each usable polar, or one for all. It records their curves too."""
        section, request = exported.usable, self.request
        if name == "csv":
            return [polars_csv([(section.name, polar) for polar in section.polars], section.solver_label)]
        if name == "xfoil":
            texts = [
                tables.xfoil_polar_text(foil_name, polar, section.solver_label) for polar in section.polars
            ]
        elif FORMATS[name].is_extended:
            solved = np.concatenate([Curves.solved(polar).alpha for polar in section.polars])
            angles = np.union1d(viterna.circle_angles(request.polars.sweep.step), solved)
            curves = [
                viterna.extended(Curves.solved(polar), angles, request.aspect_ratio)
                for polar in section.polars
            ]
            exported.curves[name] = curves
            write = tables.aerodyn_text if name == "aerodyn" else tables.qblade_text
            texts = [write(section, curves, request.aspect_ratio)]
        else:
            if name == "avl":
                fitted = [
                    models.avl_section(section, polar, f"{section.stem}.dat") for polar in section.polars
                ]
            elif name == "qprop":
                fitted = [models.qprop_section(section)]
            else:
                fitted = [models.xrotor_section(section, _sonic_points(request.polars.solver, section))]
            exported.curves[name] = [curves for file in fitted for curves in file.curves]
            exported.errors[name] = [error for file in fitted for error in file.errors]
            texts = [file.text for file in fitted]
        return [text.encode(errors="replace") for text in texts]

    def _section_warnings(self, section: ExportedSection) -> Iterator[str]:
        name = section.label
        for polar in section.solved.polars:
            where = f"{name} at {reynolds_text(polar.flow)}"
            if polar not in section.usable.polars:
                reason = next(
                    (point.failure for point in polar.points if point.failure), "the lift hardly rises"
                )
                reason = "the flow is supersonic" if polar.supersonic_points else reason
                yield f"{where} is left out, since too few angles were solved: {reason}."
                continue
            if polar.supersonic_points:
                yield f"{where}: {polar.supersonic_points} angles are partly supersonic, and so are void."
            if gaps := unsolved_angles(polar):
                angles = ", ".join(f"{alpha:g}°" for alpha in gaps)
                yield f"{where}: no solution at {angles}. {self._gap_note}"
            for sign, side in ((1, "positive"), (-1, "negative")):
                if not polar.reaches_stall(sign):
                    last = polar.landmark(UsableLift(sign=sign))
                    end = round(last.alpha if last else 0, 1)
                    yield (
                        f"{where}: angles are missing, so the {side} stall may lie beyond {end:zg}°. "
                        "The files may then stall too early."
                    )
        for key, errors in section.errors.items():
            lift, drag = max(error.cl_rms for error in errors), max(error.cd_rms for error in errors)
            if lift > _POOR_LIFT or drag > _POOR_DRAG:
                advice = "Look at it in the report."
                if key == "avl" and lift > _POOR_LIFT:
                    advice = "The file's comments give a change of incidence that corrects the lift."
                elif key != "avl" and len(errors) > 1:
                    advice = "One fit serves all the Reynolds numbers, so try a narrower range of them."
                yield (
                    f"{name}: {FORMATS[key].title}'s model fits poorly, with rms errors of up to "
                    f"{lift:.2f} in Cl and {drag:.0%} in Cd. {advice}"
                )

    @property
    def _gap_note(self) -> str:
        if any(FORMATS[name].is_extended for name in self.request.formats):
            return "The tables over ±180° bridge the gap with a straight line."
        return "The files leave those angles out."


def _sonic_points(solver: Solver, section: SectionPolars) -> list[tuple[float, float]]:
    """At each working angle, the Mach number at which the suction peak turns sonic, and the Cl there."""
    polar = section.polars[len(section.polars) // 2]
    angles = working_range(polar).alpha.tolist()
    conditions = [
        Condition(dataclasses.replace(polar.flow_at(angle), mach=0.0), Alpha(angle)) for angle in angles
    ]
    found = []
    for outcome in solver.trial(section.outline, conditions):
        if isinstance(outcome, Solution):
            cp = karman_tsien(np.array(suction_peak(outcome)), np.sqrt(1 - _MACH_NUMBERS**2))
            mach = float(np.interp(1, np.maximum.accumulate(local_mach(_MACH_NUMBERS, cp)), _MACH_NUMBERS))
            found.append((mach, outcome.cl / (1 - mach**2) ** 0.5))
    if not found:
        raise SolverError(f"{section.name}: no pressure was solved for XROTOR's critical Mach number.")
    return found
