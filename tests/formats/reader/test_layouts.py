import re

import numpy as np
import pytest

from airfoil_opt.errors import InputError
from airfoil_opt.geometry.naca import naca_airfoil

BLUNT = naca_airfoil("2412").points[::4].round(6)
SHARP = np.r_[[[1.0, 0.0]], BLUNT[1:-1], [[1.0, 0.0]]]
LEADING = len(BLUNT) // 2
UPPER, LOWER = BLUNT[LEADING::-1], BLUNT[LEADING:]
INDEX = np.arange(1, len(BLUNT) + 1)


def rows(table, template=None):
    template = template or " ".join(["{:.8f}"] * np.shape(table)[1])
    return "".join(template.format(*row) + "\n" for row in table)


def selig(points=BLUNT):
    return "Wing\n" + rows(points)


def with_line(number, text):
    lines = selig().splitlines()
    lines[number - 1] = text
    return "\n".join(lines)


def turned(points, degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return points @ [[cos, sin], [-sin, cos]]


CLEAN = {
    "selig": selig(),
    "lednicer": f"Wing\n26. 26.\n\n{rows(UPPER)}\n{rows(LOWER)}",
    "lednicer without counts": "Wing\n" + rows(UPPER) + rows(LOWER),
    "lednicer with one leading edge": "Wing\n26 25\n" + rows(UPPER) + rows(LOWER[1:]),
    "labelled sides": f"Wing\nUpper surface\nx y\n{rows(UPPER)}Lower surface\nx y\n{rows(LOWER)}",
    "count of points": "Wing\n51\n" + rows(BLUNT),
    "ises": "Wing\n-2.0 3.0 -2.5 3.5\n" + rows(BLUNT),
    "csv": "Name,Wing\nChord(mm),1\n,\nX(mm),Y(mm)\n" + rows(BLUNT, "{},{}"),
    "quoted csv": '"Wing",""\n"x","y"\n' + rows(BLUNT, '"{}","{}"'),
    "quoted decimal commas": "Wing\n" + rows(BLUNT, '"{}","{}"').replace(".", ","),
    "semicolons": "Wing;\n" + rows(BLUNT, "{};{};").replace(".", ","),
    "decimal commas": selig().replace(".", ","),
    "x y z": "Wing\n" + rows(BLUNT, "{}\t{}\t0"),
    "d exponents": "Wing\n" + rows(BLUNT, "{:.6E} {:.6E}").replace("E", "D"),
    "columns run together": selig().replace(" -", "-"),
    "typeset minus": selig().replace("-", "−"),
    "brackets": "Wing\n" + rows(BLUNT, "({}, {}),"),
    "double spaced": selig().replace("\n", "\n\n"),
    "comments": "# Wing\n" + rows(BLUNT[:9]) + "# 0.5 0.5\n" + rows(BLUNT[9:], "{} {} ! checked"),
    "trailing notes": selig() + "26/10/2001 redrawn\n12% thick\n",
    "notes that begin with a figure": selig() + "8.5% thick, redrawn\n",
    "carriage returns": selig().replace("\n", "\r"),
    "utf-8 mark": selig().encode("utf-8-sig"),
    "utf-16": selig().replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": selig().encode("utf-16-be"),
}


@pytest.mark.parametrize("layout", CLEAN)
def test_clean_files_keep_their_exact_points_without_warnings(read, layout):
    airfoil = read(CLEAN[layout])
    assert (airfoil.name, airfoil.warnings) == ("Wing", ())
    assert np.array_equal(airfoil.points, BLUNT)


STATIONS = np.c_[LOWER[:, 0], UPPER[:, 1], LOWER[:, 1]]
CHANGED = {
    "percent": (selig(BLUNT * 100), "Scaled the chord from 100"),
    "wrong counts": (f"Wing\n30 17\n{rows(UPPER)}{rows(LOWER)}", "does not count"),
    "wrong counts inside the shape": (f"W\n30 17\n{rows(UPPER * 900)}{rows(LOWER * 900)}", "does not count"),
    "lower side first": (selig(BLUNT[::-1]), "Reversed"),
    "leading edge first": (selig(np.r_[LOWER, UPPER[::-1]]), "Began"),
    "any start": (selig(np.roll(BLUNT, 11, axis=0)), "Began"),
    "start beside the trailing edge": (selig(np.roll(BLUNT, -1, axis=0)), "Began"),
    "sides from the trailing edge": (selig(np.r_[UPPER[::-1], LOWER[::-1]]), "Began"),
    "mirrored": (selig(BLUNT * [-1, 1]), "Mirrored"),
    "rotated": (selig(turned(BLUNT, -12)), "12.00° nose up"),
    "y before x": (selig(BLUNT[:, ::-1]), "upright"),
    "closed by a segment": (selig(np.r_[BLUNT, BLUNT[:1]]), "Opened.*line 53"),
    "closed at its middle": (selig(np.r_[[[1, 0]], BLUNT, [[1, 0]]]), "Opened.*lines 2, 54"),
    "repeated point": (selig(np.r_[BLUNT[:9], BLUNT[8:]]), "repeat.*line 11"),
    "index column": (rows(np.c_[INDEX, BLUNT]), "x from column 2"),
    "x z y": (rows(BLUNT, "{} 250 {}"), "y from column 3"),
    "ansys curve": (rows(np.c_[INDEX, BLUNT], "1 {:.0f} {} {} 0") + "1 0\n", "after the table"),
    "sides in four columns": (rows(np.c_[UPPER, LOWER]), "x and y of one side"),
    "label column": (rows(BLUNT, "point,{},{}"), "Ignored the words"),
    "labelled row": (with_line(LEADING + 2, "0.0 0.0 leading edge"), "words.*line 27"),
    "placeholder": ("Wing\n1.0 ......\n" + rows(BLUNT), "placeholder.*line 2"),
    "stray last row": (selig() + "100.0 0.0\n", "line 53.*far from"),
    "numbers as a name": ("63 412\n" + rows(BLUNT), "Line 1.*not a point"),
    "two airfoils": (selig() + selig(SHARP), "only the first.*line 54"),
    "two elements": (selig() + "999.0 999.0\n" + rows(SHARP * 0.3 + [0.95, -0.05]), "only the first"),
    "javafoil elements": (selig() + "9999.9\t9999.9\n" + rows(SHARP * 0.3 + [1, -0.05]), "first element.*54"),
    "a tiny second element": (selig() + "1e4 1e4\n" + rows(SHARP * 0.02 + [1, -0.01]), "first element"),
    "inches": (rows(BLUNT * 8, "{:.9f}in\t{:.9f}in\t0in"), "Scaled the chord from 8"),
    "metres": (rows(BLUNT / 4, "{:.9f} m, {:.9f} m, 0. m"), "Scaled the chord from 0.25"),
    "mixed units": (rows(BLUNT * [10, 254], "{:.9f}in {:.9f}mm 0mm"), "different units"),
    "camber line": (selig() + "Camber line,\n" + rows(UPPER), "camber and chord"),
    "dos end of file": (selig() + "\x1a25 0.04", "end-of-file"),
    "accounting negatives": (re.sub(r"-(\S+)", r"(\1)", selig()), "parentheses on lines 28, .* negative"),
    "doubtful value": (selig().replace("0.00125700", "(0.001257)", 1), "parentheses on line 2 as positive"),
    "mistyped first row": ("Wing\n1.0 O.0013\n" + rows(BLUNT), "line 2, .*mistyped"),
    "mistyped last row set apart": (selig() + "\nl.0 -0.0013\n", "line 54, .*mistyped"),
    "text among points": ("Wing\n" + rows(BLUNT[:9]) + "continued\n" + rows(BLUNT[9:]), "text.*line 11"),
}


@pytest.mark.parametrize("fault", CHANGED)
def test_faults_are_mended_and_said(read, fault):
    content, warning = CHANGED[fault]
    airfoil = read(content)
    assert airfoil.points == pytest.approx(BLUNT, abs=1e-7)
    assert re.search(warning, " ".join(airfoil.warnings))


def test_an_offset_chord_is_moved_home(read):
    airfoil = read(selig(BLUNT * 80 + [300, 20]))
    assert airfoil.points == pytest.approx(BLUNT, abs=0.003)
    assert airfoil.warnings[0].startswith("Moved the leading edge from (299.99")


def test_large_millimetres_are_not_taken_for_separators(read):
    airfoil = read(selig(BLUNT * 2000 + [500, 950]))
    assert airfoil.points == pytest.approx(BLUNT, abs=0.003)


def test_a_table_of_stations_gives_both_sides(read):
    points = read(rows(STATIONS)).points
    assert np.array_equal(points, np.r_[STATIONS[::-1, :2], STATIONS[1:, ::2]])


@pytest.mark.parametrize("start", [0, 1, 7, LEADING, len(SHARP) - 2])
def test_a_sharp_trailing_edge_listed_once_closes_both_sides(read, start):
    airfoil = read(selig(np.roll(SHARP[:-1], -start, axis=0)))
    assert np.array_equal(airfoil.points, SHARP)
    assert airfoil.warnings


def test_a_base_with_shallow_corners_is_opened(read):
    chamfered = np.r_[[[1.002, 0.0002]], BLUNT[1:-1] * [1, 2], [[1.002, -0.0002]]]
    chamfered[[1, -2], 1] = 0.0048, -0.0048
    airfoil = read(selig(np.r_[chamfered, chamfered[:1]]))
    assert airfoil.points == pytest.approx(chamfered)
    assert "Opened" in airfoil.warnings[0]


@pytest.mark.parametrize("form", [lambda points: points, lambda points: points[::-1] * [-1, 1]])
def test_a_flatback_keeps_its_base(read, form):
    flatback = BLUNT + np.c_[0 * INDEX, 0.1 * BLUNT[:, 0] * np.sign(LEADING + 1 - INDEX)]
    airfoil = read(selig(form(flatback)))
    assert airfoil.points == pytest.approx(flatback)
    assert "open by 20" in airfoil.warnings[-1]


@pytest.mark.parametrize(
    ("row", "rise", "warning"), [(10, 0.012, "line 12.*mistyped"), (-2, 0.0045, "cross")]
)
def test_doubtful_points_are_kept_and_named(read, row, rise, warning):
    points = BLUNT.copy()
    points[row, 1] += rise
    airfoil = read(selig(points))
    assert airfoil.points == pytest.approx(points)
    assert re.search(warning, " ".join(airfoil.warnings))


REFUSED = {
    "empty": ("", "has none"),
    "nul in a row": (with_line(12, "0.65\0 0.055"), "line 12: .*not a text file"),
    "prose": ("<html>Not found</html>", "has none"),
    "binary": (bytes(range(256)) * 4, "not a text file"),
    "one side": (selig(UPPER), "line 27: .*one open curve"),
    "cut off": (selig(BLUNT[:-9]), "line 43: .*stops at"),
    "cut-off second side": (selig(np.r_[UPPER, LOWER[:-9]]), "line 44: .*stops at"),
    "letter in a number": (with_line(12, "0.65 0.O55"), "line 12: .*not a point"),
    "letter in the last row": (with_line(52, "1.0 -0.0O1"), "line 52: .*not a point"),
    "word for a number": (with_line(12, "0.65 unknown"), "line 12: .*not a point"),
    "missing number": (with_line(12, "0.65"), "line 12: .*not a point"),
    "extra number": (with_line(12, "0.65 0.055 7"), "line 12: .*3 numbers"),
    "nan": (with_line(12, "0.65 NaN"), "line 12: .*not a usable number"),
    "only nan": (with_line(12, "nan nan"), "line 12: .*not a point"),
    "overflow": (with_line(12, "0.65 1e999"), "line 12: .*not a usable number"),
    "spreadsheet error": (with_line(12, "#REF!,0.055"), "line 12: .*not a usable number"),
    "spike": (with_line(12, "0.65 0.55"), "line 12: .*off the surface"),
    "lost sign": (with_line(37, "0.345 0.04"), "line 37: .*off the surface"),
    "lost zero in x": (with_line(12, "0.065 0.055"), "line 1[12]: "),
    "lost decimal point": (with_line(12, "65 0.055"), "line 12: .*far from"),
    "two airfoils unparted": (selig() + rows(BLUNT), "line .*turns back"),
    "flat line": (selig(BLUNT * [1, 0]), "0.0% thick"),
    "one point": ("1 0\n" * 20, "all points are the same"),
    "crossed sides": (selig(BLUNT * np.c_[INDEX**0, 1 - 1.8 * BLUNT[:, 0]]), "line .*cross"),
    "third varying column": (rows(np.c_[BLUNT, np.sin(INDEX)]), "line 1: cannot tell which"),
    "a missing unit": (rows(BLUNT, "{}in {}mm") + "1 0\n", "line 52: .*lacks a unit"),
    "too many points": ("0.5 0.1\n" * 20_001, "limit of 20,000 points"),
    "too many lines": ("a\n" * 50_001, "limit of 50,000 lines"),
    "too many bytes": (" " * 5_000_001, "limit of 5,000,000 bytes"),
}


@pytest.mark.parametrize("fault", REFUSED)
def test_what_is_not_one_airfoil_is_refused_with_line_and_cause(read, fault):
    content, cause = REFUSED[fault]
    with pytest.raises(InputError, match=rf"section\.dat.*{cause}"):
        read(content)


@pytest.mark.parametrize(
    ("header", "name"),
    [
        (b"", "section"),
        (b"x/c,y/c\n", "section"),
        (b"2412\n", "2412"),
        (b"12% Joukowski\n", "12% Joukowski"),
        (b"SCH\x81TTE\n", "SCHüTTE"),
        (b"G\xf6ttingen\n", "Göttingen"),
        (b"red\x1b\x07\twing\n", "red wing"),
        (b"w" * 900 + b"\n", "w" * 80),
    ],
    ids=range(8),
)
def test_names(read, header, name):
    assert read(header + rows(BLUNT).encode()).name == name
