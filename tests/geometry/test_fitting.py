import numpy as np
import pytest

from airfoil_opt.formats.loading import load_airfoil
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.fitting import fit_error, fit_space, reshaped
from airfoil_opt.geometry.measures import defect
from airfoil_opt.geometry.naca import naca_airfoil
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.quantities.shape import measure


def fitted(airfoil, count):
    figures = measure(airfoil)
    space = fit_space(
        reshaped(Profiles.of(airfoil), figures.thickness, figures.camber, figures.trailing_edge_gap), count
    )
    assert space.size == 2 * count
    return space.airfoil(np.zeros(space.size), "Fit")


@pytest.mark.parametrize("count", range(7, 25))
def test_any_number_of_control_points_gives_a_close_sound_fit(count):
    airfoil = naca_airfoil("2412")
    fit = fitted(airfoil, count)
    assert fit_error(airfoil, fit) < 0.001
    assert defect(Profiles.of(fit))[0] == 0
    assert measure(fit).thickness == pytest.approx(0.12, abs=0.001)


@pytest.mark.parametrize(("name", "limit"), [("naca0012", 0.001), ("naca4415", 0.0015), ("s1223", 0.004)])
def test_seven_points_fit_closely_and_more_fit_closer(name, limit):
    airfoil = load_airfoil(name)
    few, many = (fit_error(airfoil, fitted(airfoil, count)) for count in (7, 16))
    assert many < few < limit


def test_fit_error_is_the_greatest_distance():
    thin, thick = naca_airfoil("0012"), naca_airfoil("0014")
    assert fit_error(thin, thin) < 1e-4
    assert fit_error(thick, thin) == pytest.approx(0.01, abs=1e-4)
    assert fit_error(Airfoil("Large", thick.points * 200 + 5), thin) == pytest.approx(0.01, abs=1e-4)


@pytest.mark.parametrize(
    ("digits", "thickness", "camber", "gap"),
    [
        ("0012", 0.15, 0.02, 0.0),
        ("4412", 0.09, 0.01, 0.005),
        ("4412", 0.12, 0.0, 0.01),
        ("2412", 0.12, 0.04, 0.0),
    ],
)
def test_reshaping_gives_the_figures_asked_for(digits, thickness, camber, gap):
    figures = measure(
        Airfoil("Reshaped", reshaped(Profiles.of(naca_airfoil(digits)), thickness, camber, gap))
    )
    assert figures.thickness == pytest.approx(thickness, abs=5e-4)
    assert figures.camber == pytest.approx(camber, abs=0.002)
    assert figures.trailing_edge_gap == pytest.approx(gap, abs=1e-4)


def test_reshaping_to_the_same_figures_changes_nothing():
    airfoil = naca_airfoil("4412")
    figures = measure(airfoil)
    outline = reshaped(Profiles.of(airfoil), figures.thickness, figures.camber, figures.trailing_edge_gap)
    assert fit_error(airfoil, Airfoil("Same", outline)) < 3e-4
