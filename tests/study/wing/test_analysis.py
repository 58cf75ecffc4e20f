"""A wing's loading, polar and stall, and the files that hand it on."""

import json
import subprocess
import sys
from itertools import pairwise
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
from ezdxf import bbox

import airfoil_opt
from airfoil_opt.study.wing.loading import Loading
from airfoil_opt.study.wing.reading import read_wing

AVL_RUN = """
import json, optvl
wing = optvl.OVLSolver("wing.avl")
wing.set_constraint("alpha", "CL", 0.6)
wing.execute_run()
strips, total = wing.get_strip_forces()["Wing"], wing.get_total_forces()
loading = [strips[name].tolist() for name in ("Y LE", "CL strip")]
print(json.dumps([*loading, float(total["CDff"]), float(total["CLff"])]))
"""
SVG = "{http://www.w3.org/2000/svg}"


def test_an_elliptic_wing_has_one_lift_along_its_span_and_the_least_induced_drag(keys):
    turns = np.linspace(0, np.pi / 2, 20)
    chords = np.maximum(0.1 * np.cos(turns), 0.002)
    rows = [
        {"y": y, "x": -chord / 4, "chord": chord, "airfoil": "naca0012"}
        for y, chord in zip(np.sin(turns), chords, strict=True)
    ]
    wing = read_wing(keys | {"stations": rows}, {}).wing
    loading = Loading.of(wing, np.zeros(20))
    assert loading.local_lift(np.linspace(0, 0.85, 10), 0.8) == pytest.approx(0.8, abs=0.015)
    assert loading.induced_drag(0.8) == pytest.approx(0.8**2 / (np.pi * wing.aspect_ratio), rel=0.005)


@pytest.mark.slow
@pytest.mark.parametrize("rise", [0, 0.25])
def test_avl_runs_the_file_and_finds_the_same_loading_on_a_swept_and_twisted_wing(keys, tmp_path, rise):
    pytest.importorskip("optvl")
    rows = [
        {"y": 0, "chord": 0.3, "twist": 1, "airfoil": "naca2412"},
        {"y": 0.5, "x": 0.12, "chord": 0.26, "airfoil": "naca2412"},
        {"y": 1.3, "x": 0.45, "z": rise, "chord": 0.14, "twist": -3, "airfoil": "naca2412"},
    ]
    wing = keys | {"name": "# ü!", "stations": rows}
    loading = airfoil_opt.wing(wing, design=False, folder=tmp_path, report=False).initial.loading
    # In a process of its own, since AVL ends the whole program at a line that it cannot read.
    ran = subprocess.run(
        [sys.executable, "-c", AVL_RUN], cwd=tmp_path, capture_output=True, text=True, timeout=120
    )
    assert ran.returncode == 0, ran.stdout + ran.stderr
    y, cl, drag, lift = json.loads(ran.stdout.splitlines()[-1])
    assert loading.local_lift(np.array(y), lift) == pytest.approx(cl, abs=0.03)
    assert loading.induced_drag(lift) == pytest.approx(drag, rel=0.02)


@pytest.mark.slow
def test_taper_moves_the_stall_to_the_tip_and_washout_moves_it_back(keys):
    def stall(chord, twist):
        changes = {"stations.1.chord": chord, "stations.1.twist": twist}
        return airfoil_opt.wing(keys, design=False, overrides=changes).initial.stall

    square, tapered, twisted = stall(0.28, 0), stall(0.07, 0), stall(0.14, -5)
    assert square.place < 0.2 and square.tip_margin > 0.1
    assert tapered.place > 0.5 and tapered.tip_margin < 0.01
    assert twisted.place < 0.5 and twisted.tip_margin > 0.05


@pytest.mark.slow
def test_rivals_are_compared_on_the_same_planform_and_one_that_stalls_early_says_so(
    cli, write_wing, tmp_path, monkeypatch
):
    monkeypatch.setenv("COLUMNS", "80")
    wing = write_wing(name="<b>&", cl={"from": 0.5, "to": 1})
    ran = cli("wing", wing, "--no-design", "--vs", "sd7062", "--vs", "naca0006", "--out", "out")
    record = json.loads((tmp_path / "out/wing.json").read_text())
    assert ran.status == 0 and [rival["name"] for rival in record["vs"]] == ["sd7062", "naca0006"]
    assert record["optimized"] is None and record["vs"][1]["profile_drag"][-1] is None
    assert "The wing with naca0006 has no figures above CL 0." in ran.err and "NeuralFoil" in ran.out
    assert "the wing with naca0006 has the least" not in " ".join(ran.out.split())
    assert max(map(len, ran.out.splitlines())) <= 80 and not (tmp_path / "out/stations").exists()
    page = (tmp_path / "out/report.html").read_text()
    assert "<b>&" not in page and all(f'alt="{title}' in page for title in ("Half of", "L/D", "Sink", "Drag"))


@pytest.mark.slow
def test_ribs_have_their_true_chords_and_do_not_overlap(keys, tmp_path):
    airfoil_opt.wing(keys | {"ribs": {"spacing": 0.25}}, design=False, folder=tmp_path, report=False)
    chords = np.interp([0, 0.25, 0.5, 0.75, 1, 1.1], [0, 1.1], [280, 190])
    space = ezdxf.readfile(tmp_path / "ribs.dxf").modelspace()
    lines = space.query('LINE[layer=="CHORDS"]')
    assert [line.dxf.start.distance(line.dxf.end) for line in lines] == pytest.approx(chords, abs=0.1)
    assert space.query("TEXT")[-1].dxf.text == "Rib 6: y 1100 mm, chord 190.0 mm, twist -1.5 deg"
    boxes = [bbox.extents([entity]) for entity in space.query("SPLINE TEXT")]
    assert len(boxes) == 12 and sorted(box.size.x for box in boxes)[-1] == pytest.approx(280, abs=0.3)
    heights = sorted((box.extmin.y, box.extmax.y) for box in boxes)
    assert all(lower[1] < upper[0] for lower, upper in pairwise(heights))
    sheet = ElementTree.parse(tmp_path / "ribs.svg").getroot()
    outlines = [
        np.array([corner.split(",") for corner in rib.get("points").split()], float)
        for rib in sheet.iter(f"{SVG}polygon")
    ]
    assert [np.ptp(outline[:, 0]) for outline in outlines] == pytest.approx(chords, abs=0.3)
    assert (
        np.vstack(outlines).min() > 0
        and (np.vstack(outlines) < np.array(sheet.get("viewBox").split()[2:], float)).all()
    )
