"""Wing files: their units, their loft, and what is refused or warned of."""

import numpy as np
import pytest

from airfoil_opt import InputError
from airfoil_opt.quantities.shape import measure
from airfoil_opt.study.wing.reading import read_wing
from airfoil_opt.study.wing.stations import Duty, station_case
from airfoil_opt.study.wing.wing import Air


def stations(*rows):
    return [{"airfoil": "naca2412", "chord": 0.2} | row for row in rows]


def test_numbers_may_have_units(keys):
    rows = stations({"y": 0, "chord": "8in"}, {"y": "150 cm", "x": "30mm", "chord": "0,18 m", "twist": "-2°"})
    file = read_wing(
        keys | {"mass": "520g", "cl": None, "speed": {"from": "20kt", "to": "72km/h"}, "stations": rows}, {}
    )
    tip = file.wing.stations[1]
    assert (file.wing.mass, file.wing.stations[0].chord) == (0.52, 0.2032)
    assert (tip.y, tip.x, tip.chord, tip.twist) == (1.5, 0.03, 0.18, -2)
    assert file.wing.speed([file.lifts[0], file.lifts[-1]]) == pytest.approx([20, 10.289], abs=0.001)


@pytest.mark.parametrize(
    ("altitude", "density", "viscosity"),
    [(0, 1.225, 1.461e-5), (3000, 0.9091, 1.863e-5), (15000, 0.1937, 7.34e-5)],
)
def test_the_air_is_the_standard_atmosphere(altitude, density, viscosity):
    assert Air.at(altitude)[:2] == pytest.approx((density, viscosity), rel=0.002)


def test_a_longer_chord_counts_for_more_in_the_loft(keys):
    rows = stations(
        {"y": 0, "chord": 0.3, "airfoil": "naca0016"},
        {"y": 1, "chord": 0.1, "twist": -4, "airfoil": "naca0008"},
    )
    wing = read_wing(keys | {"stations": rows}, {}).wing
    assert measure(wing.section(0.5)).thickness == pytest.approx(0.14, abs=1e-4)
    assert wing.lofted(wing.column("twist"), 0.5) == pytest.approx(-1)


def test_ribs_stand_at_each_station_and_each_multiple_of_their_spacing(keys):
    rows = stations({"y": 0}, {"y": 0.41}, {"y": 0.7})
    assert read_wing(keys | {"stations": rows}, {}).rib_places == [0, 0.41, 0.7]
    assert read_wing(keys | {"stations": rows}, {"ribs.spacing": "200mm"}).rib_places == [
        0,
        0.2,
        0.41,
        0.6,
        0.7,
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stations": stations({"y": 0})}, "stations: there are 1. Give 2 to 20"),
        ({"stations": stations(*({"y": y / 10} for y in range(21)))}, "stations: there are 21"),
        ({"stations": stations({"y": 0}, {"y": 1}, {"y": 0.5})}, "stations.2.y: 0.5 is not beyond the 1"),
        ({"stations": stations({"y": 0.1}, {"y": 1})}, "Give it y: 0"),
        ({"stations": stations({"y": 0, "chord": 200}, {"y": 900, "chord": 150})}, "write 200mm"),
        ({"stations": stations({"y": 0}, {"y": 1, "x": 30})}, "stations.1.x: 30 m is too long"),
        ({"stations": stations({"y": 0}, {"y": "1 furlong"})}, "'furlong' is not a unit here"),
        ({"stations": stations({"y": 0}, {"y": 1, "airfoil": "nothing"})}, "stations.1.airfoil: 'nothing'"),
        ({"ribs": {"spacing": 50}}, "write 50mm"),
        ({"ribs": {"spacing": "2mm"}}, "limit of 200 ribs"),
        ({"flap": {"hinge": 0.8}}, "flap: a wing is solved with no flap"),
        ({"flow": {"reynolds": 1e6}}, "a wing takes no reynolds"),
        ({"speed": {"from": 10, "to": 20}}, "either speed or cl"),
        ({"cl": None, "speed": {"from": 6, "to": 20}}, "is below the stall speed of 10."),
        ({"cl": {"from": 0.5, "to": 1.4}}, "is below the stall speed"),
        ({"cl": {"from": 0.5, "to": 1.25}}, "is below the stall speed"),  # which only the solver finds
        ({"mass": 4000}, "Check the mass's unit"),
        ({"constraints": {"thickness": {"min": 12}}}, "constraints.thickness.min: at station 1, 12 is not"),
    ],
)
def test_a_bad_wing_is_refused_at_its_line_and_leaves_nothing(cli, write_wing, tmp_path, changes, message):
    ran = cli("wing", write_wing(**changes), "--jobs", 1)
    assert (ran.status, message in ran.err) == (2, True), ran.err
    assert "wing.yaml:" in ran.err and not list(tmp_path.glob("runs/*"))


def test_a_case_and_a_wing_each_name_the_other_command(cli, write_wing, write_case):
    assert "Run it with `airfoil-opt wing`" in cli("run", write_wing()).err
    assert "Run it with `airfoil-opt run`" in cli("wing", write_case()).err
    assert "--vs: 'nothing'" in cli("wing", write_wing(), "--no-design", "--vs", "nothing").err


@pytest.mark.parametrize(
    ("tip", "mass", "warning"),
    [
        ({"y": 1, "x": 0.5}, 2, "swept by 27°"),
        ({"y": 0.3}, 1, "aspect ratio is only 3.0"),
        ({"y": 1, "chord": 0.03}, 0.5, "Station 2 flies at"),
    ],
)
def test_the_limits_of_the_method_are_warned_of(keys, tip, mass, warning):
    [found] = read_wing(keys | {"mass": mass, "stations": stations({"y": 0}, tip)}, {}).warnings()
    assert warning in found
    assert not list(read_wing(keys, {}).warnings())


def test_levelled_airfoils_share_one_warning(keys):
    rows = stations({"y": 0, "airfoil": "ag35"}, {"y": 1, "airfoil": "ag36"})
    [warning] = read_wing(keys | {"stations": rows}, {}).warnings()
    assert warning.startswith("Levelled the chord of ag35, ag36.")


def test_a_stations_case_has_its_duty_and_the_wings_keys(keys):
    changes = {
        "keep.moment": "true",
        "constraints.camber.max": 0.05,
        "stations.1.constraints.camber.max": 0.03,
    }
    file, duty = read_wing(keys | {"flow": {"n_crit": 7}}, changes), Duty(0.4, 0.6, 2e5)
    root, tip = (station_case(file, index, duty).settings for index in (0, 1))
    assert (root.constraints.camber.max, tip.constraints.camber.max) == (0.05, 0.03)
    assert root.keep.model_dump(exclude_none=True).keys() == {"stall", "moment", "structure"}
    assert (root.flow.n_crit, root.flow.reynolds_sqrt_cl) == (7, pytest.approx(2e5 * np.sqrt(0.5), abs=1))
    assert [point.lifts[-1] for point in root.points] == [0.6, 0.5] and root.points[1].limits.alpha
    assert station_case(file, 1, Duty(-0.1, 0.6, 2e5)).settings.flow.reynolds == 2e5
    with pytest.raises(InputError, match=r"stations\.1\.constraints\.camber"):
        station_case(read_wing(keys, {"stations.1.constraints.camber": {"min": 3}}), 1, duty)
