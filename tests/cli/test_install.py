"""`doctor --install`, against a server on loopback whose zip holds this machine's XFoil."""

import hashlib
import io
import re
import threading
import zipfile
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest

from airfoil_opt.aero.selection import choose_solver
from xfoil_bridge import XFoil, XFoilError, installing


def pretend(monkeypatch, system):
    for module in ("cli.commands.getting_started", "aero.selection"):
        monkeypatch.setattr(
            f"airfoil_opt.{module}.sys", SimpleNamespace(platform=system, stdout=io.StringIO())
        )


@pytest.fixture
def server(xfoil, tmp_path, monkeypatch):
    """A Windows without XFoil, and a server that sends `body` and claims `length` bytes."""
    image, file = xfoil.program.read_bytes(), io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("pplot.exe", "another program")
        archive.writestr("xfoil.exe", image)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(self.server.status)
            self.send_header("Content-Length", str(len(file.getvalue())))
            self.end_headers()
            self.wfile.write(self.server.body)

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.body, running.status = file.getvalue(), 200
        hashes = (hashlib.sha256(content).hexdigest() for content in (running.body, image))
        url = f"http://127.0.0.1:{running.server_port}/XFOIL6.99.zip"
        monkeypatch.setattr(installing, "RELEASE", installing.Release(url, len(running.body), *hashes))
        monkeypatch.setattr(installing, "destination", lambda: tmp_path / "data" / "xfoil.exe")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("PATH", str(tmp_path))
        monkeypatch.delenv("XFOIL_PATH", raising=False)
        pretend(monkeypatch, "win32")
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


def test_the_missing_program_is_fetched_and_then_found(cli, server):
    assert "airfoil-opt doctor --install" in choose_solver("auto")[1]
    ran = cli("doctor", "--install")
    assert ran.status == 0
    assert all(word in ran.out for word in (installing.RELEASE.url, "Drela", "GPL", "solved a known point"))
    assert list(installing.destination().parent.iterdir()) == [XFoil.find().original]


def test_a_program_that_has_changed_since_is_not_run(cli, server):
    cli("doctor", "--install")
    with installing.destination().open("ab") as file:
        file.write(b"more")
    with pytest.raises(XFoilError, match="has changed since it was installed"):
        XFoil.find()
    assert cli("doctor", "--install").status == 0 and XFoil.find().is_tested


def test_a_downloaded_zip_needs_no_connection(cli, server, tmp_path, monkeypatch):
    (tmp_path / "my download.zip").write_bytes(server.body)
    server.status = 404
    monkeypatch.setenv("XFOIL_PATH", "elsewhere")
    ran = cli("doctor", "--install", tmp_path / "my download.zip")
    assert ran.status == 0 and installing.destination().exists()
    assert "XFOIL_PATH names elsewhere, which comes first" in ran.err


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("another zip", "the zip is not the published one"),
        ("another program", "its xfoil.exe is not the published one"),
        ("cut", "broke off after 1,000 of"),
        ("gone", "could not be fetched: Not Found"),
        ("no connection", "could not be fetched"),
        ("no file", "none.zip cannot be read"),
    ],
)
def test_a_failed_installation_names_its_cause_and_leaves_nothing(cli, server, monkeypatch, fault, cause):
    if fault == "another zip":
        server.body = server.body[::-1]
    elif fault == "another program":
        monkeypatch.setattr(installing, "RELEASE", replace(installing.RELEASE, program_hash="0" * 64))
    elif fault == "cut":
        server.body = server.body[:1000]
    elif fault == "gone":
        server.status, server.body = 404, b""
    elif fault == "no connection":
        server.shutdown()
        server.server_close()
    ran = cli("doctor", "--install", *(["none.zip"] if fault == "no file" else []))
    assert ran.status == 2 and cause in ran.err and "doctor --install FILE" in ran.err
    assert not installing.destination().parent.exists()


@pytest.mark.parametrize("system", ["linux", "darwin"])
def test_other_systems_get_the_manuals_steps(cli, server, monkeypatch, repository, system):
    pretend(monkeypatch, system)
    steps = re.findall(r"^  \d\. (.*)", cli("doctor", "--install").out, re.MULTILINE)
    manual = (repository / "docs/xfoil-bridge.md").read_text(encoding="utf-8")
    assert steps and all(step in manual for step in steps)
    assert "only runs on Windows" in cli("doctor", "--install", "XFOIL6.99.zip").err
    assert not installing.destination().exists()


def test_a_file_without_the_option_is_refused(cli):
    ran = cli("doctor", "XFOIL6.99.zip")
    assert ran.status == 2 and "only read with --install" in ran.err
