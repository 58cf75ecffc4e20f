"""Files as they are really saved, one of each kind that is easily misread."""

from pathlib import Path

import pytest

from airfoil_opt.aero.solver import Condition
from airfoil_opt.aero.xfoil import XFoilSolver
from airfoil_opt.formats.reader import read_airfoil
from airfoil_opt.quantities.shape import measure
from xfoil_bridge import Flow, Lift

SAMPLES = Path(__file__).parent / "samples"


@pytest.mark.parametrize(
    ("file", "thickness", "camber", "gap"),
    [
        ("openfast_coords.txt", 0.12, 0.019, 0.0025),
        ("openvsp_symmetric.af", 0.12, 0, 0.0025),
        ("solidworks_inches.sldcrv", 0.12, 0.019, 0.0025),
        ("sorted_by_x.csv", 0.12, 0, 0),
        ("table_camber_thickness.csv", 0.12, 0.02, 0.0025),
        ("table_empty_cells.txt", 0.12, 0.039, 0.0026),
        ("table_lower_unsigned.txt", 0.12, 0.02, 0.0026),
        ("xoptfoil2_bezier.bez", 0.12, 0.02, 0),
        ("airfoil_editor.bsp", 0.1022, 0.0188, 0),
        ("flatback_curved_base.dat", 0.31, 0.02, 0.1),
        ("flatback_mirrored.dat", 0.421, 0.04, 0.2),
        ("tail_overlap.dat", 0.12, 0.019, 0),
    ],
)
def test_each_sample_has_its_shape(file, thickness, camber, gap):
    found = measure(read_airfoil(SAMPLES / file))
    assert (found.thickness, found.camber) == pytest.approx((thickness, camber), abs=5e-4)
    assert found.trailing_edge_gap == pytest.approx(gap, abs=1e-4)


def test_a_step_is_named_with_the_overshoot_that_it_causes():
    *_, step, overshoot = read_airfoil(SAMPLES / "kf_step.dat").warnings
    assert "step or a corner at x = 0.500, on lines 7, 8" in step
    assert "overshoots" in overshoot


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "reynolds", "cd"), [("flatback_curved_base.dat", 3e6, 0.015), ("tail_overlap.dat", 1e6, 0.006)]
)
def test_xfoil_solves_a_mended_trailing_edge(xfoil, file, reynolds, cd):
    [point] = XFoilSolver(xfoil).solve(read_airfoil(SAMPLES / file), [Condition(Flow(reynolds), Lift(0.5))])
    assert point.cd == pytest.approx(cd, rel=0.1)


def test_a_first_row_in_full_width_digits_is_not_lost(read):
    file = SAMPLES / "table_camber_thickness.csv"
    typed = file.read_text().replace("0.00000", "\uff10\uff0e\uff10", 1)
    assert (read(typed).points == read_airfoil(file).points).all()
