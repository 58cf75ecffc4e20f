"""How soon the studio answers in Chromium: to a new start or flow, to a slider, and to Stop."""

import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from playwright.sync_api import Page, sync_playwright

from benchmarks.measuring import COMMAND, Options

STARTS = (("airfoil", "e387"), ("flow.reynolds", "200k"), ("airfoil", "clarky"), ("flow.reynolds", "1M"))
SLIDER_PIXELS = (45, 60, 75, 85, 50)  # along the thickness slider, from about 10 % to 15 %
PATIENCE_MS = 300_000

# Notes when each condition first holds, in seconds from the user's next input, by the browser's own clock.
WATCH = """(conditions) => {
    const text = (selector) => document.querySelector(`.design ${selector}`)?.textContent ?? "";
    const outline = () => document.querySelector(".design .outline")?._fullData?.[1]?.y.join();
    const [oldOutline, oldCharts] = [outline(), text(".half")];
    const tests = {
        analysed: () => text(".half") !== oldCharts && text(".half").includes("(NeuralFoil)"),
        redrawn: () => outline() !== oldOutline,
        previewed: () => text(".badge") === "NeuralFoil preview",
        confirmed: () => "previewed" in window.seconds && text(".badge") === "XFoil",
        stopped: () => text(".badge") !== "Working",
    };
    let began = null;
    for (const kind of ["input", "pointerdown"])
        addEventListener(kind, () => (began ??= performance.now()), {capture: true, once: true});
    window.seconds = {};
    const timer = setInterval(() => {
        for (const name of conditions)
            if (began && !(name in window.seconds) && tests[name]())
                window.seconds[name] = (performance.now() - began) / 1000;
        if (conditions.at(-1) in window.seconds) clearInterval(timer);
    }, 5);
}"""


def report(options: Options) -> None:
    with _studio() as page:
        _wait_for(page, ".beside", "(XFoil)")
        page.get_by_role("button", name="Design", exact=True).click()
        _wait_for(page, ".badge", "XFoil")
        slider, slides = page.locator('[data-slider="constraints.thickness.min"]'), []
        for x in SLIDER_PIXELS:
            click = partial(slider.click, position={"x": x, "y": 10})
            slides.append(_timed(page, click, "redrawn", "previewed", "confirmed"))
        print(f"A slider's first redesign is drawn after {_spread(slides, 'redrawn')} (target: 0.3 s)")
        print(f"  its NeuralFoil preview is complete after {_spread(slides, 'previewed')}")
        print(f"  and XFoil's design after {_spread(slides, 'confirmed')}")

        starts, stops = [], []
        for key, text in STARTS:
            starts.append(
                _timed(page, partial(page.locator(f'input[data-key="{key}"]').fill, text), "analysed")
            )
            page.get_by_role("button", name="Design", exact=True).click()
            _wait_for(page, ".key", "best so far")
            stops.append(_timed(page, page.get_by_role("button", name="Stop", exact=True).click, "stopped"))
        print(f"A new start or flow is drawn after {_spread(starts, 'analysed')} (target: 0.5 s)")
        print(f"Stop gives its design after {_spread(stops, 'stopped')} (target: 2 s)")


@contextmanager
def _studio() -> Iterator[Page]:
    program = shutil.which("chromium") or sys.exit("error: this part needs Chromium.")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        command = [*COMMAND, "app", "--no-browser"]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
            try:
                address = re.search(r"http://\S+", server.stdout.readline())[0]
                # Root cannot have a sandbox.
                browser = playwright.chromium.launch(
                    executable_path=program, chromium_sandbox=os.geteuid() > 0
                )
                page = browser.new_page(viewport={"width": 1366, "height": 768})
                page.set_default_timeout(PATIENCE_MS)
                page.goto(address)
                yield page
            finally:
                server.terminate()


def _wait_for(page: Page, selector: str, text: str) -> None:
    page.locator(f".design {selector}", has_text=text).wait_for()


def _timed(page: Page, action: Callable[[], object], *conditions: str) -> dict[str, float]:
    """The seconds from the action to each of the `conditions` of `WATCH`, with the page at rest before it."""
    if "stopped" not in conditions:
        page.locator(".design .q-linear-progress").wait_for(state="hidden")
        page.wait_for_timeout(2000)
    page.evaluate(WATCH, list(conditions))
    action()
    page.wait_for_function("(name) => name in window.seconds", arg=conditions[-1], polling=200)
    return page.evaluate("window.seconds")


def _spread(trials: list[dict[str, float]], name: str) -> str:
    values = [each[name] for each in trials]
    return f"{statistics.median(values):.2f} s, from {min(values):.2f} to {max(values):.2f}"
