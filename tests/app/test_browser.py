"""The page in real Chromium. A page is dear to open, so each test is a whole sitting."""

import signal
from contextlib import suppress

import psutil
from playwright.sync_api import expect

from airfoil_opt import load_airfoil
from airfoil_opt.formats.export import selig_text

NAME = "Wing <b>bold</b> &amp; <img src=//example.invalid/x>"
LONG_SEARCH = "airfoil: e387\npoints: [{cl: 0.5}]\noptimizer: {method: sca, iterations: 100000}\n"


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


def test_a_design_follows_its_slider_and_repeats_on_the_command_line(xfoil, server, open_tab, cli, tmp_path):
    page = open_tab(server)
    button(page, "Design").click()
    expect(badge(page)).to_have_text("XFoil")
    expect(page.locator(".cost").first).to_contain_text("less thickness")
    first = page.locator(".design .verdict").inner_text()
    assert "Every limit holds" in first
    button(page, "Pin").click()

    page.locator('[data-slider="constraints.thickness.min"]').click(position={"x": 45, "y": 10})
    expect(badge(page)).to_have_text("NeuralFoil preview")
    expect(badge(page)).to_have_text("XFoil")
    thickness = field(page, "constraints.thickness.min").input_value()
    assert float(thickness) < 0.11

    other = open_tab(server)
    expect(field(other, "constraints.thickness.min")).to_have_value("0.12")
    field(other, "flow.reynolds").fill("2e6")
    other.close()
    page.reload()
    expect(badge(page)).to_have_text("XFoil")
    expect(field(page, "constraints.thickness.min")).to_have_value(thickness)
    expect(page.locator(".design .verdict")).not_to_have_text(first)
    expect(page.locator(".design .charts")).to_contain_text("Drag polar, Re 500,000 (XFoil")
    expect(button(page, "Pinned (1)")).to_be_visible()

    coordinates = download(page, "Coordinates", tmp_path)
    assert cli("run", download(page, "Case for the command line", tmp_path), "--out", "again").status == 0
    assert (tmp_path / "again/optimized.dat").read_text() == coordinates.read_text()

    field(page, "points.0.cl").fill("0.35")
    expect(badge(page)).to_have_text("Out of date")
    expect(button(page, "Download")).to_be_disabled()


def test_bad_input_an_upload_a_stop_and_a_comparison(server, open_tab):
    page = open_tab(server)
    field(page, "flow.reynolds").fill("fast")
    field(page, "airfoil").fill("../secret.dat")
    button(page, "Design").click()
    under = '.line:has(input[data-key="{}"]) + .fault'.format
    expect(page.locator(under("flow.reynolds"))).to_contain_text("flow.reynolds: 'fast' is not a number")
    expect(page.locator(under("airfoil"))).to_contain_text("../secret.dat: outside")
    expect(field(page, "flow.reynolds")).to_have_value("fast")

    upload(page, "case", "mine.yaml", LONG_SEARCH + "solver: {path: ./program}")
    expect(page.locator(".footer .fault")).to_contain_text(
        "mine.yaml:4: solver.path: the app runs no program"
    )
    upload(page, "case", "mine.yaml", LONG_SEARCH + "solver: {name: neuralfoil}")
    expect(field(page, "optimizer.iterations")).to_have_value("100000")
    upload(page, "airfoil", "odd.dat", NAME + "\n" + selig_text(load_airfoil("e387")).partition("\n")[2])
    expect(field(page, "airfoil")).to_have_value("odd.dat")

    button(page, "Design").click()
    expect(page.locator(".design .key")).to_have_text(f"before: {NAME}best so far, not confirmed")
    expect(page.locator(".design .charts .js-plotly-plot")).to_have_count(3)
    button(page, "Stop").click()
    expect(page.locator(".design .verdict")).to_contain_text("Interrupted; this is the best so far")
    button(page, "Pin").click()

    page.get_by_role("tab", name="Compare").click()
    button(page, "odd.dat").click()
    field(page, "alpha_to").fill("2")
    field(page, "alpha_to").press("Enter")
    expect(page.locator(".compare .key")).to_have_text(f"NACA 2412pin 1{NAME}")
    expect(page.locator(".compare .table")).to_have_count(2)
    expect(page.locator(".compare .scatterlayer .trace")).to_have_count(3)
    assert page.locator(".page b, .page img").count() == 0


def test_closing_the_server_leaves_no_xfoil(xfoil, serving, open_tab, wait_until, tmp_path):
    with serving(tmp_path) as server:
        page = open_tab(server)
        upload(page, "case", "long.yaml", LONG_SEARCH + "solver: {screening: false}")
        expect(field(page, "solver.screening")).to_have_value("false")
        button(page, "Design").click()
        expect(page.locator(".design .key")).to_contain_text("best so far")
        children = []

        def is_solving():
            children[:] = psutil.Process(server.process.pid).children(recursive=True)
            with suppress(psutil.NoSuchProcess):
                return any("xfoil" in child.name() for child in children)

        wait_until(is_solving)
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
        wait_until(lambda: not any(map(is_alive, children)), seconds=20)


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
