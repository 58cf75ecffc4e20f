"""Tables whose headings say what their columns hold."""

import numpy as np
import pytest

from airfoil_opt.errors import InputError

X = np.array([0, 1.25, 2.5, 5, 7.5, 10, 15, 20, 30, 40, 50, 60, 70, 80, 90, 95, 100]) / 100
HALF = 0.6 * (0.2969 * X**0.5 - 0.126 * X - 0.3516 * X**2 + 0.2843 * X**3 - 0.1015 * X**4)
CAMBER = 0.08 * X * (1 - X)
UPPER, LOWER, EXTRA = CAMBER + HALF, CAMBER - HALF, np.cos(7 * X)


def outline(upper=UPPER, lower=LOWER):
    return np.r_[np.c_[X, upper][::-1], np.c_[X, lower][1:]]


RING = outline()
NOISE = np.sin(np.arange(len(RING)))
TABLES = {
    "x|camber|thickness": (X, CAMBER, 2 * HALF),
    "Thickness|Camber|Station": (2 * HALF, CAMBER, X),
    "x/c|t/c|yc/c": (X, 2 * HALF, CAMBER),
    "x|y_c|y_t": (X, CAMBER, HALF),
    "x|zc|t/2": (X, CAMBER, HALF),
    "x|yt|yc|dyc/dx": (X, HALF, CAMBER, EXTRA),
    "Station|Mean line|Half thickness": (X, CAMBER, HALF),
    "x|mean camber line|semi-thickness": (X, CAMBER, HALF),
    "X|CamberLine|HalfThickness": (X, CAMBER, HALF),
    "x|Wölbung|Dicke": (X, CAMBER, 2 * HALF),
    "x/c|camber (%)|thickness (%)": (X, 100 * CAMBER, 200 * HALF),
    "x [mm]|camber [mm]|thickness [% c]": (250 * X, 250 * CAMBER, 200 * HALF),
    "% chord|camber/c|t/c": (100 * X, CAMBER, 2 * HALF),
    "x (%)|yu/c|yl/c": (100 * X, 100 * UPPER, 100 * LOWER),
    "x (m)|upper (mm)|lower (mm)": (X, 1000 * UPPER, 1000 * LOWER),
    "x|upper|thickness": (X, UPPER, 2 * HALF),
    "x|lower|upper": (X, LOWER, UPPER),
    "y upper|y lower|x": (UPPER, LOWER, X),
    "x|y upper|y lower|camber|thickness": (X, UPPER, LOWER, CAMBER, 2 * HALF),
    "x|yt|yb": (X, UPPER, LOWER),
    "x|yo|yu": (X, UPPER, LOWER),
    "x|y+|y-": (X, UPPER, LOWER),
    "No.|Station|Upper surface|Lower surface|Cp": (np.arange(len(X)), X, UPPER, LOWER, EXTRA),
    "x|extrados|intrados|Cp upper|Cp lower": (X, UPPER, LOWER, EXTRA, -EXTRA),
    "x|suction side|pressure side": (X, UPPER, LOWER),
    "xu|xl|yu|yl": (X, X, UPPER, LOWER),
    "x upper|y upper|x lower|y lower": (X, UPPER, X, -LOWER),
    "x|height|depth": (X, UPPER, -LOWER),
    "Station|Above chord|Below chord": (X, UPPER, LOWER),
    "x|top|bottom": (X, UPPER, -LOWER),
    "x|y|Cp": (*RING.T, NOISE),
    "s|x|y|Ue/Vinf|Dstar": (np.arange(len(RING)) / 16, *RING.T, NOISE, NOISE**2),
    "y|x": RING.T[::-1],
    "t|X|Y|Z|curvature": (np.linspace(0, 1, len(RING)), RING[:, 0], 0 * NOISE, RING[:, 1], NOISE),
    "x (mm)|y (mm)|x/c|y/c": (*RING.T * 200, *RING.T),
    "x/c|y (%c)": RING.T * [[1], [100]],
}


@pytest.mark.parametrize("separator", [",", "\t", " ", "    "], ids=["comma", "tab", "space", "spaces"])
@pytest.mark.parametrize("headings", TABLES)
def test_headings_say_what_the_columns_hold(read, headings, separator):
    airfoil = read(
        "Wing\n",
        headings.replace("|", separator),
        "\n",
        np.column_stack(TABLES[headings]),
        separator=separator,
    )
    assert airfoil.name == "Wing"
    assert airfoil.points == pytest.approx(RING, abs=1e-7)


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("# x camber thickness\n", (X, CAMBER, 2 * HALF)),
        ("x camber thickness\n(mm) (%) (%)\n-----------\n", (50 * X, 100 * CAMBER, 200 * HALF)),
        ("x  Camber  Half\nmm  line  thickness\n", (X, CAMBER, HALF)),
        ("Upper surface    Lower surface\nStation Ordinate Station Ordinate\n", (X, UPPER, X, -LOWER)),
        ('VARIABLES = "x", "y upper", "y lower"\n', (X[::-1], UPPER[::-1], LOWER[::-1])),
        ("x camber thickness\n", (X[::-1], CAMBER[::-1], 2 * HALF[::-1])),
    ],
    ids=range(6),
)
def test_headings_in_other_forms(read, header, columns):
    airfoil = read(header, np.column_stack(columns))
    assert airfoil.name == "section"
    assert airfoil.points == pytest.approx(RING, abs=1e-7)


@pytest.mark.parametrize(
    ("header", "column"),
    [
        ("x thickness", 2 * HALF),
        ("x/c yt/c", HALF),
        ("x ±y", HALF),
        ("Strut, symmetric\nx y", HALF),
        ("Lower half of a strut", -HALF),
        ("NACA 0012", HALF),
        ("NACA 64A012", HALF),
    ],
    ids=range(7),
)
def test_half_of_a_symmetric_section(read, header, column):
    assert read(header, "\n", np.c_[X, column]).points == pytest.approx(outline(HALF, -HALF), abs=1e-7)


@pytest.mark.parametrize(
    ("header", "columns", "cause"),
    [
        ("Asymmetric wing", (X, UPPER), "one open curve"),
        ("x,camber,thickness", (X, CAMBER), "one open curve"),
        ("x camber thickness", (X, CAMBER), "one open curve"),
        ("x camber", (X, CAMBER), "one open curve"),
        ("x y thickness", (X, CAMBER, 2 * HALF), "whether y is the camber"),
        ("x h t", (X, CAMBER, 2 * HALF), "whether column 2 is the camber"),
        ("x yc x yt", (X, CAMBER, X, HALF), "cannot match these headings"),
        ("alpha CL CD", (10 * X, X, HALF), "a polar"),
    ],
)
def test_what_the_headings_leave_open_is_refused(read, header, columns, cause):
    with pytest.raises(InputError, match=cause):
        read(header, "\n", np.column_stack(columns))


@pytest.mark.parametrize("separator", [",", ";", "\t", " | ", "  "])
@pytest.mark.parametrize("missing", [{(0, 1), (4, 2), (9, 1)}, {(row, 1 + row % 2) for row in range(3, 15)}])
def test_empty_cells_are_left_out(read, separator, missing):
    blank = " " * 11 if separator == "  " else ""
    text = "".join(
        separator.join(
            blank if (row, column) in missing else f"{cell:11.8f}" for column, cell in enumerate(cells)
        )
        + "\n"
        for row, cells in enumerate(np.c_[X, UPPER, LOWER])
    )
    absent = {16 - row if column == 1 else 16 + row for row, column in missing if row}
    expected = np.delete(RING, list(absent), axis=0)
    assert read(separator.join(["x", "upper", "lower\n"]), text).points == pytest.approx(expected, abs=1e-7)


def test_sides_of_unequal_length_in_four_columns(read):
    lower = np.delete(np.c_[X, LOWER], [5, 7], axis=0)
    short = "".join(f"{x},{y},,\n" for x, y in np.c_[X, UPPER][-2:])
    airfoil = read("xu,yu,xl,yl\n", np.c_[X[:-2], UPPER[:-2], lower], short, separator=",")
    assert airfoil.points == pytest.approx(np.delete(RING, [21, 23], axis=0), abs=1e-7)


def test_a_lower_side_that_is_really_above_the_chord_keeps_its_sign(read):
    arch = 0.4 * X * (1 - X)
    airfoil = read("x upper lower\n", np.c_[X, arch + arch / 4, arch - arch / 4])
    assert airfoil.points == pytest.approx(outline(arch + arch / 4, arch - arch / 4), abs=1e-7)
    assert airfoil.warnings == ()


def test_a_table_measured_from_a_base_line_keeps_its_signs(read):
    points = read("x above below\n", np.c_[X, UPPER + 0.05, LOWER + 0.05]).points
    assert points == pytest.approx(RING, abs=0.003)


@pytest.mark.parametrize(
    "table", [np.c_[X, UPPER, -LOWER], np.c_[X, CAMBER, 2 * HALF], outline(lower=-LOWER)]
)
def test_without_headings_a_doubtful_reading_is_said(read, table):
    assert any("minus signs" in warning or "head them" in warning for warning in read(table).warnings)


def test_blocks_of_camber_and_thickness_are_not_taken_for_sides(read):
    with pytest.raises(InputError, match=r"line 19: .*not a side"):
        read("Camber\n", np.c_[X, CAMBER], "Thickness\n", np.c_[X, 2 * HALF])


def test_a_damaged_first_row_is_not_lost_in_silence(read):
    with pytest.raises(InputError, match=r"line 2: .* is not a point"):
        read("x,upper,lower\nn/a,0.0,0.0\n", np.c_[X, UPPER, LOWER][1:], separator=",")
