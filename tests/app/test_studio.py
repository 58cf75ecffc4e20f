"""A tab's work, without a browser."""

import dataclasses
import io
import itertools
import zipfile

import ezdxf
import pytest

from airfoil_opt import InputError, compare, export_airfoil, load_airfoil, load_case, make_case, optimize
from airfoil_opt.app import downloads
from airfoil_opt.app.comparing import listed_numbers
from airfoil_opt.app.draft import START, Draft
from airfoil_opt.app.figures.design import DESIGN_TABS, AnalysisPanels, ResultPanels
from airfoil_opt.app.figures.panels import comparison_choices
from airfoil_opt.app.figures.plots import figure
from airfoil_opt.app.search import is_same_design
from airfoil_opt.app.studio import Studio
from airfoil_opt.app.workspace import MOST_UPLOAD_BYTES, Workspace
from airfoil_opt.case.improving import improvement_case
from airfoil_opt.report.charts import shapes_chart
from airfoil_opt.report.run_verdict import verdict

THICKNESS = ("constraints", "thickness", "min")


@pytest.fixture
def studio(tmp_path, monkeypatch):
    (folder := tmp_path / "work").mkdir()
    monkeypatch.chdir(folder)
    studio = Studio(Workspace(folder))
    studio.draft.update({("solver", "name"): "neuralfoil", ("optimizer", "iterations"): "12"})
    return studio


@pytest.fixture
def designed(studio, wait_until):
    def design():
        studio.design()
        wait_until(lambda: not studio.search.job.is_running)
        assert studio.search.job.error is None
        return studio.search.result

    return design


def test_an_opened_case_keeps_every_key(studio, repository, write_case):
    extras = {
        "flap": {},
        "keep": {"stall": "5%", "rough": True, "turbulent": 0.03},
        "shape": {"symmetric": False},
        "optimizer": {"seed": 2**62 + 1},
    }
    spars = {
        "thickness_at": [{"x": 0.2, "min": "start - 5%"}, {"x": 0.7, "min": 0.05}],
        "nose_radius": {"min": 0.01},
    }
    points = [{"cl": {"from": 0.1, "to": 0.5, "steps": 3}}, {"alpha": 3, "flap": 2, "mach": 0.1}]
    files = [write_case(points=points, constraints=spars, **extras), *(repository / "cases").glob("*.yaml")]
    for file in (each for each in files if "sweep" not in each.name):
        studio.open_case(file.name, file.read_bytes())
        opened, read = studio.case(), load_case(file)
        assert opened.settings.model_dump(exclude={"airfoil"}) == read.settings.model_dump(
            exclude={"airfoil"}
        )
        assert (opened.airfoil.points == read.airfoil.points).all()


def test_removing_a_point_moves_the_later_ones_up_with_their_limits():
    draft = Draft(
        {("points", n, "cl"): str(n) for n in range(3)} | {("points", 2, "limits", "cm", "min"): "0"}
    )
    draft.remove("points", 1)
    assert draft.settings() == {"points": [{"cl": "0"}, {"cl": "2", "limits": {"cm": {"min": "0"}}}]}


def test_nothing_leads_outside_the_folder_or_names_a_program(studio, tmp_path, write_case):
    folder = studio.workspace.folder
    export_airfoil(load_airfoil("e387"), secret := tmp_path / "secret.dat")
    export_airfoil(load_airfoil("e387"), "own.dat")
    (folder / "link.dat").symlink_to(secret)
    (folder / "runs").symlink_to(tmp_path)
    (folder / "run").mkdir()
    (folder / "run/result.json").write_text("{}")
    (folder / "run/optimized.dat").symlink_to(secret)
    (folder / "link.yaml").symlink_to(write_case())
    assert (
        studio.shelf.airfoil("own.dat").name == studio.shelf.airfoil(str(folder / "own.dat")).name == "E387"
    )
    for name in ("../secret.dat", str(secret), "link.dat", "runs/secret.dat", "run", "~/secret.dat", "a\0"):
        with pytest.raises(InputError, match="outside"):
            studio.shelf.airfoil(name)
    assert studio.workspace.cases() == []
    with pytest.raises(InputError, match="outside"):
        studio.open_case("link.yaml")
    assert ("solver", "path") not in studio.draft.possible_keys()


def test_a_file_that_points_at_another_reaches_none_outside(studio, tmp_path):
    rows = [f"{x} {y}" for x, y in load_airfoil("e387").points]
    shape = "\n".join([f"{len(rows) + 1} NumCoords", "0.25 0", *rows])
    folder = studio.workspace.folder
    for place, name in ((folder, "near.dat"), (tmp_path, "far.dat")):
        (place / "shape.txt").write_text(shape)
        (folder / name).write_text(f'@"{place / "shape.txt"}" NumCoords')
        assert len(load_airfoil(name).points) == len(rows)
    assert len(studio.shelf.airfoil("near.dat").points) == len(rows)
    with pytest.raises(InputError, match="outside"):
        studio.shelf.airfoil("far.dat")
    with pytest.raises(InputError, match="outside"):
        studio.shelf.upload("far.dat", (folder / "far.dat").read_bytes())


def test_an_upload_is_held_to_the_reader_and_named_as_the_user_knows_it(studio):
    with pytest.raises(InputError, match=r"^my wing\.dat: larger than the limit"):
        studio.shelf.upload("my wing.dat", b"1" * (MOST_UPLOAD_BYTES + 1))
    assert not studio.shelf.held


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_the_case_of_a_pinned_start_comes_with_it_and_gives_the_same_airfoil(studio, designed, cli, tmp_path):
    designed()
    studio.draft[START] = studio.pin().name
    studio.draft["constraints", "thickness", "min"] = "start - 10%"
    studio.settle()
    assert not studio.is_current
    result = designed()
    assert studio.is_current and not result.kept_start
    name, content = downloads.case_file(result.case, None)
    zipfile.ZipFile(io.BytesIO(content)).extractall(tmp_path / "unpacked")
    assert cli("run", tmp_path / "unpacked/case.yaml", "--no-report", "--out", tmp_path / "again").status == 0
    assert name == "design-case.zip"
    assert (tmp_path / "again/optimized.dat").read_bytes() == downloads.airfoil_file(
        result.optimized.airfoil, "selig"
    )[1]


@pytest.mark.slow
@pytest.mark.usefixtures("no_pictures")
def test_a_flapped_design_fills_every_tab_and_is_saved_beside_earlier_runs(studio, designed, tmp_path):
    studio.draft.update({("flap", "hinge"): "0.8", ("optimizer", "iterations"): "40"})
    result = designed()
    pins = [load_airfoil("e387")]
    start = AnalysisPanels(studio.analyses, result.case, [result.case.airfoil], pins)
    design = ResultPanels(studio.analyses, result, pins)
    for panels, tab in itertools.product((start, design), DESIGN_TABS):
        for make in panels.choices(tab).values():
            panel = make()
            assert panel.tables or panel.charts or (panels, tab) == (start, "Search")
            assert all(figure(chart, panel.names)["data"] for chart in panel.charts)
    assert all("Upper H, greatest" in str(make().tables) for make in design.choices("Pressure").values())
    shape, drag, schedule = design.choices("Overview")[""]().charts
    assert [each.x[0] for each in shape.series if each.marker] == pytest.approx([0.8] * 3, abs=0.002)
    assert "flap 0°" in drag.title and schedule.title.startswith("Flap schedule")
    drawing = ezdxf.read(
        io.StringIO(downloads.airfoil_file(result.optimized.airfoil, "dxf", "250")[1].decode())
    )
    assert drawing.modelspace().query("SPLINE")[0].control_points[0][0] == pytest.approx(250, abs=0.1)
    assert b"Every limit holds" in downloads.report_file(result)[1]

    runs = studio.workspace.folder / "runs"
    runs.symlink_to(tmp_path)
    with pytest.raises(InputError, match="outside"):
        studio.workspace.save(result)
    runs.unlink()
    assert [str(studio.workspace.save(result)) for _ in range(2)] == ["runs/design", "runs/design-2"]
    assert sorted(studio.workspace.runs()) == ["runs/design", "runs/design-2"]
    assert studio.shelf.airfoil("runs/design").spline is not None


@pytest.mark.parametrize("chord", ["254", "254 mm", "25,4cm", "0.254 m", "10 in"])
def test_a_chord_may_have_its_unit(chord):
    curve = downloads.airfoil_file(load_airfoil("naca0012"), "sldcrv", chord)[1]
    assert float(curve.split()[0].removesuffix(b"mm")) == pytest.approx(254)


@pytest.mark.slow
@pytest.mark.usefixtures("no_pictures")
def test_every_figure_of_a_tripped_flow_says_so_and_no_heading_is_cut(studio, designed):
    studio.draft |= {("flow", "transition", "upper"): "0.05", ("flow", "transition", "lower"): "0.1"}
    result, name = designed(), "a pin with a name of more than thirty letters"
    pins = [dataclasses.replace(load_airfoil("e387"), name=name)]
    start = AnalysisPanels(studio.analyses, result.case, [result.case.airfoil], pins)
    rough = compare(["e387", "clarky"], 5e5, alphas=[0, 2], lifts=0.5, rough=True, solver="neuralfoil")
    tabs = ("Overview", "Polars", "Pressure", "Figures")
    choices = [
        own.choices(tab) for own in (start, ResultPanels(studio.analyses, result, pins)) for tab in tabs
    ]
    choices += [comparison_choices(rough, tab) for tab in tabs[1:]]
    panels = [make() for own in choices for make in own.values()]
    tables = [table for panel in panels for table in (*panel.tables, *panel.beside)]
    titles = {figure.title for figure in (*tables, *(chart for panel in panels for chart in panel.charts))}
    assert {title for title in titles if "trips at 0.05" not in title} <= {
        *("Shape", "Shapes", "Shape, at true scale", "What the limits cost")
    }
    assert "trips at 0.05" in verdict(result) and "trips at 0.05" in rough.verdict
    assert {table.header[-1] for table in tables if table.header[-1].startswith("a pin")} == {name}


def test_plotly_gets_a_name_as_text():
    trace = figure(shapes_chart("Shapes", [load_airfoil("e387")]), ["<a href='x'>&lt;"])["data"][0]
    assert trace["name"] == "&lt;a href='x'&gt;&amp;lt;"


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_undo_reaches_every_design_whatever_was_done_after_an_undo(studio, designed, write_case):
    first = designed()
    pin = studio.pin()
    studio.draft["points", 0, "cl"] = "0.4"
    second = designed()
    studio.step(-1)
    assert studio.search.result is first and studio.is_current
    studio.unpin(pin)
    studio.open_case("other.yaml", write_case().read_bytes())
    seen = []
    while studio.history.neighbour(-1):
        studio.step(-1)
        seen.append((studio.search and studio.search.result, studio.is_current, studio.shelf.pins))
    assert any(result is second and is_current and pins == (pin,) for result, is_current, pins in seen)
    assert studio.search is None


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_a_renamed_pin_stays_the_start_of_every_form_that_had_it(studio, designed):
    designed()
    pin = studio.pin()
    studio.start_from(pin.name)
    designed()
    studio.start_from("e387")
    studio.rename(pin, "root")
    studio.step(-1)
    assert studio.draft[START] == "root" and studio.is_current and studio.comparing.airfoils == ["root"]
    studio.unpin(pin)
    studio.rename(studio.pin(), "root")
    assert studio.error is None and studio.is_current and studio.draft[START] == pin.name == "root (unpinned)"


def test_only_what_decides_the_design_makes_it_out_of_date():
    def case(first, second, reference, **own):
        points = [{"name": first, "cl": 0.4}, {"name": second, "cl": 0.8, **own}]
        points.append({"alpha": f"{reference} + 1", "limits": {"cd": {"max": f"{reference} + 50%"}}})
        return make_case({"airfoil": "naca2412", "flow": {"reynolds": 5e5}, "points": points})

    first = case("cruise", "climb", "climb")
    assert is_same_design(first, case("fast", "slow", "slow", reynolds="500k", transition={"upper": 1}))
    assert not is_same_design(first, case("climb", "cruise", "climb"))
    assert not is_same_design(first, case("cruise", "climb", "climb", n_crit=8))


def test_a_new_start_is_analysed_though_another_key_has_a_fault(studio):
    studio.draft.update({START: "s1223", ("points", 0, "cl"): "much"})
    studio.settle()
    assert studio.error and studio.settled.airfoil.name.lower().startswith("s1223")


def test_a_case_at_negative_lift_shows_the_negative_stall(studio):
    studio.draft.update({START: "naca0012", ("points", 0, "cl"): "-0.3", ("points", 1, "cl"): "-0.7"})
    case = studio.case()
    [table] = AnalysisPanels(studio.analyses, case, [case.airfoil]).choices("Overview")[""]().beside
    figures = dict(table.rows)
    assert "Cl max" not in figures and -1.4 < float(figures["Cl min"]) < -1.1


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("200k,500k", ["200k", "500k"]),
        ("200,000 500,000;", ["200,000", "500,000"]),
        ("0,3; 0,8", ["0,3", "0,8"]),
        ("200 k, 1 M", ["200 k", "1 M"]),
        ("None", []),
    ],
)
def test_a_list_is_read_as_people_type_it(text, values):
    assert listed_numbers(text) == values


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_a_slider_starts_from_the_design_on_the_screen_and_ends_at_the_case_s_own(
    studio, designed, wait_until
):
    first = designed()
    studio.draft["constraints", "thickness", "min"] = "0.1"
    studio.redesign()
    search = studio.search
    wait_until(lambda: not search.job.is_running)
    assert search.warm_start is first and not search.is_preview
    assert search.result.variables == optimize(studio.case()).variables
    studio.draft[START] = "e387"
    studio.redesign()
    assert studio.search.warm_start is None
    studio.stop()


def drag(studio, *thicknesses):
    studio.begin_drag()
    for thickness in thicknesses:
        studio.draft[THICKNESS] = thickness
        studio.redesign()


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_a_drag_is_one_step_and_neither_it_nor_stop_loses_the_design(
    studio, designed, monkeypatch, wait_until
):
    studio.draft |= {("constraints", "thickness", "max"): "0.13", ("optimizer", "iterations"): "30"}
    assert not designed().kept_start
    design, steps = studio.search, len(studio.history.states)

    drag(studio, "0.11")
    wait_until(lambda: studio.search.result)
    for thickness in ("0.125", "0.14", "0.15", "0.16"):
        studio.draft[THICKNESS] = thickness
        studio.redesign()
        studio.remember()
    assert studio.error and studio.search is design and len(studio.history.states) == steps + 1

    # These previews wait for their Stop, however busy the machine is.
    def held_back(*arguments, should_stop, **options):
        wait_until(should_stop)
        return optimize(*arguments, should_stop=should_stop, **options)

    monkeypatch.setattr("airfoil_opt.app.search.optimize", held_back)
    drag(studio, "0.115", "0.11")
    drag(studio, "0.105", "0.1")
    assert studio.search.lasting is design
    studio.search.stop()
    assert studio.search is design and not studio.is_current and not studio.shows_start
    undone = []
    for _ in range(3):
        studio.step(-1)
        undone.append(studio.draft[THICKNESS])
        assert studio.search is design
    assert undone == ["0.11", "0.16", "start"] and studio.is_current


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_a_saved_run_opens_with_its_design_and_only_the_keys_that_were_written(studio, designed):
    studio.draft["flow", "transition", "lower"] = "free"
    result, written = designed(), studio.draft.settings()
    folder = studio.workspace.save(result)
    other = Studio(studio.workspace)
    other.open_case(str(folder / "case.yaml"))
    assert other.is_current and other.search.result.optimized.objective == result.optimized.objective
    assert other.draft.settings()["constraints"] == written["constraints"]
    assert other.draft[START] == "NACA 2412"
    assert [text for key, text in other.draft.items() if "transition" in key] == ["free"]


@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_an_upload_is_improved_in_one_step_and_inherits_no_number(studio, wait_until):
    studio.draft[START] = studio.shelf.upload(
        "wing.dat", downloads.airfoil_file(load_airfoil("sd7062"), "selig")[1]
    )
    case = studio.case()
    assert case.start.resolved(case.settings.constraints).thickness.min == pytest.approx(0.14, abs=0.001)
    studio.draft |= {("constraints", "area", "min"): "0.07", ("keep", "moment"): "", ("flow", "mach"): "0"}
    assert studio.improve() == [
        ("optimizer", "iterations"),
        ("constraints", "area", "min"),
        ("keep", "moment"),
    ]
    improving = studio.search.case
    studio.stop()
    expected = improvement_case(case.airfoil, (0.3, 0.7), {"reynolds": 5e5}, "neuralfoil")
    assert is_same_design(improving, expected) and improving.name == "wing improved"


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks", "no_pictures")
def test_a_start_with_no_design_of_its_own_has_no_control_polygon(studio, designed):
    result = dataclasses.replace(designed(), variables=(0.0,) * 42)  # as after a long way from the start
    shapes = ResultPanels(studio.analyses, result, []).choices("Shape")[""]().charts[0]
    assert [each.colour for each in shapes.series if each.marker] == [1]
