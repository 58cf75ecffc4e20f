"""The studio's work on disk."""

import json
import shutil

import pytest

from airfoil_opt import load_airfoil
from airfoil_opt.app.draft import START, Draft
from airfoil_opt.app.store import STORE_FILE, STORES, Store
from airfoil_opt.app.workspace import Workspace


@pytest.fixture
def open_store(tmp_path, monkeypatch, repository):
    """Opens a tab in a folder that has the stored sample."""
    shutil.copytree(repository / "tests/stored/format-4/studio", tmp_path / STORES)
    monkeypatch.chdir(tmp_path)
    return lambda tab="new": Store(Workspace(tmp_path), tab)


def test_the_first_format_opens_with_its_form_upload_design_and_pins(open_store):
    studio = open_store().studio
    assert (studio.notice, studio.error, studio.draft[START]) == ("", None, "wing.dat")
    assert studio.is_current and studio.search.result.optimized.polars
    assert [(pin.name, pin.search is studio.search) for pin in studio.pins] == [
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
    assert [pin.name for pin in second.pins] == ["s1223"]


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
    assert [pin.name for pin in studio.pins] == ["pin 1", "thin"] and studio.draft[START] == "wing.dat"


def test_the_work_of_a_later_release_is_left_alone(open_store):
    file = STORES / "tab-1" / STORE_FILE
    file.write_text(later := json.dumps({"format": 99}))
    store = open_store()
    store.studio.draft[START] = "e387"
    store.close()
    assert file.read_text() == later and (STORES / "tab-2" / STORE_FILE).exists()


def test_a_folder_that_cannot_be_written_is_said_to_be_so(open_store):
    shutil.rmtree(STORES)
    STORES.write_text("a file")
    store = open_store()
    store.close()
    assert store.studio.notice.startswith("Your work cannot be kept")
