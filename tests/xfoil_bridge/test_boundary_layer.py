import subprocess

import numpy as np
import pytest

from xfoil_bridge import Alpha, Failure, Flow, SideLayer, XFoil, commands, output

FLOW = Flow(2e5)


def test_the_layer_is_xfoils_own_dump_and_its_friction_is_xfoils(xfoil, cambered, tmp_path):
    (tmp_path / commands.OUTLINE_FILE).write_text(commands.outline_text(cambered))
    script = commands.set_up(FLOW, 160) + "ALFA 4\nDUMP own.txt\n\nQUIT\n"
    subprocess.run(xfoil.program, input=script, text=True, capture_output=True, cwd=tmp_path, timeout=60)
    x, y, speed, theta, cf, shape_factor = np.loadtxt(
        tmp_path / "own.txt", usecols=(1, 2, 3, 5, 6, 7), skiprows=1, max_rows=160, unpack=True
    )
    point = xfoil.solve(cambered, FLOW, Alpha(4), boundary_layer=True)
    upper, lower = point.boundary_layer
    for name, column in (("x", x), ("cf", cf), ("momentum_thickness", theta), ("shape_factor", shape_factor)):
        assert getattr(upper, name) == pytest.approx(column[speed > 0][::-1], rel=1e-3, abs=2e-6)
        assert getattr(lower, name) == pytest.approx(column[speed < 0], rel=1e-3, abs=2e-6)
    assert np.r_[upper.cp[::-1], lower.cp] == pytest.approx(1 - speed**2, abs=1e-3)
    # Its friction is on the free stream's dynamic pressure, since it adds up to the friction drag as it is.
    along = x * np.cos(np.radians(4)) + y * np.sin(np.radians(4))
    friction = np.trapezoid(upper.cf, along[speed > 0][::-1]) + np.trapezoid(lower.cf, along[speed < 0])
    assert friction == pytest.approx(point.cd - point.cd_pressure, abs=2e-5)
    [(separation, reattachment)] = upper.separations
    assert separation < point.transition_upper < reattachment + 0.02 and lower.separations == []


def test_a_polar_has_the_layer_only_if_it_is_asked_for(xfoil, symmetric):
    down, up = xfoil.polar(symmetric, Flow(1e6), [-2, 2], boundary_layer=True)
    assert down.boundary_layer.lower.cf == pytest.approx(up.boundary_layer.upper.cf, abs=2e-5)
    assert xfoil.solve(symmetric, Flow(1e6), Alpha(2), pressure=True).boundary_layer is None


def test_separations_are_where_the_friction_passes_zero():
    x = np.linspace(0, 1, 6)
    assert SideLayer(x, x, np.array([-1e-6, 1, -1, 3, 1, -3]), x, x).separations == [
        pytest.approx((0.3, 0.45)),
        (pytest.approx(0.85), None),
    ]


def test_a_dump_is_read_with_any_wake_and_not_if_it_overflowed():
    pressure = np.array([[1, 0.2], [0.5, -1], [0.01, 0.9], [0.02, 0.8], [1, 0.2]])
    speeds = ("0.9", "1.4", "0.3", "-0.00000", "-0.9")
    rows = [
        f" 0.1 {x:.5f} 0.0 {speed} 0.2 0.001 0.004 2.5"
        for x, speed in zip(pressure[:, 0], speeds, strict=True)
    ]
    text = "\n".join(["# s x y Ue/Vinf", *(f"{row} 1.6 *****" for row in rows), " 2.0 1.1 0.0 0.9"])
    assert [side.x.tolist() for side in output.read_boundary_layer(text, pressure)] == [
        [0.01, 0.5, 1],
        [0.02, 1],
    ]
    for broken in ("", text.replace("0.004", "*****", 1), text.replace(rows[1], "")):
        assert output.read_boundary_layer(broken, pressure) is None


def test_a_build_that_writes_no_dump_gives_a_failure(xfoil, script, symmetric):
    program = script(f"sed -u 's/^DUMP.*/CL 0.2/' | '{xfoil.program}'")
    outcome = XFoil(program, program, "fake").solve(symmetric, Flow(1e6), Alpha(2), boundary_layer=True)
    assert outcome == Failure(Alpha(2), "XFoil wrote no readable boundary layer")
