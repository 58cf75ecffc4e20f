"""A program written for any release keeps working."""

import inspect
from pathlib import Path

import pytest

import airfoil_opt
from airfoil_opt.case.flow_options import FlowOptions, StreamOptions
from airfoil_opt.quantities.shape import NEWER_NAMES
from store_interface import interface

RELEASES = sorted(Path(__file__).with_name("stored").glob("interfaces/*.txt"))
# Helpers that took or gave only internal values, and that later releases dropped.
NEVER_PUBLIC = ("airfoil_opt.Case.mach_place", "value optimized.limits.of", "airfoil_opt.Ranking.solved(")


@pytest.mark.slow
@pytest.mark.usefixtures("no_pictures")
def test_every_name_signature_flag_and_output_field_of_each_release_remains():
    today = {*interface(), *(f"case key {older}" for older in NEWER_NAMES)}
    assert len(RELEASES) >= 4
    for release in RELEASES:
        lines = release.read_text(encoding="utf-8").splitlines()
        lost = [line for line in lines if line not in today and not line.startswith(NEVER_PUBLIC)]
        assert lost == [], release.stem


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("polar", FlowOptions),
        ("compare", FlowOptions),
        ("export_polars", FlowOptions),
        ("improve", StreamOptions),
    ],
)
def test_a_function_shows_every_flow_option_with_its_default(name, options):
    parameters = inspect.signature(getattr(airfoil_opt, name)).parameters
    keywords = {option: default for option, default in vars(options()).items() if option != "reynolds"}
    assert {option: parameters[option].default for option in keywords} == keywords


@pytest.mark.usefixtures("no_checks")
def test_improve_takes_re_sqrt_cl_in_place_of_the_reynolds_number(cli):
    arguments = ("improve", "naca2412", "--cl", "0.4:0.5", "--re-sqrt-cl", "5e5", "--solver", "neuralfoil")
    short = ("--set", "optimizer={method: sca, agents: 2, iterations: 1}", "--clean-only", "--no-report")
    assert cli(*arguments, *short, "--out", "out").status == 0
    lowest = airfoil_opt.load_result("out").optimized.points[0]
    assert lowest.flow.reynolds == pytest.approx(5e5 / 0.4**0.5)
    both = cli(*arguments, "--re", "1e6")
    assert both.status == 2 and "--re-sqrt-cl: takes the place of the Reynolds number" in both.err
