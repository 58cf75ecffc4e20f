"""Properties that every quantity must have, so that a new one is tested as soon as it is defined."""

import json
import random
from functools import cache

import numpy as np
import pytest

from airfoil_opt import InputError, load_airfoil, make_case
from airfoil_opt.aero.landmarks import StallOnset
from airfoil_opt.aero.neural import NeuralFoilSolver
from airfoil_opt.aero.solver import Condition
from airfoil_opt.geometry.fitting import fit_space
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.methods.hybrid import subproblem
from airfoil_opt.methods.hybrid.robustness import Robustness
from airfoil_opt.problem.problem import Problem
from airfoil_opt.quantities.goals import GOALS
from airfoil_opt.quantities.point import POINT_QUANTITIES
from airfoil_opt.quantities.quantity import SIDES, defined, sign_of
from airfoil_opt.quantities.shape import SHAPE_QUANTITIES, thickness_at

SPAR = 0.7
SHAPES = SHAPE_QUANTITIES | {"thickness_at": thickness_at(SPAR)}
# With a hinge and a Mach number, every quantity has a meaning.
ANY_LIMIT = {"flow": {"reynolds": 1e6, "mach": 0.3}, "flap": {"min": 0, "max": 0}}
THICK = {"min": 0.11}


def span(quantity):
    return quantity.usual[1] - quantity.usual[0]


@cache
def sound_shapes():
    """Seeded variations on plain, reflexed, highly cambered and thick sections, either way up."""
    generator, shapes = np.random.default_rng(0), []
    for name in ("naca0012", "mh45", "s1223", "naca4424", "naca23112"):
        space = fit_space(load_airfoil(name).points, 13)
        for step in generator.normal(0, 0.04, (4, space.size)):
            airfoil = space.airfoil(space.smoothing() @ step, name)
            shapes += [Profiles.of(airfoil), Profiles.of(airfoil.flipped())]
    return [each for each in shapes if each.depth[0, 1:-1].min() > 0]


@pytest.mark.parametrize("name", SHAPES)
def test_a_shape_quantitys_smooth_form_agrees_with_its_check(name):
    quantity, generator = SHAPES[name], random.Random(name)
    assert len(sound_shapes()) > 25
    for shape in sound_shapes():
        for side in SIDES:
            for room in (-1, -0.1, 0.1, 1):
                room *= generator.uniform(0.1, 0.5) * span(quantity)
                bound = quantity.measured(shape) - sign_of(side) * room
                if quantity.plausible[0] < bound < quantity.plausible[1]:
                    holds = quantity.margins(shape, side, bound).min() >= 0
                    assert holds == (room > 0), (side, bound, quantity.measured(shape))


@pytest.mark.slow
@pytest.mark.parametrize("name", POINT_QUANTITIES)
def test_a_point_quantitys_constraint_in_sqp_agrees_with_its_check(name):
    quantity, generator = POINT_QUANTITIES[name], random.Random(name)

    def problem_with(limits):
        points = [({"cl": alpha / 5} if name == "alpha" else {"alpha": alpha}) | {"limits": {name: limits}}]
        return Problem(make_case({"airfoil": "naca2415", "points": points, **ANY_LIMIT}))

    def predicted(problem):
        return problem.predict(problem.profiles(np.zeros((1, problem.size))), np.zeros((1, 0)))

    for side in SIDES:
        alpha = generator.uniform(2, 3)
        value = quantity.value(predicted(problem_with({"min": quantity.usual[0] or 0.01})))[0, 0]
        for room in (-1, 1):
            bound = value - sign_of(side) * room * generator.uniform(0.03, 0.06) * span(quantity)
            problem = problem_with({side: bound})
            made = subproblem.Subproblem(problem, Robustness(problem), np.zeros(problem.size))
            margins = subproblem._Iterate(made, np.zeros(made.flow.size)).margins
            rows = np.split(margins, np.cumsum([block.size for block in made.blocks]))
            key = f"points.0.limits.{name}"
            [own] = [r for r, block in zip(rows, made.blocks, strict=False) if block[:2] == (key, side)]
            checks = problem.point_limits.checks(predicted(problem))
            [check] = [each for each in checks if (each.key, each.side) == (key, side)]
            assert (own.min() >= 0) == check.holds == (room > 0), (side, bound, value)


def case_for(name, bounds=None):
    """The simplest case in which a quantity can be limited."""
    points, constraints = [{"cl": 0.5}], {"thickness": THICK}
    if name == "cl":
        points.append({"alpha": 3, "goal": "none"})
    if bounds and name in POINT_QUANTITIES:
        points[-1]["limits"] = {name: bounds}
    elif bounds:
        special = {"thickness": bounds | THICK, "thickness_at": [{"x": SPAR, **bounds}]}
        constraints[name] = special.get(name, bounds)
    needs = {"local_mach": {"flow": ANY_LIMIT["flow"]}, "hinge_moment": {"flap": ANY_LIMIT["flap"]}}
    return {"points": points, "constraints": constraints, **needs.get(name, {})}


@pytest.fixture(scope="module")
def optimum_of(design):
    """Solves each distinct case once."""
    solve = cache(lambda text: design(**json.loads(text)).optimized)
    return lambda case: solve(json.dumps(case))


def slack_range(quantity, value):
    """Seeded bounds on each side of `value`, but for a side whose default they would lift."""
    generator, bounds = random.Random(quantity.name), {}
    for side, default in zip(SIDES, quantity.default, strict=True):
        farthest = quantity.plausible[side == "max"] if default is None else default
        room = min(generator.uniform(0.15, 0.4) * span(quantity), 0.8 * abs(value - farthest))
        if room > 0.05 * span(quantity) or (default is None and room > 10 * quantity.clearance):
            bounds[side] = value - sign_of(side) * room
    assert bounds
    return bounds


@pytest.mark.slow
@pytest.mark.parametrize("name", [*SHAPES, *POINT_QUANTITIES])
def test_a_slack_limit_leaves_the_optimum_within_half_a_percent(optimum_of, name):
    free = optimum_of(case_for(name))
    point = free.points[-1]
    if name in SHAPES:
        value = SHAPES[name].measured(Profiles.of(free.airfoil))
    elif name == "stall_margin":
        [peak] = NeuralFoilSolver().solve(free.airfoil, [Condition(point.flow, StallOnset(point.alpha))])
        value = peak.alpha - point.alpha
    else:
        value = getattr(point, name)
    limited = optimum_of(case_for(name, slack_range((SHAPES | POINT_QUANTITIES)[name], value)))
    assert limited.feasible
    assert limited.objective == pytest.approx(free.objective, rel=0.005)


@pytest.mark.slow
def test_a_slack_camber_limit_leaves_a_reflexed_section_alone_and_costs_nothing(design):
    case = {
        "airfoil": "mh45",
        "flow": {"reynolds": 3e5},
        "points": [{"cl": 0.5, "limits": {"cm": {"min": 0.04}}}],
    }
    free, slack = (
        design(**case, constraints={"thickness": {"min": 0.09}} | more)
        for more in ({}, {"camber": {"min": 0.001}})
    )
    assert free.optimized.geometry.camber > 0.01
    assert slack.optimized.objective == pytest.approx(free.optimized.objective, rel=0.005)
    assert slack.limit_costs and "constraints.camber" not in {cost.key for cost in slack.limit_costs}


@pytest.mark.parametrize("definitions", [GOALS, POINT_QUANTITIES, SHAPE_QUANTITIES])
def test_an_unknown_quantity_or_goal_is_an_error_that_lists_the_known(definitions):
    with pytest.raises(InputError, match=f"'range' is not one of {next(iter(definitions))}, "):
        defined(definitions, "range")


def test_an_unknown_goal_that_slips_past_the_reader_is_not_taken_for_another():
    case = make_case({"airfoil": "naca2412", "points": [{"cl": 0.5}]})
    object.__setattr__(case.settings.points[0], "goal", "range")
    with pytest.raises(InputError, match="'range' is not one of drag"):
        Problem(case)
