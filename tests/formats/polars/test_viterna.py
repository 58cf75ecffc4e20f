"""The extension of a polar to ±180°."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from airfoil_opt.formats.polars.section import Curves
from airfoil_opt.formats.polars.viterna import circle_angles, extended


def solved(first, last, zero_lift=-3.0, least_cd=0.008):
    alpha = np.arange(first, last + 1.0)
    cl = 1.4 * np.tanh(0.08 * (alpha - zero_lift))
    return Curves(alpha, cl, least_cd + 2e-4 * alpha**2, np.full(len(alpha), 0.025 * zero_lift))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    first=st.integers(-25, 3),
    last=st.integers(7, 25),
    zero_lift=st.floats(-12, 2),
    least_cd=st.floats(0.003, 0.05),
    aspect_ratio=st.floats(1, 50),
)
def test_any_polar_extends_to_continuous_curves_with_positive_drag(
    first, last, zero_lift, least_cd, aspect_ratio
):
    points, alpha = solved(first, last, zero_lift, least_cd), np.linspace(-180, 180, 36001)
    circle, mirror = (extended(each, alpha, aspect_ratio) for each in (points, points.flipped()))
    assert circle.cd.min() >= least_cd
    for name in ("cl", "cd", "cm"):
        values = getattr(circle, name)
        assert np.abs(np.diff(values)).max() < 0.01
        assert values[0] == pytest.approx(values[-1], abs=1e-12)
        assert getattr(circle.at(points.alpha), name) == pytest.approx(getattr(points, name), abs=1e-9)
        assert np.allclose(getattr(mirror.flipped(), name), values, atol=1e-9)


def test_the_extension_has_viternas_values():
    stall = Curves(*np.array([[-10, -0.6, 0.03, 0], [0, 0.3, 0.01, 0], [15, 1.3, 0.05, 0]]).T)
    circle = extended(stall, circle_angles(1), 20).at(np.array([30, 90, 150, -90]))
    # By hand, with Cd max 1.47: A2 = 0.25868 and B2 = -0.05018.
    assert circle.cl == pytest.approx([1.0245, 0, -0.7 * 1.0245, 0], abs=2e-4)
    assert circle.cd == pytest.approx([0.3240, 1.47, 0.3240, 1.47], abs=2e-4)
    assert circle.cm[[1, 3]] == pytest.approx([-1.47 / 4, 1.47 / 4])  # the force acts at the middle


@pytest.mark.parametrize("step", [0.1, 0.7, 2])
def test_the_angles_rise_and_include_every_solved_one(step):
    angles = circle_angles(step)
    assert (angles[0], angles[-1]) == (-180, 180) and np.diff(angles).min() > 0.05
    assert {round(-step * n, 6) for n in range(int(25 / step))} <= set(angles.tolist())
