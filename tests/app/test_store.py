"""The studio's work on disk."""

import hashlib
import json
import shutil
from pathlib import Path

import pytest

from airfoil_opt import export_airfoil, load_airfoil
from airfoil_opt.app.draft import START, Draft
from airfoil_opt.app.store import STORE_FILE, STORES, Store
from airfoil_opt.app.tabs import Tabs
from airfoil_opt.app.workspace import Workspace


@pytest.fixture
def open_store(tmp_path, monkeypatch, repository, request):
    """Opens a tab in a folder that has a stored sample."""
    samples = getattr(request, "param", "format-4")
    shutil.copytree(repository / "tests/stored" / samples / "studio", tmp_path / STORES)
    monkeypatch.chdir(tmp_path)
    return lambda tab="new": Store(Workspace(tmp_path), tab)


@pytest.mark.parametrize("open_store", ["format-4", "format-5"], indirect=True)
def test_the_first_format_opens_with_its_form_upload_design_and_pins(open_store):
    studio = open_store().studio
    assert (studio.notice, studio.error, studio.draft[START]) == ("", None, "wing.dat")
    assert studio.is_current and studio.search.result.optimized.polars
    assert [(pin.name, pin.search is studio.search) for pin in studio.shelf.pins] == [
        ("pin 1", True),
        ("thin", False),
    ]
    assert studio.comparing.airfoils == ["pin 1", "thin"]


def test_two_tabs_keep_their_own_work_and_each_finds_it_again(open_store):
    first, second = open_store("first"), open_store("second")
    assert second.studio.draft == Draft.example()
    first.studio.draft["flow", "reynolds"] = "half-typed"
    second.studio.pin_airfoil("s1223", load_airfoil("s1223"))
    second.studio.comparing.add_measured("test.csv", b"Re = 2e5\nalpha,cl,cd\n1,0.3,\n2,0.4,0")
    measured = second.studio.comparing.measured
    first.close()
    second.close()
    first, second = open_store("first").studio, open_store("second").studio
    assert (first.comparing.measured, second.comparing.measured) == ([], measured)
    assert first.draft["flow", "reynolds"] == "half-typed" and first.search.result
    assert [pin.name for pin in second.shelf.pins] == ["s1223"]


def test_a_tab_finds_its_own_work_whoever_came_first(open_store, tmp_path):
    def start_of(tab, *shown):
        return tabs.store_for(tab, shown).studio.draft[START]

    tabs = Tabs(Workspace(tmp_path), 0)
    tabs.store_for("a", [])
    tabs.store_for("b", ["a"]).studio.start_from("e387")
    tabs.tend([])
    assert (start_of("c"), start_of("d", "c")) == ("e387", "wing.dat")
    tabs.close()
    tabs = Tabs(Workspace(tmp_path), 0)
    assert (start_of("c"), start_of("d")) == ("e387", "wing.dat")  # c is reloading as d comes
    tabs.close()
    tabs = Tabs(Workspace(tmp_path), 0)
    assert start_of("opened by the command") == "wing.dat"
    copy = tabs.store_for("d", ["opened by the command"]).studio
    assert copy.is_current and copy.draft[START] == "wing.dat"
    copy.start_from("s1223")
    assert (start_of("c", "d"), start_of("opened by the command", "c", "d")) == ("e387", "wing.dat")
    tabs.close()


def write_mine(name):
    Path("mine.dat").unlink(missing_ok=True)
    export_airfoil(load_airfoil(name), "mine.dat")


def test_no_pin_or_upload_hides_a_file_and_an_unpinned_name_is_free(open_store):
    studio = open_store().studio
    write_mine("e387")
    studio.start_from("mine.dat")
    pin = studio.pin_airfoil("mine.dat", studio.settled.airfoil)
    assert (pin.name, studio.shelf.upload("mine.dat", Path("mine.dat").read_bytes())) == (
        *("mine.dat (pinned)", "mine.dat (2)"),
    )
    write_mine("naca0012")
    studio.unpin(studio.shelf.pins[0])
    assert studio.settled.airfoil.name == "NACA 0012" and len(pin.airfoil.points) == 61
    assert list(studio.shelf.held) == ["thin", "mine.dat (pinned)", "wing.dat", "mine.dat (2)"]
    assert studio.pin().name == "pin 1"


def test_a_pin_that_the_first_format_kept_after_its_unpinning_gives_way_to_its_file(open_store):
    stored = json.loads((file := STORES / "tab-1" / STORE_FILE).read_text())
    stored["work"]["held"].append(["mine.dat", "mine.dat", [], load_airfoil("e387").points.tolist()])
    stored["work"]["compare"][1] = {"reynolds": "500k", "n_crit": "7"}
    stored["sha256"] = hashlib.sha256(json.dumps(stored["work"]).encode()).hexdigest()
    file.write_text(json.dumps(stored))
    write_mine("naca0012")
    studio = open_store().studio
    assert studio.shelf.airfoil("mine.dat").name == "NACA 0012"
    studio.draft["flow", "reynolds"] = "200k"
    studio.settle()
    studio.offer_to_compare()
    assert (studio.comparing.texts["reynolds"], studio.comparing.texts["n_crit"]) == ("200k", "7")


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
def test_a_design_is_shown_again_whatever_became_of_its_start(open_store, wait_until):
    def pinned_design(start):
        studio.start_from(start)
        studio.design()
        wait_until(lambda: not studio.search.job.is_running)
        return studio.pin()

    store = open_store()
    studio = store.studio
    studio.draft |= {("optimizer", "method"): "sca", ("optimizer", "iterations"): "2"}
    write_mine("e387")
    pinned_design("thin"), pinned_design("mine.dat")
    studio.draft["optimizer", "iterations"] = "100000"
    studio.design()  # the server ends before this search has a result
    store.close()
    studio.stop()
    write_mine("naca0012")
    studio = open_store().studio
    _, thin, from_pin, from_file = studio.shelf.pins
    assert studio.search is from_file.search and studio.shows_start
    studio.rename(thin, "root")
    for pin, start in ((from_pin, "root"), (from_file, "mine.dat (as it was)")):
        studio.show(pin.search)
        assert studio.is_current and studio.draft[START] == start


@pytest.mark.parametrize(
    "damage", [lambda text: text[:100], lambda _: "[]", lambda text: text.replace("wing.dat", "wind.dat")]
)
def test_a_damaged_store_is_set_aside_and_the_studio_opens(open_store, damage):
    file = STORES / "tab-1" / STORE_FILE
    file.write_text(damaged := damage(file.read_text()))
    store = open_store()
    store.close()
    assert store.studio.draft == Draft.example() and "damaged-tab-1" in store.studio.notice
    assert (STORES / "damaged-tab-1" / STORE_FILE).read_text() == damaged
    assert open_store().studio.notice == ""


def test_a_damaged_design_loses_nothing_else(open_store):
    next(STORES.glob("tab-1/design-*/result.json")).write_text("{")
    studio = open_store().studio
    assert "damaged" in studio.notice and studio.search is None
    assert [pin.name for pin in studio.shelf.pins] == ["pin 1", "thin"] and studio.draft[START] == "wing.dat"


def test_the_work_of_a_later_release_is_left_alone(open_store):
    file = STORES / "tab-1" / STORE_FILE
    file.write_text(later := json.dumps({"format": 99}))
    store = open_store()
    store.studio.draft[START] = "e387"
    store.close()
    assert file.read_text() == later and (STORES / "tab-2" / STORE_FILE).exists()
    assert "tab-1. Upgrade airfoil-opt" in store.studio.notice


def test_a_folder_that_cannot_be_written_is_said_to_be_so(open_store):
    shutil.rmtree(STORES)
    STORES.write_text("a file")
    store = open_store()
    store.close()
    assert store.studio.notice.startswith("Your work cannot be kept")


def test_a_kept_tilt_holds_for_files_uploads_and_pins_also_after_a_restart(open_store, repository):
    flapped = (repository / "tests/faults/flap-3.dat").read_text()
    Path("flapped.dat").write_text(flapped)
    store = open_store()
    studio = store.studio
    studio.start_from("flapped.dat")
    assert not studio.settled.airfoil.keeps_tilt
    studio.draft["level",] = "false"
    studio.settle()
    tilt = studio.settled.airfoil.tilt
    assert studio.error is None and tilt < -0.8
    names = [
        "flapped.dat",
        studio.pin_airfoil("flapped.dat", studio.settled.airfoil).name,
        studio.upload("other.dat", flapped.encode()),
    ]
    store.close()
    airfoils = list(map(open_store().studio.airfoil, names))
    assert all(airfoil.keeps_tilt for airfoil in airfoils)
    assert [airfoil.tilt for airfoil in airfoils] == pytest.approx([tilt] * 3)
