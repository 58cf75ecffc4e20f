"""The sections of a wing's report."""

import numpy as np

from airfoil_opt.quantities.shape import measure
from airfoil_opt.report.chart import COLOURS, Axis, Chart, Note, series
from airfoil_opt.report.charts import shapes_chart
from airfoil_opt.report.page import Section
from airfoil_opt.report.tables import shape_table
from airfoil_opt.storage.run_folder import REPORT_FILE
from airfoil_opt.study.batch.summary.fronts import evenly
from airfoil_opt.study.wing.analysis import TIP, SolvedWing
from airfoil_opt.study.wing.findings import STATIONS_FOLDER, WingFindings
from airfoil_opt.study.wing.tables import aircraft_table, losses_table, range_table, stations_table
from airfoil_opt.study.wing.wing import GRAVITY

_SPEED = Axis("Speed (m/s)")
_MOST_STATION_CHARTS = 6
_THIN, _THICK = 0.4, 2.5  # line widths, in points
_BLACK = COLOURS.index("#000000")


def wing_sections(findings: WingFindings) -> list[Section]:
    """Every table and chart, in the order of the report."""
    solver, wings = findings.request.solver.label, findings.wings
    names, own = (
        [solved.name for solved in wings],
        [solved for solved in wings if solved not in findings.rivals],
    )
    stall_text = (
        "Each section's lift when the wing stalls, and its usable lift. The stall begins where they touch. "
        f"The tip margin is taken beyond {100 * TIP:.0f} % of the half span."
    )
    return [
        Section("The aircraft", tables=[aircraft_table(findings), range_table(findings)], topic="Figures"),
        *_stations(findings),
        Section(
            "Planform",
            _planform_text(findings),
            _station_names(findings),
            [_planform(findings)],
            topic="Shape",
        ),
        Section(
            "Glide and sink",
            "Large dots are the asked range.",
            names,
            _performance(wings, solver),
            topic="Polars",
            in_summary=2,
        ),
        Section(
            "The stall",
            stall_text,
            names,
            [_stall(n, solved, solver) for n, solved in enumerate(wings)],
            topic="Polars",
        ),
        Section(
            "Where the drag comes from",
            "",
            names[: len(own)],
            [_drag_split(n, solved, solver) for n, solved in enumerate(own)],
            topic="Polars",
        ),
        *_shapes(findings),
    ]


def _stations(findings: WingFindings) -> list[Section]:
    if (design := findings.design) is None:
        return []
    tables = [stations_table(findings, design), *filter(None, [losses_table(findings, design)])]
    links = {
        str(number): f"{STATIONS_FOLDER}/{station.folder.name}/{REPORT_FILE}"
        for number, station in enumerate(design.stations, start=1)
        if station.result and station.result.initial.polars
    }
    return [Section("The stations", tables=tables, links=links, topic="Figures")]


def _planform_text(findings: WingFindings) -> str:
    wing = findings.initial.wing
    return (
        f"Span {2 * wing.half_span:.4g} m, area {wing.area:.4g} m², aspect ratio {wing.aspect_ratio:.1f}, "
        f"and a mass of {wing.mass:g} kg in air of {wing.air.density:.3f} kg/m³."
    )


def _planform(findings: WingFindings) -> Chart:
    """The right half from above, with its stations, its ribs and the place where the stall begins."""
    solved = findings.optimized or findings.initial
    wing, y = solved.wing, solved.wing.column("y")
    front, rear = wing.column("x"), wing.column("x") + wing.column("chord")
    lines = [series(0, np.r_[y, y[::-1], y[0]], np.r_[front, rear[::-1], front[0]], colour=_BLACK)]
    for place in findings.request.file.rib_places:
        ends = wing.along("x", place) + wing.along("chord", place) * np.array([0, 1])
        lines.append(series(0, [place] * 2, ends, colour=_BLACK, width=_THIN))
    lines += [series(n, [place] * 2, [front[n], rear[n]], width=_THICK) for n, place in enumerate(y)]
    if stall := solved.stall:
        place = stall.place * wing.half_span
        middle = float(wing.along("x", place) + wing.along("chord", place) / 2)
        lines.append(
            series(
                _BLACK, [place], [middle], name="the stall begins", dashes=None, marker="cross", marker_size=9
            )
        )
    notes = tuple(
        Note(str(number), place)
        for number, place in enumerate(zip(y.tolist(), front.tolist(), strict=True), 1)
    )
    margin = 0.06 * wing.half_span
    across = Axis("y (m)", (-margin / 2, wing.half_span + margin / 2))
    along = Axis("x (m)", (float(front.min()) - margin, float(rear.max()) + margin), is_reversed=True)
    title = "Half of the wing, with its stations"
    return Chart(
        title, across, along, tuple(lines), notes, is_wide=True, has_equal_scales=True, has_legend=True
    )


def _performance(wings: list[SolvedWing], solver: str) -> list[Chart]:
    charts = []
    for title, name, axis in (
        ("L/D", "lift_to_drag", Axis("L/D")),
        ("Sink", "sink", Axis("Sink (m/s)", is_reversed=True)),
    ):
        lines = [series(n, solved.polar.speed, getattr(solved.polar, name)) for n, solved in enumerate(wings)]
        lines += [
            series(n, solved.asked.speed, getattr(solved.asked, name), dashes=None, marker="dot")
            for n, solved in enumerate(wings)
        ]
        charts.append(Chart(f"{title} of the aircraft ({solver})", _SPEED, axis, tuple(lines)))
    return charts


def _stall(index: int, solved: SolvedWing, solver: str) -> Chart:
    span, stall = Axis("Share of the half span", (0, 1)), solved.stall
    if stall is None:
        return Chart(f"{solved.name} ({solver})", span, Axis("Cl"), (), (Note("no solution"),))
    y = stall.loading.y
    lines = (
        series(index, y / stall.half_span, stall.loading.local_lift(y, stall.lift), name="local Cl"),
        series(
            index,
            stall.y / stall.half_span,
            stall.usable_lifts,
            name="usable lift",
            dashes="dashed",
            marker="dot",
            marker_size=4,
        ),
    )
    top = float(stall.usable_lifts.max())
    title = f"{solved.name}, at CL {stall.lift:.2f} ({solver})"
    return Chart(title, span, Axis("Cl", (0.5 * top, 1.08 * top)), lines, has_legend=True)


def _drag_split(index: int, solved: SolvedWing, solver: str) -> Chart:
    polar = solved.polar
    newtons = GRAVITY * solved.wing.mass / polar.cl  # for a unit of CD
    parts = (
        ("all", polar.drag, "solid"),
        ("induced", polar.induced_drag, "dashed"),
        ("profile", polar.profile_drag, "dotted"),
        ("other", solved.wing.other_drag, "dashdot"),
    )
    lines = tuple(
        series(index, polar.speed, newtons * drag, name=name, dashes=dashes) for name, drag, dashes in parts
    )
    most = float(np.nanmax(np.r_[newtons * polar.drag, 1e-3]))
    axis = Axis("Newtons", (0, 1.5 * most))  # with room for the legend
    return Chart(f"Drag, {solved.name} ({solver})", _SPEED, axis, lines, has_legend=True)


def _shapes(findings: WingFindings) -> list[Section]:
    """The sections overlaid; and for a design, each new one beside its given airfoil."""
    airfoils, names = (
        [station.airfoil for station in (findings.optimized or findings.initial).wing.stations],
        _station_names(findings),
    )
    table = shape_table(zip(names, map(measure, airfoils), strict=True))
    sections = [
        Section(
            "Sections", "", names, [shapes_chart("The stations' sections", airfoils)], [table], topic="Shape"
        )
    ]
    stations = findings.design.stations if findings.design else []
    if changed := [index for index, station in enumerate(stations) if station.is_used]:
        shown, given = evenly(changed, _MOST_STATION_CHARTS), findings.initial.wing.stations
        charts = [shapes_chart(f"Station {n + 1}", [given[n].airfoil, airfoils[n]]) for n in shown]
        text = f"{len(shown)} of the {len(changed)} new sections." if len(shown) < len(changed) else ""
        sections.append(
            Section("Before and after", text, [solved.name for solved in findings.wings[:2]], charts)
        )
    return sections


def _station_names(findings: WingFindings) -> list[str]:
    return [f"station {index + 1}" for index in range(len(findings.initial.wing.stations))]
