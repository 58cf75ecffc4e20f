"""An export's tables, and its page with each file's curves drawn over the solved points."""

from collections.abc import Sequence

import numpy as np

from airfoil_opt.aero.flows import reynolds_text
from airfoil_opt.aero.landmarks import Stall, UsableLift
from airfoil_opt.aero.polars import Polar
from airfoil_opt.formats.polars.fits import WORKING_DRAG, WORKING_LIFT
from airfoil_opt.formats.polars.section import Curves, SectionPolars, unsolved_angles
from airfoil_opt.report.chart import Axis, Chart, Series, series
from airfoil_opt.report.page import Section
from airfoil_opt.report.tables import NO_FIGURE, USABLE_NOTE, Table, figure, lift_text, tripped_text
from airfoil_opt.study.polar_export.files import ExportedFiles, ExportedSection
from airfoil_opt.study.polar_export.request import FORMATS

_ANGLE_MARGIN = 5.0  # degrees drawn beyond the solved ones
_DRAG_SPAN = 4.0  # times the least Cd
_ANGLE = "Angle of attack (°)"


def export_verdict(export: ExportedFiles) -> str:
    """One sentence on what was written, and by which solver."""
    count = sum(len(section.usable.polars) for section in export.sections)
    titles = ", ".join(FORMATS[name].title for name in export.request.formats)
    noun = "polar" if count == 1 else "polars"
    return f"{count} {noun} for {titles}, by {export.request.polars.solver.label}."


def export_tables(export: ExportedFiles) -> list[Table]:
    """What was solved, and then the errors of each fitted format."""
    fitted = [name for name in export.request.formats if FORMATS[name].is_fitted]
    return [_solved_table(export), *(_fit_table(export, name) for name in fitted if export.files)]


def export_sections(export: ExportedFiles) -> list[Section]:
    """The tables, each airfoil's charts, and the names of the files."""
    sections = [Section("Figures", export.sections[0].solved.origin, tables=export_tables(export))]
    for section in export.sections:
        if section.usable.polars:
            names = [reynolds_text(polar.flow) for polar in section.usable.polars]
            text = "Dots are the solved points, and lines are what the files hold."
            sections.append(Section(section.label, text, names, _section_charts(section)))
    return [*sections, Section("Files", ", ".join(export.files))]


def _solved_table(export: ExportedFiles) -> Table:
    rows = [
        [section.label, f"{polar.flow.reynolds:,.0f}", *_solved_cells(polar)]
        for section in export.sections
        for polar in section.solved.polars
    ]
    peaks = ["Cl min", "Usable", "Cl max", "Usable"]
    header = [*_first_headings(export), "From", "To", *peaks, "Least Cd", "Gaps"]
    note = f"Gaps are angles inside that range with no solution. {USABLE_NOTE}"
    if any(cell[0] in "≥≤" for row in rows for cell in row[4:8]):
        note += " ≥ and ≤: the lift was still growing at the last angle solved, so the stall may lie beyond."
    trips = tripped_text(polar.flow for section in export.sections for polar in section.solved.polars)
    return Table(f"Solved{trips} ({export.request.polars.solver.label})", header, rows, note)


def _first_headings(export: ExportedFiles) -> list[str]:
    return ["Airfoil", reynolds_text(export.request.polars.flows[0]).split()[0]]


def _solved_cells(polar: Polar) -> list[str]:
    solved = Curves.solved(polar)
    if not solved.alpha.size:
        return [NO_FIGURE] * 8
    peaks = [lift_text(polar.landmark(kind(sign=sign))) for sign in (-1, 1) for kind in (Stall, UsableLift)]
    ends = [f"{alpha:zg}°" for alpha in solved.alpha[[0, -1]]]
    return [*ends, *peaks, f"{solved.cd.min():.5f}", str(len(unsolved_angles(polar)))]


def _fit_table(export: ExportedFiles, name: str) -> Table:
    rows = [
        [
            section.label,
            f"{polar.flow.reynolds:,.0f}",
            *(figure(cl, ".2f") for cl in (error.cl_from, error.cl_to)),
            *(figure(cl, ".3f") for cl in (error.cl_rms, error.cl_worst)),
            *(f"{100 * share:.1f} %" for share in (error.cd_rms, error.cd_worst)),
        ]
        for section in export.sections
        for polar, error in zip(section.usable.polars, section.errors.get(name, ()), strict=True)
    ]
    header = [*_first_headings(export), "From Cl", "To Cl", "Cl rms", "Cl worst", "Cd rms", "Cd worst"]
    note = (
        f"Errors in Cl at each angle and in Cd at each lift, over the working range: up to {WORKING_DRAG:g} "
        f"times the least drag, and {100 * WORKING_LIFT:g} % of the way to each stall."
    )
    title = f"Error of {FORMATS[name].title}'s model against {export.request.polars.solver.label}"
    return Table(title, header, rows, note)


def _section_charts(exported: ExportedSection) -> list[Chart]:
    section, charts = exported.usable, []
    extended = [name for name in exported.curves if FORMATS[name].is_extended]
    if extended:  # these formats hold the same tables
        title, curves = " and ".join(FORMATS[name].title for name in extended), exported.curves[extended[0]]
        charts += [*_fit_charts(title, section, curves), _circle_chart(title, section, curves)]
    for name in exported.errors:
        charts += _fit_charts(FORMATS[name].title, section, exported.curves[name])
    return charts or _fit_charts("Polars", section, [Curves.solved(polar) for polar in section.polars])


def _fit_charts(title: str, section: SectionPolars, curves: Sequence[Curves]) -> list[Chart]:
    """The lift and the drag polar, over the solved angles and a little beyond."""
    solved = [Curves.solved(polar) for polar in section.polars]
    alpha, cl = (np.concatenate([getattr(curve, name) for curve in solved]) for name in ("alpha", "cl"))
    low, high = alpha.min() - _ANGLE_MARGIN, alpha.max() + _ANGLE_MARGIN
    near = [curve[(curve.alpha >= low) & (curve.alpha <= high)] for curve in curves]
    lifts = Axis("Cl", (cl.min() - 0.3, cl.max() + 0.3), marks_zero=True)
    drags = Axis("Cd", (0, _DRAG_SPAN * max(curve.cd.min() for curve in solved)))
    angles, source = Axis(_ANGLE, (low, high), marks_zero=True), f"{title} over {section.solver_label}"
    return [
        Chart(f"Lift: {source}", angles, lifts, _overlay(solved, near, "alpha", "cl")),
        Chart(f"Drag polar: {source}", drags, lifts, _overlay(solved, near, "cd", "cl")),
    ]


def _circle_chart(title: str, section: SectionPolars, curves: Sequence[Curves]) -> Chart:
    lines = [
        series(index, curve.alpha, values, name=name if index == 0 else "", dashes=dashes, width=1)
        for index, curve in enumerate(curves)
        for name, values, dashes in (
            ("Cl", curve.cl, "solid"),
            ("Cd", curve.cd, "dashed"),
            ("Cm", curve.cm, "dotted"),
        )
    ]
    x, y = Axis(_ANGLE, (-180, 180), marks_zero=True), Axis("Cl, Cd and Cm", marks_zero=True)
    source = f"{title}: {section.solver_label}, extended by Viterna's method"
    return Chart(source, x, y, tuple(lines), is_wide=True, has_legend=True)


def _overlay(solved: Sequence[Curves], curves: Sequence[Curves], x: str, y: str) -> tuple[Series, ...]:
    lines = [
        series(index, getattr(curve, x), getattr(curve, y), width=1) for index, curve in enumerate(curves)
    ]
    dots = [
        series(index, getattr(curve, x), getattr(curve, y), dashes=None, marker="dot", marker_size=3)
        for index, curve in enumerate(solved)
    ]
    return (*lines, *dots)
