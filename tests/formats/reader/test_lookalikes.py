"""Fins that look like mirrored airfoils, tables that look like airfoils, and rows that look like names."""

from pathlib import Path

import numpy as np
import pytest

from airfoil_opt import InputError, load_airfoil, make_airfoil
from airfoil_opt.quantities.shape import measure

FAULTS = Path(__file__).parents[2] / "faults"
X = np.linspace(0, 1, 41)
RADII = np.linspace(0.2, 1, 17)
NACA = load_airfoil("naca2412").resampled(41)


def test_a_bevelled_fin_keeps_its_own_order():
    fin = load_airfoil(FAULTS / "bevelled-fin.dat")
    assert np.array_equal(fin.points, np.loadtxt(FAULTS / "bevelled-fin.dat", skiprows=1))
    assert fin.warnings == ()
    assert measure(fin).trailing_edge_gap == pytest.approx(0.04)
    # The spline through the points overshoots the end of the bevel a little.
    assert measure(fin).thickness == pytest.approx(0.04, abs=0.002)


HALF_THICKNESSES = {
    "thin plate": np.interp(X, [0, 0.1], [0, 0.005]),
    "thick plate": np.interp(X, [0, 0.3], [0, 0.04]),
    "wedge": 0.04 * X,
    "ogive": 0.02 * X * (2 - X),
    "boat tail": np.interp(X, [0, 0.7, 1], [0, 0.04, 0.005]),
}
ORDERS = {
    "Selig": lambda upper, lower: np.r_[upper[::-1], lower[1:]],
    "lower side first, in mm": lambda upper, lower: 80 * np.r_[lower[::-1], upper[1:]],
    "Lednicer": lambda upper, lower: np.r_[upper, lower],
    "closed": lambda upper, lower: np.r_[upper[::-1], lower[1:], upper[-1:]],
    "from the nose": lambda upper, lower: np.r_[upper, lower[::-1]],
    "facing right": lambda upper, lower: np.r_[upper[::-1], lower[1:]] * [-1, 1],
}


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("fin", HALF_THICKNESSES)
def test_a_sharp_nose_leads_and_a_base_trails(fin, order):
    sides = np.c_[X, HALF_THICKNESSES[fin]], np.c_[X, -HALF_THICKNESSES[fin]]
    assert make_airfoil(ORDERS[order](*sides)).points == pytest.approx(ORDERS["Selig"](*sides), abs=1e-6)


def test_a_double_wedge_that_is_thickest_at_the_rear_is_not_mirrored():
    half = np.interp(X, [0, 0.75, 1], [0, 0.03, 0])
    points = ORDERS["Selig"](np.c_[X, half], np.c_[X, -half])
    assert make_airfoil(points).points == pytest.approx(points)


@pytest.mark.parametrize("facing", [1, -1])
def test_a_round_nose_without_its_foremost_point_is_no_base(facing):
    from_nose = np.r_[NACA[19::-1], NACA[:20:-1]]
    assert measure(make_airfoil(from_nose * [facing, 1])).thickness_position == pytest.approx(0.3, abs=0.02)


def test_a_blade_table_is_refused():
    with pytest.raises(InputError, match=r"blade-table.txt, line 19: .* not an airfoil"):
        load_airfoil(FAULTS / "blade-table.txt")


@pytest.mark.parametrize(
    "pieces",
    [
        [np.c_[RADII, 0.2 - 0.15 * RADII, 0.03 - 0.02 * RADII]],
        [np.c_[RADII, 0.2 - 0.15 * RADII, 0.03 - 0.02 * RADII][::-1]],
        [np.c_[X, 0.12 - 0.08 * X], "\n", np.c_[X, 0.06 - 0.03 * X]],
        [500 * np.c_[RADII, 0.05 * np.sqrt(1 - RADII**2), -0.1 * np.sqrt(1 - RADII**2)]],
        ["r/R c/R t/c\n", np.c_[RADII, 0.1 + (RADII - 0.2) * (1 - RADII) / 2, 0.12 - RADII / 10]],
    ],
    ids=["columns", "from the tip", "from the axis", "planform", "equal at the root"],
)
def test_other_curves_against_a_radius_are_refused(read, pieces):
    with pytest.raises(InputError, match=r"line \d+: .* not (an airfoil|a shape)"):
        read(*pieces)


def test_a_table_that_lacks_its_leading_edge_is_still_read(read):
    upper, lower = NACA[18::-1], NACA[22:]
    assert measure(read(upper, "\n", lower)).thickness == pytest.approx(0.12, abs=0.003)


def test_a_damaged_first_row_is_refused_with_its_line():
    with pytest.raises(InputError, match=r'first-row.csv, line 2: "n/a,0.00126" is not a point'):
        load_airfoil(FAULTS / "first-row.csv")


@pytest.mark.parametrize("above", ["", "x,y\n", "NACA 2412\n"])
@pytest.mark.parametrize(
    "row", ["?,0.00126", "1.00000,", ",0.00126", "1,NA", "n/a,n/a", "l.00000,0.00126", "1.0OOOO,0.00l26"]
)
def test_a_damaged_first_row_is_no_name(read, above, row):
    with pytest.raises(InputError, match=f"line {2 if above else 1}: .* is not a point"):
        read(f"{above}{row}\n", NACA[1:], separator=",")


def test_a_damaged_last_row_is_no_note(read):
    with pytest.raises(InputError, match=r"line 41: .* is not a point"):
        read(NACA[:-1], "n/a -0.00126\n")


@pytest.mark.parametrize("name", ["Rib 0", "Version 1.0", "t/c 0.120", "gap 0.0025", "x y\nNACA 2412"])
def test_a_name_with_a_number_is_still_a_name(read, name):
    assert read(f"{name}\n", NACA).name == name.splitlines()[-1]
