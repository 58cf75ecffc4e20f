import csv
import html
import io
import json
import os
import re
import shutil
import subprocess

import pytest

from airfoil_opt import export_airfoil, load_airfoil
from airfoil_opt.storage.csv_files import csv_bytes
from airfoil_opt.storage.places import slug

NAME = "<b>$x^$ =1+1"

# The report forbids scripts, so this page measures it from outside, at each width.
PROBE = """<!doctype html><body>
<iframe src="%(page)s" width="1200"></iframe><iframe src="%(page)s" width="360"></iframe>
<script>onload = () => { document.body.textContent = JSON.stringify([...frames_()].map(page => ({
  bold: page.querySelectorAll("b").length,
  text: page.body.innerText,
  second: page.body.children[1].className,
  images: [...page.images].map(image => image.naturalWidth > 0 && image.src.startsWith("data:")),
  overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
}))) };
function frames_() { return [...document.querySelectorAll("iframe")].map(frame => frame.contentDocument) }
</script>"""


@pytest.fixture
def in_chromium(tmp_path):
    program = shutil.which("chromium") or pytest.skip("needs Chromium (`sudo apt install chromium`)")

    def look(page):
        probe = tmp_path / "probe.html"
        probe.write_text(PROBE % {"page": page})
        flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-sync"
        flags += " disable-component-update allow-file-access-from-files dump-dom"
        if os.getuid() == 0:
            flags += " no-sandbox"
        command = [
            program,
            *(f"--{flag}" for flag in flags.split()),
            f"--user-data-dir={tmp_path / 'profile'}",
        ]
        dom = subprocess.run([*command, probe.as_uri()], capture_output=True, text=True, timeout=120).stdout
        return json.loads(html.unescape(re.search(r"<body>(.*)</body>", dom, re.DOTALL)[1]))

    return look


@pytest.mark.slow
@pytest.mark.parametrize("command", ["run", "compare", "batch"])
def test_a_page_shows_a_hostile_name_as_text_and_fits_a_phone(
    cli, write_case, in_chromium, tmp_path, command
):
    export_airfoil(load_airfoil("naca2412"), tmp_path / "odd.dat")
    lines = (tmp_path / "odd.dat").read_text().splitlines()
    (tmp_path / "odd.dat").write_text("\n".join([NAME, *lines[1:]]))
    if command == "compare":
        ran = cli(
            "compare", tmp_path / "odd.dat", "e387", "--re", "3e5", "--solver", "neuralfoil", "--out", "out"
        )
    else:
        ran = cli(command, write_case(name=NAME, airfoil="odd.dat"), "--out", "out")
    assert (ran.status, NAME in ran.out) == (0, command != "run")
    for view in in_chromium("out/summary.html" if command == "batch" else "out/report.html"):
        assert (view["bold"], view["overflow"]) == (0, 0)
        assert view["second"].startswith("verdict")
        assert NAME in view["text"] and "NeuralFoil" in view["text"]
        assert all(view["images"]) and len(view["images"]) == {"batch": 1, "run": 12, "compare": 13}[command]


def test_a_spreadsheet_runs_no_formula_and_keeps_negative_numbers():
    content = csv_bytes(["=head"], [["=1+1", " @x", "-2+3", "a;=1", -0.5, None, float("nan"), "Flügel,\n2"]])
    header, row = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    assert header == ["'=head"]
    assert row == ["'=1+1", "'@x", "'-2+3", "a;'=1", "-0.5", "", "", "Flügel, 2"]


@pytest.mark.parametrize(
    ("name", "folder"),
    [("../../up", "up"), (NAME, "b-x-1-1"), ("..", "case"), ("NUL", "case-NUL"), ("翼" * 99, "翼" * 33)],
)
def test_any_name_makes_one_harmless_folder(name, folder):
    assert slug(name) == folder
