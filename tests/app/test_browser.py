"""The page in real Chromium.

A page is dear to open, so each test is a whole sitting. Charts are dear to draw, so a test that needs none
stays on the Figures tab.
"""

import re
import signal
import threading
import time
import zipfile
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import psutil
import pytest
from playwright.sync_api import expect

from airfoil_opt import load_airfoil
from airfoil_opt.formats.export import selig_text

pytestmark = pytest.mark.slow

NAME = "Wing <b>bold</b> &amp; <img src=x>"
LONG_SEARCH = "airfoil: e387\npoints: [{cl: 0.5}]\noptimizer: {method: sca, iterations: 100000, agents: 3}\n"
INFEASIBLE = """
airfoil: naca2412
flow: {reynolds: 5e5}
points:
  - {cl: {from: -0.5, to: -0.4, steps: 2}, limits: {cd: {max: 0.004}, cm: {max: 0.2}}}
  - {cl: -0.5, reynolds_sqrt_cl: 3e5, transition: {upper: 0.05}}
constraints: {thickness: {min: 0.15}}
optimizer: {iterations: 40}
solver: {name: neuralfoil}
"""
LOSES_ITS_STALL = """
airfoil: e387
points: [{cl: 0.2}]
constraints: {thickness: {min: 0.09, max: 0.091}}  # so that few airfoils of the library need solving
optimizer: {iterations: 40}
solver: {name: neuralfoil}
"""
THICKNESS_SLIDER = '[data-slider="constraints.thickness.min"]'


def field(page, key):
    return page.locator(f'input[data-key="{key}"]')


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def badge(page, part="design"):
    return page.locator(f".{part} .badge")


def upload(page, picker, name, text):
    file = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
    page.locator(f".picker.{picker} input").set_input_files(file)


def download(page, item, folder):
    with page.expect_download() as started:
        button(page, "Download").click()
        page.get_by_text(item).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def tab(page, name):
    page.get_by_role("tab", name=name, exact=True).locator("visible=true").click()


def open_case(page, text):
    upload(page, "case", "mine.yaml", text)
    expect(field(page, "name")).to_have_value("mine")


def wait_for_design(page, solver):
    expect(badge(page)).to_have_text(solver)
    expect(button(page, "Download")).to_be_enabled()


def slide_thickness(page):
    page.locator(THICKNESS_SLIDER).click(position={"x": 40, "y": 10})


def drag_thickness(page, *shares):
    """Through these shares of the slider's length, past the greatest thickness. Gives the last value."""
    slider, thickness = page.locator(THICKNESS_SLIDER), field(page, "constraints.thickness.min")
    slider.hover()
    box = slider.bounding_box()
    for share in shares:
        before = thickness.input_value()
        page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
        if share == shares[0]:
            page.mouse.down()
        expect(thickness).not_to_have_value(before)
    page.mouse.up()
    return thickness.input_value()


def x_range(plot):
    return plot.evaluate("plot => plot._fullLayout.xaxis.range")


@pytest.mark.usefixtures("no_checks", "short_refinement")
def test_with_xfoil(xfoil, serving, open_tab, cli, wait_until, tmp_path):
    with serving(tmp_path) as server:
        page = open_tab(server)
        check_that_a_design_follows_its_slider_and_repeats_on_the_command_line(page, cli, tmp_path)
        check_that_closing_a_tab_or_the_server_leaves_no_xfoil(page, server, wait_until)


def check_that_a_design_follows_its_slider_and_repeats_on_the_command_line(page, cli, tmp_path):
    expect(page.locator(".design .beside")).to_contain_text("At Re 500,000 (XFoil)")
    button(page, "Design").click()
    wait_for_design(page, "XFoil")
    expect(page.locator(".cost", has_text="less thickness")).to_be_visible()
    expect(page.locator(".design .beside")).to_contain_text("rough (XFoil)")
    expect(page.locator(".design .warnings")).to_be_hidden()
    first = page.locator(".design .verdict").inner_text()
    assert "Every limit holds" in first
    button(page, "Pin").click()

    tab(page, "Figures")
    # The example's keeps are dear to confirm, and once is enough.
    page.get_by_role("checkbox", name="Polar").click()
    page.get_by_role("checkbox", name="Stall", exact=True).click()
    expect(badge(page)).to_have_text("Out of date")
    slide_thickness(page)
    expect(page.locator(".design .verdict")).not_to_have_text(first)
    wait_for_design(page, "XFoil")
    thickness = field(page, "constraints.thickness.min").input_value()
    assert float(thickness) < 0.11

    page.reload()
    expect(badge(page)).to_have_text("XFoil")
    expect(field(page, "constraints.thickness.min")).to_have_value(thickness)
    expect(page.locator(".design .verdict")).not_to_have_text(first)
    tab(page, "Overview")
    expect(page.locator(".design .charts")).to_contain_text("Drag polar Re 500,000 (XFoil")
    expect(button(page, "Pinned (1)")).to_be_visible()

    field(page, "flow.reynolds").fill("500000")
    field(page, "flow.transition.upper").fill("free")
    expect(field(page, "points.1.n_crit")).to_be_hidden()
    button(page, "Own flow and weight of point 2").click()
    field(page, "points.1.n_crit").fill("9")
    field(page, "points.1.name").fill("climb")
    field(page, "name").fill("root")
    expect(page.locator(".design .key")).to_contain_text("after: root (optimized)")
    expect(badge(page)).to_have_text("XFoil")
    coordinates = download(page, "Coordinates", tmp_path)
    assert (
        cli(
            "run", download(page, "Case for the command line", tmp_path), "--no-report", "--out", "again"
        ).status
        == 0
    )
    assert (tmp_path / "again/optimized.dat").read_text() == coordinates.read_text()
    assert coordinates.name == "root.dat"

    field(page, "points.0.cl").fill("0.35")
    expect(badge(page)).to_have_text("Out of date")
    button(page, "Download").click()
    expect(button(page, "Earlier design")).to_be_visible()
    expect(page.get_by_text("Case for the command line")).to_have_count(0)
    page.keyboard.press("Escape")


def check_that_closing_a_tab_or_the_server_leaves_no_xfoil(page, server, wait_until):
    process, solvers = psutil.Process(server.process.pid), {}

    def is_solving():
        time.sleep(0.05)  # psutil goes through every process of the machine
        with suppress(psutil.NoSuchProcess):
            running = [each for each in process.children(recursive=True) if "xfoil" in each.name()]
            solvers.update(dict.fromkeys(running, time.monotonic()))
            return bool(running)

    def search():
        button(page, "Design").click()
        expect(page.locator(".design .tables").last).to_contain_text("best so far")
        wait_until(is_solving)

    tab(page, "Figures")
    open_case(page, LONG_SEARCH + "solver: {screening: false}")
    search()
    page.goto("about:blank")  # the same to the server as a closed tab, but this one can come back
    wait_until(lambda: not is_solving() and time.monotonic() > max(solvers.values()) + 2)
    page.goto(server.address)
    expect(page.locator(".design .verdict")).to_contain_text("Interrupted; this is the best so far")
    search()
    server.process.send_signal(signal.SIGINT)
    assert server.process.wait(60) == 0
    wait_until(lambda: not any(map(is_alive, solvers)), seconds=20)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE


def test_no_click_loses_a_design(server, open_tab, wait_until):
    page = open_tab(server)
    verdict, key = page.locator(".design .verdict"), page.locator(".design .key")
    open_case(page, LONG_SEARCH + "constraints: {thickness: {min: 0.09}}\nsolver: {name: neuralfoil}")
    upload(page, "airfoil", "odd.dat", NAME + "\n" + selig_text(load_airfoil("e387")).partition("\n")[2])
    expect(key).to_contain_text(NAME)

    button(page, "Design").click()
    expect(key).to_contain_text(f"before: {NAME}best so far, not confirmed")
    button(page, "Stop").click()
    expect(verdict).to_contain_text("Interrupted; this is the best so far")
    button(page, "Pin").click()

    slide_thickness(page)
    expect(badge(page)).to_have_text("NeuralFoil preview")
    button(page, "Stop").click()
    expect(verdict).to_contain_text("Stopped before it was confirmed")
    expect(key).to_contain_text("after: mine (preview)")
    preview, thickness = verdict.inner_text(), field(page, "constraints.thickness.min").input_value()

    button(page, "Pinned (1)").click()
    expect(page.locator(".pin .note")).to_contain_text(
        re.compile(r"From odd.dat · Re 1,000,000 · [\d.]+ % thick")
    )
    field(page, "pin").fill("e387")
    field(page, "pin").press("Enter")
    expect(page.locator(".pin .fault")).to_contain_text("Another airfoil has this name")
    field(page, "pin").fill("<b>tip</b>")
    page.get_by_role("checkbox", name="Overlay").click()
    expect(key).to_contain_text("<b>tip</b>")
    expect(page.locator(".design .outline .scatterlayer .trace")).to_have_count(3)
    button(page, "Show").click()
    expect(verdict).to_contain_text("Interrupted")
    button(page, "Undo").click()
    expect(verdict).to_have_text(preview)
    expect(field(page, "constraints.thickness.min")).to_have_value(thickness)

    # Another flow shows the start at once, and the design stays one click away.
    drag_polar = page.locator(".design .half").first
    before = x_range(drag_polar)
    field(page, "flow.reynolds").fill("100k")
    expect(badge(page)).to_have_text("Start")
    expect(drag_polar).to_contain_text("Re 100,000 (NeuralFoil)")
    unzoomed = x_range(drag_polar)
    assert unzoomed[1] > 1.5 * before[1]
    drag_polar.hover()
    drag_polar.get_by_role("button", name="Zoom out").click()
    wait_until(lambda: x_range(drag_polar) != pytest.approx(unzoomed))
    drag_polar.get_by_role("button", name="Autoscale").click()
    wait_until(lambda: x_range(drag_polar) == pytest.approx(unzoomed))
    button(page, "Back to the design").click()
    expect(verdict).to_have_text(preview)

    tab(page, "Compare")
    expect(field(page, "reynolds")).to_have_value("1M")
    expect(field(page, "lifts")).to_have_value("0.5")
    field(page, "reynolds").fill("200k,500k")
    field(page, "trip_upper").fill("free")
    field(page, "alpha_to").fill("2")
    field(page, "alpha_to").press("Enter")
    expect(page.locator(".compare .key")).to_have_text(f"{NAME}<b>tip</b>")
    expect(page.locator(".compare .table")).to_have_count(2)
    assert page.locator(".compare .table").first.bounding_box()["width"] > 800
    upload(page, "measured", "test.csv", "alpha;Cl;Cl corr\n1;0,1;0,2")
    expect(page.locator(".form .fault", has_text="test.csv, line 1")).to_contain_text("could each be Cl")
    upload(page, "measured", "<b>test.csv", "Re = 300k\nalpha;Cl;Cd\n0;0,2;0,009\n1;0,3;0,01")
    expect(field(page, "reynolds")).to_have_value("300k")
    field(page, "reynolds").press("Enter")
    expect(page.locator(".compare .table .heading").last).to_contain_text("Against <b>test.csv")
    tab(page, "Pressure")
    expect(page.locator(".compare .table").first).to_contain_text("Upper transition")
    expect(page.locator(".compare .lead")).to_contain_text("At Cl 0.5, ")
    assert page.locator(".page b, .page img").count() == 0


def test_the_form_holds_a_whole_case_and_marks_what_is_wrong(server, open_tab, tmp_path):
    page = open_tab(server)
    tab(page, "Figures")
    under = ':is(.line, .start):has(input[data-key="{}"]) + .fault'.format
    knob = page.locator(THICKNESS_SLIDER)
    field(page, "constraints.thickness.min").clear()
    field(page, "constraints.thickness.min").press_sequentially(
        "12"
    )  # on the way to 12.5%, with a long pause
    expect(page.locator(under("constraints.thickness.min"))).to_contain_text("12")
    expect(knob).to_have_attribute("aria-valuemax", "0.25")
    field(page, "constraints.thickness.min").press_sequentially(".5%")
    expect(knob).to_have_attribute("aria-valuenow", "0.125")
    expect(knob).to_have_attribute("aria-valuemax", "0.25")

    rough = page.get_by_role("checkbox", name="Rough", exact=True)
    rough.press("Space")
    expect(field(page, "keep.rough")).to_be_visible()
    expect(rough).to_be_focused()
    for is_open in (True, False):
        button(page, "Own flow and weight of point 1").click()
        expect(field(page, "points.0.weight")).to_be_visible(visible=is_open)

    field(page, "points.1.name").fill("climb")
    button(page, "Add a limit").click()
    button(page, "climb").click()
    button(page, "Stall margin at climb ≥").click()
    expect(field(page, "points.1.limits.stall_margin.min")).to_have_value("start")
    expect(field(page, "points.1.limits.stall_margin.min")).to_be_focused()

    field(page, "airfoil").fill("liebeck")
    page.locator(".matches button", has_text="LIEBECK LA5055").click()
    expect(field(page, "airfoil")).to_have_value("la5055")
    expect(page.locator(".design .verdict")).to_contain_text("LIEBECK LA5055")

    field(page, "flow.reynolds").fill("fast")
    field(page, "airfoil").fill("../secret.dat")
    button(page, "Design").click()
    expect(page.locator(under("flow.reynolds"))).to_contain_text("'fast' is not a number")
    expect(page.locator(under("airfoil"))).to_contain_text("../secret.dat: outside")
    expect(field(page, "flow.reynolds")).to_have_value("fast")
    upload(page, "case", "mine.yaml", LONG_SEARCH + "solver: {path: ./program}")
    expect(page.get_by_text("mine.yaml:4: solver.path: the app runs no program")).to_be_visible()

    open_case(page, INFEASIBLE)
    expect(field(page, "points.1.transition.upper")).to_have_value("0.05")
    expect(field(page, "points.1.reynolds_sqrt_cl")).to_have_value("300k")
    expect(field(page, "points.0.reynolds")).to_have_attribute("placeholder", "500k")
    expect(page.get_by_label("cl.steps at point 1", exact=True)).to_have_value("2")
    expect(page.locator('[data-slider="points.0.limits.cm.max"]')).to_have_attribute("aria-valuemin", "-0.05")
    button(page, "Design").click()
    expect(page.locator(".design .verdict")).to_contain_text("No feasible design")
    expect(page.locator(under("points.0.limits.cd.max"))).to_contain_text("Ease it")
    coordinates = download(page, "Coordinates", tmp_path)
    assert (coordinates.name, load_airfoil(coordinates).name) == ("mine-infeasible.dat", "mine (infeasible)")

    button(page, "Download").click()
    page.get_by_text("Polars for another program…").click()
    expect(field(page, "polars.reynolds")).to_have_value("500k, 424264")
    page.locator('[data-key="format"]').click()
    page.get_by_role("option", name="AeroDyn").click()
    field(page, "polars.reynolds").fill("1M,2")
    button(page, "Solve and download").click()
    expect(page.locator(".polars .fault")).to_contain_text("reynolds: 2 is out of range")
    field(page, "polars.reynolds").fill("1M,2M")
    with page.expect_download() as started:
        button(page, "Solve and download").click()
    table = zipfile.ZipFile(started.value.path()).read("mine-infeasible_aerodyn.dat").decode()
    assert re.search(r"\b2\s+NumTabs", table)


def test_a_warning_applies_its_keep_and_a_row_of_the_ranking_has_three_uses(server, open_tab):
    page = open_tab(server)
    tab(page, "Figures")
    open_case(page, LOSES_ITS_STALL)
    button(page, "Design").click()
    wait_for_design(page, "NeuralFoil")
    for name in ("Overview", "Figures"):
        tab(page, name)
        expect(page.locator(".design .warning", has_text="keep: [stall")).to_be_in_viewport(ratio=1)
    button(page, "Keep stall").click()
    expect(page.get_by_role("checkbox", name="Stall", exact=True)).to_be_checked()
    expect(page.locator(".design .tables").last).to_contain_text("of point 1 ≥ start - 0.02")
    wait_for_design(page, "NeuralFoil")
    expect(button(page, "Keep stall")).to_have_count(0)

    button(page, "Undo").click()
    expect(page.get_by_role("checkbox", name="Stall", exact=True)).not_to_be_checked()
    field(page, "points.0.cl").fill("-0.7")
    button(page, "Best in library").click()
    row = page.locator(".ranked:has(svg)").nth(2)
    name = row.locator(".name").inner_text(timeout=300_000)
    row.locator("svg").click()
    expect(page.locator(".design .key")).to_contain_text(f"E387{name}")
    button(page, f"Compare {name}").click()
    expect(page.locator(".compare .table tr")).to_have_count(3)
    tab(page, "Design")
    expect(field(page, "airfoil")).to_have_value("e387")
    button(page, f"Start from {name}").click()
    expect(field(page, "airfoil")).to_have_value(name)
    assert name.endswith("upside down")
    expect(page.locator(".design .beside")).to_contain_text(re.compile(r"Camber, %-\d"))


def test_a_small_window_exports_any_airfoil_and_the_work_outlasts_the_server(serving, open_tab, tmp_path):
    with serving(tmp_path, XFOIL_PATH="no-such-xfoil") as server:
        page = open_tab(server)
        page.set_viewport_size({"width": 1024, "height": 700})
        tab(page, "Figures")
        upload(page, "airfoil", "wing.dat", selig_text(load_airfoil("naca4415")))
        expect(page.locator(".design .verdict")).to_contain_text("NACA 4415")
        button(page, "Pin").click()
        for name in ("Download", "Pinned (1)", "Improve it"):
            expect(button(page, name)).to_be_in_viewport(ratio=1)
        assert download(page, "Drawing", tmp_path).name == "NACA-4415.dxf"

        button(page, "Download").click()
        page.get_by_text("Polars for another program…").click()
        page.locator('[data-key="format"]').click()
        page.get_by_role("option", name="QPROP").click()
        button(page, "Solve and download").click()
        expect(page.locator(".polars .warning")).to_contain_text("Reynolds exponent is assumed")
        page.set_viewport_size({"width": 1366, "height": 768})
        server.process.send_signal(signal.SIGINT)
        server.process.wait(60)
    with serving(tmp_path, XFOIL_PATH="no-such-xfoil") as server:
        page = open_tab(server)
        expect(field(page, "airfoil")).to_have_value("wing.dat")
        expect(button(page, "Pinned (1)")).to_be_visible()


def test_a_page_of_another_site_loads_nothing_but_may_link_here(server, browser, tmp_path):
    polling = f"{server.address}_nicegui_ws/socket.io/?EIO=4&transport=polling&j=0"
    (tmp_path / "index.html").write_text(
        f'<script src="{polling}"></script><a href="{server.address}">open</a>'
    )
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        page, statuses = browser.new_page(), []
        network = page.context.new_cdp_session(page)  # Playwright is not told of a response that is blocked
        network.on("Network.responseReceivedExtraInfo", lambda event: statuses.append(event["statusCode"]))
        network.send("Network.enable")
        page.goto(f"http://localhost:{site.server_port}/")
        assert statuses[:2] == [200, 403]
        with page.expect_navigation(wait_until="commit") as opened:
            page.get_by_text("open").click()
        assert opened.value.status == 200
        page.close()
        site.shutdown()


def test_a_button_holds_what_a_design_gives_up(server, open_tab):
    page = open_tab(server)
    open_case(page, LOSES_ITS_STALL.replace("e387", "naca2409").replace("0.2}", "0.6}"))
    button(page, "Design").click()
    wait_for_design(page, "NeuralFoil")
    expect(page.locator(".design .beside")).to_contain_text("opposite stall (NeuralFoil)")
    button(page, "Hold the opposite stall").click()
    expect(page.get_by_role("checkbox", name="Opposite stall")).to_be_checked()
    wait_for_design(page, "NeuralFoil")
    expect(page.locator(".design .beside")).not_to_contain_text("opposite stall")

    tab(page, "Figures")
    page.reload()  # the server keeps the old page for a while, and that must add no step to Undo
    thickness = field(page, "constraints.thickness.min")
    values = ["0.09", drag_thickness(page, 0.5, 0.55, 0.6), drag_thickness(page, 0.7, 0.75, 0.8)]
    for value in values[1::-1]:
        button(page, "Undo").click()
        expect(thickness).to_have_value(value)
    expect(badge(page)).to_have_text("NeuralFoil")

    page.get_by_role("checkbox", name="All", exact=True).click()
    expect(page.get_by_role("checkbox", name="Structure")).to_be_checked()
    button(page, "Improve it").click()
    expect(page.get_by_text("Undo brings back yours")).to_contain_text("constraints.thickness.max = 0.091")
