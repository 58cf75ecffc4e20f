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

expect.set_options(timeout=90_000)


@pytest.fixture(scope="session")
def serving(repository, wait_until):
    """Runs `airfoil-opt app` in a folder. It must print no traceback."""

    @contextmanager
    def serve(folder):
        log = folder / "server.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [sys.executable, "-m", "airfoil_opt", "app", "--no-browser"],
                cwd=folder,
                env=os.environ | {"PYTHONPATH": str(repository)},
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


@pytest.fixture(scope="session")
def server(serving, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("studio")) as running:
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


@pytest.fixture
def open_tab(browser):
    """Opens tabs of one window. None may call another host, or raise an error in its scripts."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, reduced_motion="reduce")
    hosts, calls, errors = set(), [], []
    context.on("request", lambda request: calls.append(request.url))
    context.on("weberror", lambda error: errors.append(error.error))
    # What the page's own policy blocks is never requested, and shows only in the console.
    context.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))

    def open_(server):
        hosts.add(f"127.0.0.1:{server.port}")
        page = context.new_page()
        page.on("websocket", lambda socket: calls.append(socket.url))
        page.goto(server.address)
        expect(page.locator(".design .badge")).to_have_text("Start")
        return page

    yield open_
    context.close()
    assert {found[1] for url in calls if (found := re.match(r"\w+://([^/]+)", url))} == hosts
    assert not errors
