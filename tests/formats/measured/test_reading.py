"""The reader of measured polars, on invented figures in the layouts that people publish and save."""

import numpy as np
import pytest

from airfoil_opt import InputError
from airfoil_opt.formats.measured.measurement import MeasuredPoint, MeasuredPolar
from airfoil_opt.formats.measured.reading import read_measurement

ROWS = [(-1, -0.1, 0.011), (2.5, 0.3, 0.012)]
XFOIL = """
       XFOIL         Version 6.90

 Calculated polar for: Wing 12                                       1 elements

 1 1 Reynolds number fixed          Mach number fixed

 xtrf =   0.100 (top)        1.000 (bottom)     element  1
 Mach =   0.200     Re =     0.500 e 6     Ncrit =   7.000

  alpha     CL        CD       CDp       CM    Top Xtr Bot Xtr
 ------- -------- --------- --------- -------- ------- -------
  -1.000  -0.1000   0.01100   0.00500  -0.0100  0.9000  0.1000
   2.500   0.3000   0.01200   0.00600  -0.0200  0.8000  0.2000
"""
UIUC = """Airfoil: Wing 12 (B)
Comment: clean

Number of Reynolds #'s:
2

Average Reynolds #:
99800
Number of angles of attack:
1
 alpha  /   Cl   /  {0}
 -1.00   -0.100   {1}
Tabulated from data in file a01.dat & reduced using program C06.01

Average Reynolds #:
201000
Number of angles of attack:
1
 alpha  /   Cl   /  {0}
  2.50    0.300   {2}
File wing.drg created using program C06.01 on Mon Feb 02 15:11:43 1998
"""
LAYOUTS = {
    "xfoil": XFOIL,
    "xflr5": XFOIL.replace("Bot Xtr", "Bot Xtr   Cpmin    Chinge    XCp"),
    "xflr5 csv": "alpha,CL,CD,CDp,Cm,Top Xtr\n -1.0,-0.1, 0.011,0,0,1,0\n 2.5,0.3,0.012,0,0,1,0",
    "uiuc": UIUC.format("Cd   /  Spanwise Cd's >>>", "0.0110  0.02 0.03 0.04", "0.0120  0.02 0.03 0.04"),
    "airfoil tools": "Max Cl/Cd alpha,2.5\n\nAlpha,Cl,Cd,Cdp\n-1,-0.1,0.011,0.005\n2.5,0.3,0.012,0.006",
    "tecplot": '# cl cd alpha\nvariables="cd","alpha, deg","cl"\n'
    'zone, t="80"\n.011 -1. -.1\nzone, t="120"\n.012 2.5 .3',
    "semicolons": "Test 4;;\nα [°];C_L [-];C_D [-]\n-1;-0,1;0,011\n;;\n2,5;0,3;0,012\n",
    "quoted commas": '"AoA (deg)","Lift coefficient","Drag coefficient"\n'
    '"-1","-0,1","0,011"\n"2,5","0,3","0,012"',
    "tabs": "\tRun no\tAngle of attack\tCl/Cd\tCl\tCl error\tCd\n"
    "0\t\t−1°\t-9\t-0.1\t0.01\t0.011\n1\t7\t2.5°\t25\t0.3\t\t0.012",
    "aligned tabs": "alpha\tcl\t\tcd\n-1\t-0.1\t\t0.011\n2.5\t0.3\t\t0.012",
    "aligned rows": "alpha\tcl\tcd\n-1\t\t-0.1\t0.011\n2.5\t\t0.3\t0.012",
    "spaces with units": "Alpha (deg) Cl (-) Cd (counts)\n-1 -0.1 110\n2.5 0.3 120 # repeated",
    "spaces with commas": "alpha  cl  cd\n-1  -0,1  0,011\n2,5  0,3  0,012",
    "wide headings": "Run No   Angle of attack   Cl corr   Cd wake\n1 -1 -0.1 1.1e-2\n2 2.5 0.3 1.2E-02",
    "commented": "# alpha cl cd\n# cl and cd are corrected\n-1 -0.1 0.011\n# alpha cl\n2.5 0.3 0.012",
    "units below": "alpha,cl,cd\ndeg,-,-\n-1,-0.1,0.011\n2.5,0.3,0.012,\n",
    "radians": f"alpha_rad,c_l,c_d\n{np.radians(-1)},-0.1,0.011\n{np.radians(2.5)},0.3,0.012",
    "markdown": "| α | $C_l$ | $C_d$ |\n|---|---|---|\n| -1 | -0.1 | 0.011 |\n| 2.5 | 0.3 | 0.012 |",
    "new order": "alpha cl cd\n-1 -0.1 0.011\ncd cl alpha\n0.012 0.3 2.5",
}


@pytest.fixture
def read(tmp_path):
    def read_(text, encoding="utf-8", newline="\n"):
        (tmp_path / "data.txt").write_text(text, encoding=encoding, newline=newline)
        return read_measurement(tmp_path / "data.txt")

    return read_


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_every_layout_gives_the_same_rows_in_every_encoding(read, text):
    for encoding, newline in (("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r")):
        found = read(text, encoding, newline)
        assert np.array([point[:3] for point in found.points]) == pytest.approx(np.array(ROWS))
        assert found.warnings == ()


def test_xfoils_polars_give_their_flow_and_may_follow_each_other(read):
    level = XFOIL.replace("1 1 Reynolds number fixed", "2 1 Reynolds number ~ 1/sqrt(CL)").replace(
        "0.500", "0.080"
    )
    first, _, third, _ = read(XFOIL + level).points
    assert first == MeasuredPoint(-1, -0.1, 0.011, -0.01, 5e5, False, 0.2, 7, True, "Wing 12")
    assert (third.reynolds, third.follows_lift) == (8e4, True)


def test_a_lift_file_of_uiuc_has_a_moment_and_no_drag(read):
    points = read(UIUC.format("Cm", "-0.0500", "-0.0600")).points
    assert [point[2:5] for point in points] == [(None, -0.05, 99800), (None, -0.06, 201000)]
    assert points[0].airfoil == "Wing 12 (B)"
    assert [point.cm for point in read(UIUC.format("Cm", "0.0000", "0.0000")).points] == [None, None]


@pytest.mark.parametrize(
    "note",
    [
        *("# Re=0.2 million, M=0.15", "Reynolds number,200000", "Re = 200,000", "Re: 200.000", "RE 200k"),
        *(
            "Re = 2 x 10^5",
            "Re = 2×10⁵",
            "Rn=2.0E+05",
            '"Reynolds number";"200 000"',
            "Re_c = 0,2M",
            "Re=200000 M=0.1",
        ),
    ],
)
def test_a_reynolds_number_is_read_as_people_write_it_above_or_below(read, note):
    table = "alpha;cl\n1;0.1\n"
    assert read(f"{note}\n{table}").points[0].reynolds == read(table + note).points[0].reynolds == 2e5


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Re", "200,000"), ("Reynolds number", "200 000"), ("Re (million)", "0.200"), ("Re/10^6", "0,2")],
)
def test_a_column_gives_each_rows_reynolds_number(read, heading, cell):
    assert read(f"Re = 5e5\n{heading};alpha;cl\n{cell};1;0.1").points[0].reynolds == pytest.approx(2e5)


@pytest.mark.parametrize(
    "row",
    ["16,1.2,,-0.05", "16,1.2,#N/A,-0.05", "16 1.2 - -0.05", "16,1.2,n/a,-0.05", "16.0  1.20         -0.050"],
)
def test_a_missing_cell_moves_no_column(read, row):
    head = "alpha,cl,cd,cm\n" if "," in row else "alpha cl cd cm\n12.0  1.10  0.021  -0.040\n"
    assert read(head + row).points[-1][:4] == (16, 1.2, None, -0.05)


def test_xfoils_reference_polar_has_blocks_in_place_of_headings(read):
    text = "\n999. 999.\n".join(["# Tunnel\n0.02 0.1 | Re=100000", "-1 0.1", "-1 -0.05", "0.5 0.1", ""])
    assert [point[:5] for point in read(text).points] == [
        (None, 0.1, 0.02, None, 1e5),
        (-1, 0.1, None, None, 1e5),
        (-1, None, None, -0.05, 1e5),
    ]


def test_what_is_left_out_is_named(read):
    found = read("alpha cl cd\n1 0.1 0.01\n2 0.2 0\n3 0.3 0.02  # supersonic\nmean 0.2 0.015\n")
    assert [point[:3] for point in found.points] == [(1, 0.1, 0.01), (2, 0.2, None)]
    assert [f"line {line}," in text for line, text in zip((5, 4, 3), found.warnings, strict=True)] == [
        True
    ] * 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no rows under headings"),
        ("1 0.1 0.01\n2 0.2 0.01", "Put a line such as `alpha, cl, cd`"),
        (
            "alpha,Cl,Cl corrected\n1,0.1,0.2",
            r'line 1: "Cl" \(column 2\) and "Cl corrected" \(column 3\) could each be Cl',
        ),
        ("alpha,Cl (Re=100k),Cl (Re=200k)\n1,0.1,0.2", "could each be Cl"),
        ("alpha,Cl,100*Cd\n1,0.1,1.1", r'line 1: the column "100\*Cd" may be a multiple of Cd'),
        ("alpha,Cl,Cd\n1,0.1,110", r'line 2: "110" under "Cd" is too large.*counts'),
        ("alpha,Cl,Cd\n1,0.1,0.01\n2,0.2,O.01", r'line 3: "O.01" under "Cd" is not a number'),
        ("alpha,Cl\n(1.5),0.1", "may be negative"),
        ("alpha,Cl,Cd,note\n1,0,1,0,011", "line 2: the row has 5 cells under 4 headings"),
        ("alpha cl cd\n0 1 0.1 0.01", "4 cells under 3 headings"),
        ("alpha cl cd\n1 0.1", "2 cells under 3 headings"),
        ("alpha cl\n0 0.1\n0.1 0.7", r"alpha \(rad\)"),
        ("Re = 3\nalpha cl\n1 0.1", "line 1: 3 is no Reynolds number"),
        ("alpha cl Re\n1 0.1 3.0", "is no Reynolds number"),
        (XFOIL.replace("number fixed   ", "number ~ 1/CL", 1), "holds Re·Cl"),
        ("0.02 0.1\n0.03\n999. 999.", "line 2: .* is not two numbers"),
        ("alpha cl " + "x" * 2000, "limit of 2,000 characters"),
    ],
)
def test_a_doubtful_file_is_refused_with_the_place_and_the_fix(read, text, message):
    with pytest.raises(InputError, match=rf"data\.txt.*{message}"):
        read(text)


@pytest.mark.parametrize("sign", [1, -1])
def test_stalled_points_are_told_by_their_angle_their_lift_or_their_drag(sign):
    def unstalled(*rows):
        points = [MeasuredPoint(alpha and sign * alpha, sign * cl, cd) for alpha, cl, cd in rows]
        return (sign * MeasuredPolar("", tuple(points)).unstalled().column("cl")).tolist()

    up_and_down = [(0, 0.2), (8, 1.0), (12, 1.3), (14, 1.25), (11, 0.8), (8, 0.99)]
    assert unstalled(*((*row, None) for row in up_and_down)) == [0.2, 1.0, 1.3, 0.99]
    assert unstalled((None, 0.1, 0.03), (None, 0.5, 0.01), (None, 1.2, 0.02), (None, 1.1, 0.09)) == [
        0.1,
        0.5,
        1.2,
    ]
