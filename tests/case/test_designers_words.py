"""Ranges, bounds relative to the start, the stall and flaps, as a case file has them."""

import pytest

from airfoil_opt import InputError, load_case
from airfoil_opt.problem.problem import Problem

CASE = """\
airfoil: naca2412
flap: {hinge: 0.75, min: -5, max: 10}
points:
  - cl: {from: 0.2, to: 1.0}
    weight: 3
    limits: {cd: {max: start}}
  - {cl: 0.4, flap: 0}
  - {cl: max, goal: none, limits: {cl: {min: start - 0.05}}}
constraints:
  thickness: {min: start, max: start + 5%}
"""


@pytest.fixture
def load(tmp_path):
    def read(text=CASE, **overrides):
        (tmp_path / "wing.yaml").write_text(text, encoding="utf-8")
        return load_case(tmp_path / "wing.yaml", overrides)

    return read


def test_a_range_is_points_that_share_its_weight_and_lifts_between_them(load):
    points = Problem(load(**{"points.0.cl.steps": 3})).points
    assert [(each.source, each.weight) for each in points.design] == [(0, 1), (0, 1), (0, 1), (1, 1), (2, 0)]
    lifts = sorted(each.lift for each in points.all[: points.limited] if each.source == 0)
    assert (lifts[0], lifts[-1], len(lifts)) == (0.2, 1.0, 19)
    assert points.free_flaps == [0, 1, 2, 4]


def test_shape_bounds_are_taken_from_the_start_and_keep_their_expression(load):
    relative = {"thickness_at": [{"x": 0.3, "min": "start - 0.01"}], "camber": {"min": "start-10%"}}
    relative |= {"thickness": {"min": "start", "max": "start + 5%"}, "reversals": {"max": "start + 2"}}
    limits = Problem(load(constraints=relative)).shape_limits
    found = {each.expression: each.bound for each in limits.limits if each.expression}
    expected = {"start": 0.12, "start + 5%": 0.126, "start - 10%": 0.0172, "start - 0.01": 0.11}
    expected["start + 2"] = 2
    assert (found, limits.reversals) == (pytest.approx(expected, abs=2e-4), 2)


@pytest.mark.parametrize(
    "spelling", ["start-0.05", "Start − 0.05", "START - 5e-2", "start - 0,05", "'start -.05'"]
)
def test_a_relative_bound_may_be_spelt_as_people_type_it(load, spelling):
    assert load(CASE.replace("start - 0.05", spelling)).identity("XFoil") == load().identity("XFoil")


def test_the_older_names_of_two_limits_mean_the_same(load):
    older, newer = (
        load(CASE + f"  {radius}: {{min: 0.01}}\n  {angle}: {{max: 20}}\n")
        for radius, angle in (("nose_radius", "tail_angle"), ("leading_edge_radius", "trailing_edge_angle"))
    )
    assert older.identity("XFoil") == newer.identity("XFoil") != load().identity("XFoil")


def test_a_default_written_out_is_the_same_run_and_another_count_is_not(load):
    plain, same, other = (
        load(**keys).identity("XFoil")
        for keys in ({}, {"shape.control_points": 21}, {"shape.control_points": 13})
    )
    assert plain.digest == same.digest != other.digest


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "from: 0.2, to: 1.0",
            "from: 1.0, to: 0.2",
            r":4: points.0.cl: from 1 is not below to 0.2. Swap them",
        ),
        ("to: 1.0", "too: 1.0", r":4: points.0.cl.too: unknown key. Did you mean to\?"),
        ("to: 1.0", "to: 1.0, steps: 99", r":3: points: the ranges make 101 points"),
        ("cl: 0.4", "cl: 0.2-1", r":7: points.1.cl: .*\{from: 0.2, to: 1\}, max or min"),
        ("hinge: 0.75", "hinge: 1.2", r":2: flap.hinge: 1.2 is out of range. Give at most 0.95"),
        ("max: 10", "max: 45", r":2: flap.max: 45° is too far to trust the solvers. Give -20 to 20"),
        ("min: -5", "min: 11", r":2: flap: min 11 is above max 10"),
        ("flap: 0", "flap: 12", r":7: points.1.flap: 12° is outside the flap's -5 to 10"),
        ("flap: {hinge: 0.75, min: -5, max: 10}", "", r":7: points.1.flap: the case has no flap. Add one"),
        ("goal: none, ", "", r":8: points.2: `cl: max` needs `goal: lift`"),
        ("{cl: {min: start - 0.05}}", "{cd: {max: 0.1}}", r":8: points.2: at `cl: max` only cl"),
        ("start - 0.05", "start * 0.9", r":8: .*'start \* 0.9' is not a bound. Write it like 0.6, start"),
        (
            "start + 5%",
            "0.1",
            r":10: constraints.thickness: with the start's figure, min 0.12\d* is above max 0.1",
        ),
        ("start + 5%", "start", r":10: constraints.thickness: a search cannot hit so narrow a range"),
    ],
)
def test_a_fault_names_the_file_the_line_and_the_fix(load, old, new, message):
    with pytest.raises(InputError, match="wing.yaml" + message):
        load(CASE.replace(old, new))
