"""The accuracy script's readers and errors, on invented figures."""

import pytest

from accuracy import references, tables
from accuracy.command import main
from accuracy.readers import read_polar
from airfoil_opt.errors import InputError
from airfoil_opt.formats.loading import load_airfoil
from airfoil_opt.formats.measured.measurement import MeasuredPoint, MeasuredPolar
from xfoil_bridge import Alpha, Failure, Flow, Solution


def reference(*rows):
    polar = MeasuredPolar("", tuple(MeasuredPoint(*row) for row in rows))
    return references.Reference("", load_airfoil("naca0012"), Flow(1e6), polar)


def test_files_are_joined_and_must_be_whole(tmp_path):
    lift, drag = tmp_path / "lift.dat", tmp_path / "drag.dat"
    lift.write_text("alpha cl\n0 0.1\n2 0.3\n")
    drag.write_text("cl cd\n0.2 0.01\n")
    assert read_polar(lift, drag).column("cl").tolist() == [0.1, 0.3, 0.2]
    with pytest.raises(InputError, match=r"lift\.dat: found no column of cd"):
        read_polar(lift)
    drag.write_text("cl cd\n0.2 0.01\n0.4 0\n")
    with pytest.raises(InputError, match=r"drag\.dat: Left out the Cd on line 3"):
        read_polar(lift, drag)


def test_a_wrong_folder_is_explained(tmp_path, capsys):
    assert main([str(tmp_path / "missing")]) == 2
    assert "missing is not a folder" in capsys.readouterr().err
    (tmp_path / "xfoil_dist_e387.dat").touch()
    assert main([str(tmp_path)]) == 2
    message = capsys.readouterr().err
    assert "CLCD_Ladson_expdata.dat" in message
    assert "xfoil_dist_e387.dat" not in message


class Linear:
    """A solver with Cl 0.1 a degree and Cd 0.011, which fails past 5 degrees."""

    name = "xfoil"

    def sweep(self, airfoil, half, flap):
        return {
            a: Solution(a, a / 10, 0.011, 0, 1, 1) if a <= 5 else Failure(Alpha(a), "stall")
            for a in half.angles
        }


def test_published_points_that_fail_are_counted_and_not_averaged():
    polar = reference((1, 0.1, 0.01), (2, 0.2, 0.01), (9, 0.9, 0.5))
    row, error = tables.published_row(Linear(), polar)
    assert (row["Points"], error) == ("2 of 3", pytest.approx(0.1))


def test_tunnel_drag_is_compared_at_equal_lift_and_lift_only_up_to_stall():
    test = reference((0, 0.02), (3, 0.32), (4, 0.1), (4.5, 0.1), (None, 0.12, 0.01), (None, 0.9, 0.02))
    row = tables.tunnel_row(Linear(), test)
    assert (row["Drag points"], row["Cd, median"], row["Cl, median"]) == ("1 of 2", "10.0%", "0.020")
    assert (row["Cl max"], row["Measured Cl max"]) == ("0.50 at 5.0", "0.32 at 3.0")
