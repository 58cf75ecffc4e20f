"""Which way up a section is, and what follows from that."""

from pathlib import Path

import numpy as np
import pytest

from airfoil_opt import (
    Airfoil,
    InputError,
    compare,
    edit_airfoil,
    load_airfoil,
    make_airfoil,
    make_case,
    polar,
)
from airfoil_opt.case.orientation import is_upside_down
from airfoil_opt.geometry.flap import Flap, deflected
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.geometry.way_up import way_up
from airfoil_opt.quantities.shape import measure

PLANK = str(Path(__file__).parents[1] / "faults" / "plank.dat")


def moment(airfoil):
    return polar(airfoil, 3e5, alphas=[0], solver="neuralfoil").column("cm")[0]


@pytest.mark.parametrize(
    "name",
    [PLANK, "mh49", "e186", "mh45", "naca23112", "ah94w301", "sc20714", "rae2822", "naca1408", "s1223"],
    ids=lambda name: Path(name).stem,
)
def test_a_section_is_upright_and_its_mirror_image_inverted(name):
    airfoil = load_airfoil(name)
    assert (way_up(Profiles.of(airfoil)), way_up(Profiles.of(airfoil.flipped()))) == (1, -1)


@pytest.mark.parametrize("name", ["naca0010", "naca1410", "mh45"])
def test_an_elevator_does_not_turn_a_section_over(name):
    assert way_up(Profiles.of(deflected(load_airfoil(name), Flap(0.8, -3)))) == 1


def test_a_symmetric_section_has_no_way_up():
    assert way_up(Profiles.of(load_airfoil("naca0012"))) == 0


def test_s_shaped_sections_are_compared_at_positive_lifts():
    def lifts(*airfoils):
        return compare(airfoils, 3e5, alphas=[0], solver="neuralfoil", jobs=1).request.lifts

    assert lifts(PLANK, "e230", "ah94w301") == [0.3, 0.8]
    assert lifts(edit_airfoil(PLANK, flip=True)) == [-0.3, -0.8]


@pytest.mark.parametrize(
    "edit", [{"camber": 0.01}, {"camber": -0.01, "flip": True}, {"camber_position": 0.3}]
)
def test_an_edit_that_would_turn_a_plank_over_is_refused(edit):
    with pytest.raises(InputError, match=r"camber\w*: is ambiguous .* 0.78"):
        edit_airfoil(PLANK, **edit)


def test_the_camber_that_the_refusal_names_keeps_a_plank_stable(cli):
    refused = cli("export", PLANK, "o.dat", "--camber", "1%")
    assert refused.status == 2 and "--camber=-1%" in refused.err and not Path("o.dat").exists()
    assert cli("export", PLANK, "o.dat", "--camber=-1%").status == 0
    assert moment("o.dat") > moment(PLANK) > 0.02


def test_a_limit_on_the_camber_does_not_turn_the_start_over():
    case = make_case({"airfoil": PLANK, "points": [{"cl": 0.3}], "constraints": {"camber": {"min": 0.005}}})
    scaled = Airfoil("", case.start.scaled_outline(case.settings))
    assert measure(scaled).camber == pytest.approx(0.005, abs=1e-4)
    assert measure(scaled).camber_position < 0.3 and moment(scaled) > 0


def test_a_case_with_no_lift_is_the_way_up_of_its_start():
    starts = load_airfoil(PLANK), edit_airfoil(PLANK, flip=True)
    cases = (make_case({"airfoil": start, "points": [{"cl": 0}]}) for start in starts)
    assert [is_upside_down(case) for case in cases] == [False, True]


def test_a_plank_with_its_columns_swapped_is_read_upright():
    points = load_airfoil(PLANK).points
    assert np.abs(make_airfoil(points[:, ::-1]).points - points).max() < 1e-6
