"""The sections of a ranking's report."""

from airfoil_opt.case.text.document import yaml_text
from airfoil_opt.report.charts import curvature_charts, points_on, polar_charts, shapes_chart
from airfoil_opt.report.page import Section
from airfoil_opt.report.tables import flow_text, shape_table
from airfoil_opt.storage.record import made_with
from airfoil_opt.study.ranking.findings import RankingFindings
from airfoil_opt.study.ranking.tables import census, ranking_tables, skipped_tables


def ranking_sections(findings: RankingFindings, command: str) -> list[Section]:
    """The order, and the first few beside the case's own airfoil. `command` optimizes from the winner."""
    request = findings.request
    # The case as it was written. The default shape limits are left out, since a ranking ignores them.
    case_text = yaml_text(request.case.written.model_dump(mode="json", exclude_defaults=True))
    counts, listing = skipped_tables(findings)
    return [
        Section("Ranking", census(findings), tables=ranking_tables(findings), topic="Figures"),
        _shape(findings),
        _polars(findings),
        *([Section("To optimize from the winner", code=command)] if command else []),
        Section("The case", made_with(request.solver.label), code=case_text),
        *([Section("Not ranked", tables=[counts], folded=[listing])] if findings.skipped else []),
    ]


def _shape(findings: RankingFindings) -> Section:
    names, airfoils = [name for name, _ in findings.drawn], [drawn.airfoil for _, drawn in findings.drawn]
    charts = [shapes_chart("Shapes", airfoils), *curvature_charts(airfoils)]
    table = shape_table((name, drawn.geometry) for name, drawn in findings.drawn)
    return Section("Shape", "", names, charts, [table], topic="Shape", in_summary=1)


def _polars(findings: RankingFindings) -> Section:
    assessments = [drawn for _, drawn in findings.drawn]
    polars = [assessment.polars[0] for assessment in assessments]
    names = [
        name if polar.flap is None else f"{name}, flap {polar.flap:z.1f}°"
        for (name, _), polar in zip(findings.drawn, polars, strict=True)
    ]
    charts = polar_charts(polars, findings.request.solver.label, points_on(polars, assessments))
    title = f"Polars at {flow_text(polars[0].flow)}"
    return Section(title, "Large dots are design points.", names, charts, topic="Polars", in_summary=2)
