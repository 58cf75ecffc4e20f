import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect, sync_playwright

FLAGS = "disable-gpu disable-quic no-first-run disable-background-networking"
FLAGS += " disable-component-update disable-sync"

COMMAND = """
import runpy
from airfoil_opt.app import server
from airfoil_opt.methods.hybrid import method
server._ABSENT_SECONDS = 2
method.Hybrid._most_points = 100
runpy.run_module("airfoil_opt", run_name="__main__")
"""

expect.set_options(timeout=90_000)


@pytest.fixture(scope="session")
def serving(repository, wait_until):
    """Runs `airfoil-opt app` in a folder. It must print no traceback.

    A tab counts as closed after two seconds, and its searches have a `short_refinement`.
    """

    @contextmanager
    def serve(folder, **environment):
        log = folder / "server.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [sys.executable, "-c", COMMAND, "app", "--no-browser"],
                cwd=folder,
                env=os.environ | {"PYTHONPATH": str(repository)} | environment,
                stdout=output,
                stderr=subprocess.STDOUT,
            )
        try:
            wait_until(lambda: "Ctrl-C" in log.read_text() or process.poll() is not None)
            found = re.search(r"http://127\.0\.0\.1:(\d+)/", log.read_text())
            assert found, log.read_text()
            yield SimpleNamespace(process=process, address=found[0], port=int(found[1]), folder=folder)
        finally:
            process.kill()
            process.wait()
        assert "Traceback" not in log.read_text(), log.read_text()

    return serve


@pytest.fixture
def server(serving, tmp_path_factory):
    """It has no XFoil, which would analyse the opening example for every test."""
    folder = tmp_path_factory.mktemp("studio")
    with serving(folder, XFOIL_PATH=str(folder / "no-such-xfoil")) as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    """Not for the session: while Playwright runs, its event loop holds this thread."""
    program = shutil.which("chromium") or pytest.skip("needs Chromium (`sudo apt install chromium`)")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program,
            args=[f"--{flag}" for flag in FLAGS.split()],
            chromium_sandbox=not (hasattr(os, "geteuid") and os.geteuid() == 0),  # root cannot have one
        )


@pytest.fixture(scope="module")
def window(browser):
    """One for all tests, since Chromium then compiles the page's scripts only once."""
    return browser.new_page(viewport={"width": 1366, "height": 768}, reduced_motion="reduce")


@pytest.fixture
def open_tab(window):
    """Opens a studio as a new tab would. It may call no other host, and raise no error in its scripts."""
    hosts, calls, errors = set(), [], []
    listeners = {
        "request": lambda request: calls.append(request.url),
        "websocket": lambda socket: calls.append(socket.url),
        "pageerror": lambda error: errors.append(error),
        # What the page's own policy blocks is never requested, and shows only in the console.
        "console": lambda line: "Content Security Policy" in line.text and errors.append(line.text),
    }
    for event, listener in listeners.items():
        window.on(event, listener)

    def open_(server):
        hosts.add(f"127.0.0.1:{server.port}")
        window.goto(server.address)
        expect(window.locator(".design .badge")).to_have_text("Start")
        return window

    yield open_
    if window.url.startswith("http"):
        window.evaluate("sessionStorage.clear()")  # which holds the tab's identity
    window.goto("about:blank")
    for event, listener in listeners.items():
        window.remove_listener(event, listener)
    assert {found[1] for url in calls if (found := re.match(r"\w+://([^/]+)", url))} == hosts
    assert not errors
