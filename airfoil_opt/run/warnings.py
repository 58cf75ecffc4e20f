"""What an engineer should know of a design that its objective does not show."""

from collections.abc import Iterator, Sequence

from airfoil_opt.aero.flows import flow_warnings
from airfoil_opt.aero.solver import TITLES, Solver
from airfoil_opt.case.start_shape import clipped
from airfoil_opt.problem.polar_check import PolarFindings
from airfoil_opt.problem.problem import Problem
from airfoil_opt.problem.result import Assessment, OffDesign, StallChange
from airfoil_opt.quantities.keeps import CIRCUMSTANCES, POLAR, STALL
from airfoil_opt.report.tables import first_and_count

ADD_A_POINT = "If it has to work there, add a point in that flow."
LIMIT_THE_MARGIN = "To move it away, give the point a limit such as `stall_margin: {min: 3}`."

# Ratios of the design's value to the start's, past which a change that was not asked for gets a warning.
_MUCH_LESS_LIFT = 0.9
_MUCH_THINNER = 0.9
_FAR_FROM_OPTIMUM = 0.2  # share of the cost; NeuralFoil's own errors have promised up to 0.15
_POOR_FIT = 0.003  # chords: a visible change of shape


def run_warnings(problem: Problem, before: Assessment, after: Assessment, solver: Solver) -> Iterator[str]:
    """The warnings about the settings, the start, the shape and the design points."""
    settings = problem.given.settings
    for key, is_set in (("path", settings.solver.path), ("screening", not settings.solver.screening)):
        if is_set and solver.is_surrogate:
            yield f"solver.{key} had no effect, since XFoil was not used."
    if settings.shape.smoothness != 1 and settings.optimizer.method == "sca":
        yield "shape.smoothness had no effect, since the method sca has no such preference."
    yield from (f"The starting airfoil: {warning}" for warning in before.airfoil.warnings)
    for point in before.points:
        if point.failure:
            stand_in = " NeuralFoil's estimate stands in for them." if problem.needs_start else ""
            yield f"The starting airfoil has no figures at {point.label}: {point.failure}.{stand_in}"
    yield from unchecked_limits(before, after)
    checked = {check.key for check in after.limits}
    for name, allowance in settings.keep:
        if allowance is not None and f"keep.{name}" not in checked:
            yield f"keep: {name} had no effect, since the starting airfoil has no such figure."
    if problem.fit_error > _POOR_FIT:
        miss = f"The spline misses the start by {problem.fit_error:.4f} chord."
        yield f"{miss} More shape.control_points fit it better."
    limit = problem.given.start.resolved(settings.constraints).thickness
    was, now = before.geometry.thickness, after.geometry.thickness
    if now < _MUCH_THINNER * clipped(was, limit) and not (limit and limit.min):
        yield f"Thickness fell from {was:.3f} to {now:.3f}. To hold it, set constraints.thickness.min."
    for assessment, name in ((before, "the starting airfoil's"), (after, "the design's")):
        labels = [point.label for point in assessment.points if point.is_supersonic]
        if labels and (assessment is before or after is not before):
            yield f"At {'; '.join(labels)}, {name} flow is partly supersonic, so its figures there are void."
    yield from dict.fromkeys(
        warning for point in after.points for warning in flow_warnings(point.flow, solver.name)
    )


def shortfall_warnings(unreached_gain: float) -> Iterator[str]:
    """The warning that a design is far from the optimum that NeuralFoil sees, by this share of the cost."""
    if unreached_gain > _FAR_FROM_OPTIMUM:
        yield (
            f"The search may have stopped short: NeuralFoil predicts a design {100 * unreached_gain:.0f} % "
            "better within the limits, which was not reached. Try more optimizer.runs."
        )


def unchecked_limits(start: Assessment, design: Assessment) -> Iterator[str]:
    """The warnings of limits that were passed over for want of a figure."""
    if unsolved := sum(point.failure is not None for point in design.between):
        yield f"{unsolved} of the {len(design.between)} lifts between the points have no solution."
    checked = {check.point for check in design.limits}
    pairs = enumerate(zip(start.kept, design.kept, strict=True), len(design.points) + len(design.between))
    unchecked = [(old, new) for number, (old, new) in pairs if number not in checked]
    for whose, is_start in (("the design", False), ("the starting airfoil", True)):
        if labels := [old.label for old, _ in unchecked if bool(old.failure) == is_start]:
            where = first_and_count(labels)
            yield f"keep could not be checked at {where}, where {whose} has no confirmed solution."


def off_design_warnings(
    problem: Problem,
    design: Assessment,
    off_design: Sequence[OffDesign],
    polar: PolarFindings,
    solver: Solver,
    advises_keep: bool,
) -> Iterator[tuple[str, str | None]]:
    """Each warning of how the design does away from its points, with the `keep` that would prevent it."""

    def advised(text: str, keep: str) -> tuple[str, str | None]:
        return (f"{text} {_prevention(problem, keep)}", keep) if advises_keep else (text, None)

    if STALL not in problem.points.kept:
        for sign in (1, -1):
            lost = [_stall_text(stall) for stall in polar.stalls if stall.sign == sign and _is_lost(stall)]
            if lost:
                yield advised(" ".join(lost), STALL)
    if polar.narrow_margins:
        label, margin = min(polar.narrow_margins.items(), key=lambda item: item[1])
        where = f"only {margin:.1f}° beyond" if margin > 0 else "ahead of"
        yield f"The stall begins {where} {label} ({TITLES[solver.name]}). {LIMIT_THE_MARGIN}", None
    missed = {point.label for point in design.points if point.failure}  # which the verdict reports
    for flow in off_design:
        if flow.keep:
            yield advised(_off_design_text(flow), flow.keep)
        elif set(flow.unsolved) - missed and getattr(problem.case.settings.keep, flow.name) is None:
            yield f"{_off_design_text(flow)} {ADD_A_POINT}", None


def _is_lost(stall: StallChange) -> bool:
    if stall.initial is None or stall.sign * stall.initial <= 0:
        return False
    return stall.optimized is None or stall.optimized / stall.initial < _MUCH_LESS_LIFT


def _stall_text(stall: StallChange) -> str:
    names = {"greatest": ("Greatest", "Least"), "usable": ("Usable", "Usable negative")}
    now = "no solution" if stall.optimized is None else f"{stall.optimized:.2f}"
    note = " (the farthest that converged)" if stall.optimized_is_bound else ""
    name = names[stall.lift][stall.sign < 0]
    return f"{name} lift at Re {stall.reynolds:,.0f} went from Cl {stall.initial:.2f} to {now}{note}."


def _off_design_text(found: OffDesign) -> str:
    parts = []
    if found.initial and found.optimized and found.worst_change is not None:
        mean, worst = found.optimized / found.initial - 1, f"{100 * found.worst_change:+.0f} %"
        if found.name == POLAR:
            parts.append(f"the drag at {found.worst_point} changes by {worst}")
        else:
            parts.append(f"the mean drag changes by {100 * mean:+.0f} %")
            if found.points > 1 or round(found.worst_change - mean, 3):
                parts.append(f"the drag at {found.worst_point} by {worst}")
    if found.unsolved:
        parts.append(f"the design has no solution at {'; '.join(found.unsolved)}")
    return f"Off design, {CIRCUMSTANCES[found.name]}, {', and '.join(parts)} ({TITLES[found.solver]})."


def _prevention(problem: Problem, keep: str) -> str:
    """A sentence that names the `keep` which prevents a loss."""
    if any(allowance is not None for _, allowance in problem.given.settings.keep):
        return f"To prevent that, add `{keep}` to `keep`."
    return f"To prevent that, add `keep: [{keep}]`."
