"""The boundary layer in a comparison and in a run, and what is said of it."""

import csv
import dataclasses

import numpy as np
import pytest

import airfoil_opt
from airfoil_opt.aero.boundary_layer import side_figures
from airfoil_opt.aero.selection import choose_solver
from airfoil_opt.aero.solver import flipped_outcome
from airfoil_opt.geometry.flap import Flap, deflected
from airfoil_opt.report.pressure.contenders import Contender, explanation
from airfoil_opt.report.pressure.section import pressure_section
from airfoil_opt.report.run_report import run_sections
from xfoil_bridge import BoundaryLayer, Flow, Lift, SideLayer, Solution, XFoil

COLUMNS = [
    "airfoil",
    "solver",
    "reynolds",
    "cl",
    "side",
    "x",
    "cp",
    "cf",
    "shape_factor",
    "momentum_thickness",
]
X = np.linspace(0, 1, 101)


@pytest.fixture(scope="module")
def compared(xfoil):
    return airfoil_opt.compare(["clarky", "e387"], 4e5, alphas=[-5, -3, 0, 2, 4], lifts=[0.9])


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def marks_of(chart):
    return [(line.colour, line.name, line.x[0]) for line in chart.series if line.dashes is None]


@pytest.mark.slow
def test_the_verdict_opens_with_the_winner_at_the_lift_and_says_why(compared):
    assert compared.verdict.startswith("At Re 400,000, e387 has the least drag at Cl 0.9. ")
    assert "saved on the upper side, where transition comes later (x/c 0.5" in compared.verdict
    figures, layers = compared.tables()
    assert [row[figures.header.index("Cd at Cl 0.9")][0] for row in figures.rows] == ["0", "★"]
    cells = {label: own for label, *own in layers.rows}
    assert cells["Cd"][1][0] == "★" and cells["Lower bubble"] == cells["Upper separation"] == ["none", "none"]
    for row in compared.table("boundary_layer_figures"):
        assert row["cd_upper"] + row["cd_lower"] == pytest.approx(row["cd"])
        assert row["cd_friction"] + row["cd_pressure"] == pytest.approx(row["cd"])
        assert f"{row['bubble_from_upper']:.2f}–{row['bubble_to_upper']:.2f}" in cells["Upper bubble"]
    for row in compared.table():  # thin-airfoil theory gives 0.11 a degree, and these two about −3.5°
        assert (row["zero_lift_alpha"], row["lift_slope"]) == pytest.approx((-3.6, 0.11), rel=0.1)


@pytest.mark.slow
@pytest.mark.usefixtures("no_pictures")
def test_the_report_marks_the_bubble_and_the_file_has_every_station(compared, tmp_path):
    [section] = [section for section in compared.report().sections if section.topic == "Pressure"]
    assert [chart.title.partition(",")[0] for chart in section.charts] == [
        "Pressure",
        "Skin friction",
        "Shape factor",
    ]
    row = compared.table("boundary_layer_figures")[1]
    assert [mark[1:] for mark in marks_of(section.charts[0]) if mark[0] == 1] == [
        ("transition", row["transition_upper"]),
        ("laminar separation", row["bubble_from_upper"]),
        ("reattachment", row["bubble_to_upper"]),
    ]
    rows = rows_of(compared.save(tmp_path) / "boundary_layer.csv")
    assert list(rows[0]) == COLUMNS and len(rows) == len(compared.table("boundary_layer")) >= 320
    reversed_flow = [float(own["x"]) for own in rows if own["airfoil"] == "E387" and float(own["cf"]) < 0]
    assert row["bubble_from_upper"] < min(reversed_flow) < max(reversed_flow) < row["bubble_to_upper"]


@pytest.mark.slow
def test_neuralfoil_has_xfoils_layer_roughly_and_claims_no_bubble(compared):
    quick = airfoil_opt.compare(["e387"], 4e5, alphas=[2, 3, 4], lifts=[0.9], solver="neuralfoil")
    ours, theirs = (found.entries[Flow(4e5)][-1].at_lifts[0] for found in (quick, compared))
    for side, truth in zip(ours.boundary_layer, theirs.boundary_layer, strict=True):
        aft = truth.x > 0.05
        for name in ("shape_factor", "momentum_thickness"):
            ratio = getattr(side, name) / np.interp(side.x, truth.x[aft], getattr(truth, name)[aft])
            assert np.median(np.abs(ratio - 1)) < 0.03
    assert {row["cf"] for row in quick.table("boundary_layer")} == {None}
    figures, layers = quick.tables()
    assert not any("bubble" in row[0] for row in layers.rows) and "no skin friction" in layers.note
    assert figures.rows[0][figures.header.index("Zero-lift angle")].startswith("≈-3.")


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_a_flapped_run_at_negative_lift_has_xfoils_layer_the_users_way_up(xfoil, monkeypatch, tmp_path):
    asked, series = [], XFoil.series
    monkeypatch.setattr(
        XFoil, "series", lambda *a, **k: asked.append(k.get("boundary_layer")) or series(*a, **k)
    )
    case = airfoil_opt.make_case(
        {
            "airfoil": airfoil_opt.load_airfoil("naca2412").flipped(),
            "flow": {"reynolds": 4e5},
            "flap": {"hinge": 0.7, "height": 0.8},
            "points": [{"cl": -0.9, "flap": -5}],
            "optimizer": {"method": "sca", "agents": 2, "iterations": 1},
        }
    )
    bare = airfoil_opt.optimize(case, polars=False)
    assert asked and not any(asked) and bare.table("boundary_layer") == []
    assert "is not solved" in next(s.text for s in run_sections(bare) if s.topic == "Pressure")

    result = airfoil_opt.optimize(case)
    folder = airfoil_opt.save_result(result, tmp_path / "run")
    assert list(rows_of(folder / "boundary_layer.csv")[0]) == [*COLUMNS, "flap", "point"]
    [point] = airfoil_opt.load_result(folder).initial.points
    outline = deflected(case.airfoil, Flap(0.7, -5, 0.8)).points
    direct = xfoil.solve(outline, Flow(4e5), Lift(-0.9), panels=point.panels, boundary_layer=True)
    for side, truth in zip(point.boundary_layer, direct.boundary_layer, strict=True):
        assert np.array([*vars(side).values()]) == pytest.approx(np.array([*vars(truth).values()]), abs=5e-3)
        assert side.cf == pytest.approx(truth.cf, abs=5e-5)
    upper, lower = side_figures(point.solution)
    assert (
        lower.cd > 3 * upper.cd and upper.bubbles[0][0] < 0.7 < upper.bubbles[0][1]
    )  # in the hinge's corner
    assert side_figures(flipped_outcome(point.solution)) == [lower, upper]


@pytest.mark.slow
def test_a_layer_is_not_given_for_figures_that_xfoil_does_not_find_again(xfoil):
    solver, airfoil = choose_solver("xfoil")[0], airfoil_opt.load_airfoil("naca0012")
    assert solver.boundary_layer(airfoil, Flow(1e6), None, Solution(0, 0, 0.008, 0, 0.7, 0.7)) is None


def contender(name, cd, pressure=0.002, transition=0.5, separated=(2, 2), is_void=False):
    """Its lower side is that of every other, so that all of a difference is on the upper."""
    cf = np.where((separated[0] < X) & (separated[1] > X), -1e-3, 1e-3)
    upper, lower = (
        SideLayer(X, 0 * X, cf, 2 + 0 * X, X * (cd - 0.002)),
        SideLayer(X, 0 * X, 1 + X, 2 + 0 * X, X * 0.002),
    )
    cp = np.c_[np.r_[X[::-1], X[1:]], np.zeros(201)]
    solution = Solution(2, 0.5, cd, 0, transition, 1, cp, pressure, 160, BoundaryLayer(upper, lower))
    return Contender(name, solution, is_supersonic=is_void)


@pytest.mark.parametrize(
    ("rival", "words"),
    [
        ({"cd": 0.00805}, "a and b have the same drag within 1 %."),
        ({"cd": 0.01}, "a has 20 % less drag than b, mostly as friction; "),
        (
            {"cd": 0.01, "transition": 0.3},
            "upper side, where transition comes later (x/c 0.50 against 0.30).",
        ),
        ({"cd": 0.01, "transition": 0.7}, "of that is saved on the upper side."),
        (
            {"cd": 0.01, "pressure": 0.004, "separated": (0.803, 2)},
            "attached longer (to x/c 1.00 against 0.8",
        ),
        ({"cd": 0.01, "separated": (0.303, 0.503)}, "it has no bubble (against one from x/c 0.3"),
    ],
)
def test_the_sentence_names_only_what_favours_the_winner(rival, words):
    field = [contender("b", **rival), contender("void", 0.001, is_void=True), contender("a", 0.008)]
    assert words in explanation(field, "Cl 0.5")


def test_a_section_marks_a_turbulent_separation_and_says_what_is_not_solved():
    bare = contender("bare", 0.009)
    field = [
        contender("a", 0.008, separated=(0.803, 2)),
        Contender("stalled", None, "past the stall"),
        dataclasses.replace(bare, solution=dataclasses.replace(bare.solution, boundary_layer=None)),
    ]
    section = pressure_section("", "Cl 0.5", field, "XFoil", lift=0.5)
    assert "No solution for stalled: past the stall. The boundary layer of bare is not solved" in section.text
    assert ["Upper transition", "0.50", "–", "0.50"] in section.tables[0].rows
    assert ["Upper bubble", "none", "–", "–"] in section.tables[0].rows
    assert (0, "turbulent separation", pytest.approx(0.805)) in marks_of(section.charts[0])
    assert len(section.charts) == 5  # three airfoils are too many for both sides in a small chart


def test_the_verdict_has_a_winner_for_each_lift_and_names_who_has_no_figure():
    found = airfoil_opt.compare(
        ["naca0009", "naca4415"], 1e6, alphas=[0], lifts=[0, 1, 1.5, 3], solver="neuralfoil"
    )
    assert found.verdict.startswith(
        "At Re 1,000,000, naca0009 has the least drag at Cl 0, and naca4415 at Cl 1 and 1.5; "
        "there is no figure for naca0009 at Cl 1.5; there is no figure for any airfoil at Cl 3."
    )
