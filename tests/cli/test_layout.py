"""What the commands print in a terminal of 80 columns."""

import re
import shlex

import pytest

pytestmark = pytest.mark.slow

QUICK = ("--solver", "neuralfoil")


@pytest.fixture
def narrow(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    return cli


def lines_of(ran):
    return (ran.out + ran.err).splitlines()


@pytest.mark.usefixtures("no_pictures")
def test_improve_fits_one_screen_and_verbose_has_every_table(narrow):
    command = ("improve", "clarky", "--re", "5e5", "--cl", "0.3:1.0", *QUICK, "--no-report")
    ran = narrow(*command)
    assert len(lines_of(ran)) <= 44 and max(map(len, lines_of(ran))) <= 80
    assert len(re.findall(r"^1 .*0\.0\d{4} → 0\.0\d{4}", ran.out, re.MULTILINE)) == 7
    assert re.search(r"^Point .* Cm .*Change", ran.out, re.MULTILINE) and "What it gives up" in ran.out
    assert "less thickness" in ran.out and "\nrough " in ran.out and "candidates" not in ran.out
    full = narrow(*command, "--verbose").out
    assert all(text in full for text in ("Cp min", "Inertia", "trailing-edge wedge", "candidates"))
    assert not re.search(r"^(?!bending).*\de-\d+ +yes", full, re.MULTILINE)


@pytest.mark.usefixtures("no_pictures")
def test_a_run_and_a_ranking_lead_with_the_goals_own_figure(narrow, write_case):
    case = write_case(
        "my long cases/a wing with a long name.yaml", points=[{"cl": 0.8, "goal": "lift_to_drag"}]
    )
    ran = narrow("run", case, "--no-report")
    assert re.search(r"^L/D [\d.]+ → [\d.]+ \(", ran.out, re.MULTILINE) and "Objective" not in ran.out
    ranked = narrow("rank", case, "naca2412", "naca4412", "naca9940", "--out", "ranked")
    *lines, command = ranked.out.splitlines()
    assert re.search(r"The best is naca4412: L/D 1\d\d\.\d", ranked.out) and max(map(len, lines)) <= 80
    assert shlex.split(command)[2] == str(case)
    page = (case.parents[1] / "ranked/report.html").read_text()
    assert "<details><summary>All 1 of them" in page and "NeuralFoil: " in page


@pytest.mark.usefixtures("no_pictures")
def test_wide_tables_are_split_and_name_airfoils_as_they_were_typed(narrow, write_case, tmp_path):
    compared = narrow(
        "compare", "clarky", "e387", "--re", "5e5", "--cl", "0.2,0.4,0.6", *QUICK, "--out", "out"
    )
    assert "CLARK" not in compared.out and (tmp_path / "out/clark-y-airfoil.dat").exists()
    assert 'alt="Endurance' in (tmp_path / "out/report.html").read_text()
    batch = narrow("batch", write_case(name="a case with a name that is much too long to fit"), "--no-report")
    assert len(re.findall(r"0\.0\d{4} ", batch.out)) == 2
    for ran in (compared, batch, narrow("inspect", "clarky", "naca2412")):
        assert max(map(len, lines_of(ran))) <= 80
