"""How polars and results show in a notebook. The charts' libraries load when the first is drawn."""

from airfoil_opt.aero.polars import Polar
from airfoil_opt.aero.solver import TITLES
from airfoil_opt.notebook import drawing
from airfoil_opt.problem.result import Result


@drawing.register
def _polar(polar: Polar) -> str:
    from airfoil_opt.report.charts import polar_charts
    from airfoil_opt.report.fragment import fragment
    from airfoil_opt.report.tables import flow_text

    flap = "" if polar.flap is None else f", flap {polar.flap:g}°"
    text = f"{flow_text(polar.flow)}{flap}. Angles with no solution: {polar.gaps} of {len(polar.points)}."
    return fragment(
        [text], [], [], polar_charts([polar], TITLES[polar.solver] if polar.solver else "unsolved")
    )


@drawing.register
def _result(result: Result) -> str:
    from airfoil_opt.report import run_charts, run_tables
    from airfoil_opt.report.fragment import fragment
    from airfoil_opt.report.run_verdict import verdict
    from airfoil_opt.storage.record import record_of

    record = record_of(result)
    return fragment(
        [verdict(record), *(f"Warning: {each}" for each in result.warnings)],
        [run_tables.points_table(record), run_tables.limits_table(record)],
        [f"before: {result.initial.airfoil.name}", f"after: {result.optimized.airfoil.name}"],
        run_charts.shape_charts(result)[:1],
        run_charts.pair_of_polars_charts(result, 0)[:2] if result.initial.polars else [],
    )
