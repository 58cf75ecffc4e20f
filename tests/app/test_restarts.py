"""Random sittings in several tabs. Each tab has a twin that is never stored, and must show the same."""

import random
from contextlib import suppress
from pathlib import Path

import pytest

from airfoil_opt import InputError, load_airfoil
from airfoil_opt.app.draft import START, Draft
from airfoil_opt.app.studio import Studio
from airfoil_opt.app.tabs import Tabs
from airfoil_opt.app.workspace import Workspace
from airfoil_opt.formats.export import selig_text
from airfoil_opt.report.run_verdict import verdict

QUICK = {
    ("name",): "quick",
    START: "mine.dat",
    ("points", 0, "cl"): "0.5",
    ("solver", "name"): "neuralfoil",
    ("optimizer", "method"): "sca",
    ("optimizer", "agents"): "4",
    ("optimizer", "iterations"): "2",
}
TEXTS = {
    START: ["mine.dat", "naca0012", "no such airfoil"],
    ("name",): ["root", "tip"],
    ("flow", "reynolds"): ["200k", "300k", "half-typed"],
    ("points", 0, "cl"): ["0.4", "0.5", "much"],
    ("points", 0, "name"): ["cruise", ""],
}
FILES = ["naca2412", "naca3413", "naca4415"]


def outline(airfoil):
    return airfoil.points.round(7).tolist()


def design(search):
    if search:
        result = search.result
        return search.draft, verdict(result), search.has_older_labels, result.optimized.airfoil.name


def shown(studio):
    """All that the page reads."""

    def found(name):
        with suppress(InputError):
            airfoil = studio.shelf.airfoil(name)
            return airfoil.name, outline(airfoil), airfoil.resolution

    return {
        "form": (studio.draft, str(studio.error), studio.view, studio.notice),
        "figures": (studio.settled.settings, outline(studio.settled.airfoil)),
        "design": (design(studio.search), studio.is_current, studio.shows_start),
        "pins": [(pin.name, pin.is_overlaid, design(pin.search)) for pin in studio.shelf.pins],
        "held": {name: found(name) for name in studio.shelf.held},
        "compare": ([(name, found(name)) for name in studio.comparing.airfoils], studio.comparing.texts),
    }


def act(studio, chance, wait_until):
    """One thing that a user does in a tab."""
    pins = studio.shelf.pins
    actions = ["edit"] * 3 + ["design", "pin", "pin", "upload", "undo", "redo", "compare", "compare at"]
    action = chance.choice(actions + ["unpin", "rename", "start", "show", "overlay"] * (2 if pins else 0))
    pin = chance.choice(pins) if pins else None
    match action:
        case "edit":
            key = chance.choice(list(TEXTS))
            studio.draft[key] = chance.choice(TEXTS[key])
            studio.settle()
        case "design" if not studio.error:
            studio.design()
            wait_until(lambda: not studio.search.job.is_running)
            if chance.random() < 0.7:
                studio.pin_airfoil("Design", studio.search.result.optimized.airfoil)
        case "pin" if not studio.error:
            studio.pin_airfoil(studio.draft[START], studio.settled.airfoil)
        case "upload":
            content = selig_text(load_airfoil(chance.choice(FILES))).encode()
            studio.start_from(studio.shelf.upload(chance.choice(["mine.dat", "wing.dat"]), content))
        case "undo" | "redo":
            studio.step(-1 if action == "undo" else 1)
        case "compare":
            studio.offer_to_compare()
        case "compare at":
            studio.comparing.texts["n_crit"] = chance.choice(["7", "9"])
        case "unpin":
            studio.unpin(pin)
        case "rename":
            with suppress(InputError):
                studio.rename(pin, chance.choice(["root", "tip", "pin 1", "mine.dat"]))
        case "start":
            studio.start_from(pin.name)
        case "show" if pin.search:
            studio.show(pin.search)
        case "overlay":
            pin.is_overlaid = not pin.is_overlaid
    studio.remember()


class Sitting:
    """A server, and what its tabs should show."""

    def __init__(self, workspace):
        self.workspace, self.tabs = workspace, Tabs(workspace, 0)
        self.studios, self.twins = {}, {}  # of the open tabs
        self.closed = []  # the twins of the others, with the latest last

    def open(self, tab):
        self.studios[tab] = self.tabs.store_for(tab, set(self.studios)).studio
        if tab not in self.twins and self.closed:
            self.twins[tab] = self.closed.pop()
        elif tab not in self.twins:
            self.twins[tab] = Studio(self.workspace)
            for studio in (self.studios[tab], self.twins[tab]):
                assert studio.draft == Draft.example()
                studio.restore(None, Draft(QUICK))
        self.reload(tab)

    def reload(self, tab):
        self.studios[tab].settle()
        self.twins[tab].settle()

    def close(self, tab):
        del self.studios[tab]
        self.closed.append(self.twins.pop(tab))
        self.tabs.tend(set(self.studios))

    def restart(self, order):
        self.tabs.close()
        self.tabs, self.studios = Tabs(self.workspace, 0), {}
        for twin in (*self.twins.values(), *self.closed):
            twin.restore(twin.search, twin.draft)  # Undo's history ends with the server
        for tab in order:
            self.open(tab)


@pytest.mark.slow
@pytest.mark.usefixtures("no_checks")
@pytest.mark.parametrize("seed", [2, 3])
def test_a_restart_changes_nothing_that_a_tab_shows(seed, tmp_path, monkeypatch, wait_until):
    monkeypatch.chdir(tmp_path)
    chance, sitting = random.Random(seed), Sitting(Workspace(tmp_path))
    Path("mine.dat").write_text(selig_text(load_airfoil(FILES[0])))
    for step in range(80):
        tabs, event = list(sitting.studios), chance.random()
        if step < 2 or not tabs or (event < 0.3 and sitting.closed):
            sitting.open(f"tab {step}")
        elif event < 0.05:
            sitting.close(chance.choice(tabs))
        elif event < 0.1:  # the browser is closed, and opened again
            for tab in chance.sample(tabs, len(tabs)):
                sitting.close(tab)
            for tab in tabs:
                sitting.open(f"{tab} after {step}")
        elif event > 0.88:
            sitting.restart(chance.sample(tabs, len(tabs)))
        elif event > 0.84:
            Path("mine.dat").write_text(selig_text(load_airfoil(chance.choice(FILES))))
            for tab in tabs:
                sitting.reload(tab)
        else:
            tab, action = chance.choice(tabs), chance.random()
            for studio in (sitting.studios[tab], sitting.twins[tab]):
                act(studio, random.Random(action), wait_until)
        sitting.tabs.tend(set(sitting.studios))
        for tab, studio in sitting.studios.items():
            assert shown(studio) == shown(sitting.twins[tab]), f"step {step}"
    sitting.tabs.close()
