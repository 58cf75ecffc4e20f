import random
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from airfoil_opt.errors import InputError
from airfoil_opt.formats.export import selig_text
from airfoil_opt.formats.reader import read_airfoil
from airfoil_opt.geometry.airfoil import Airfoil, as_complex, to_unit_chord
from airfoil_opt.geometry.naca import naca_airfoil

pytestmark = pytest.mark.slow

pytestmark = pytest.mark.filterwarnings("error")


def own_frame(points):
    return to_unit_chord(points, points[len(points) // 2], (points[0] + points[-1]) / 2)


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(
    digits=st.builds("{}{}{:02}".format, st.integers(0, 6), st.integers(2, 6), st.integers(4, 24)),
    stride=st.sampled_from([1, 2, 4]),
    start=st.integers(0, 200),
    direction=st.sampled_from([1, -1]),
    is_closed=st.booleans(),
    is_mirrored=st.booleans(),
    chord=st.floats(0.05, 3000),
    degrees=st.floats(-45, 45),
    offset=st.complex_numbers(max_magnitude=5),
    separator=st.sampled_from([" ", "\t", ",", ", ", ";"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_the_shape_survives_any_way_of_writing_it(
    tmp_path_factory,
    digits,
    stride,
    start,
    direction,
    is_closed,
    is_mirrored,
    chord,
    degrees,
    offset,
    separator,
    ending,
    encoding,
):
    points = naca_airfoil(digits).points[::stride]
    z = (np.roll(as_complex(points), start)[::direction] * np.exp(1j * np.radians(degrees)) + offset) * chord
    z = -z.conj() if is_mirrored else z
    rows = [f"{point.real:.12e}{separator}{point.imag:.12e}" for point in np.r_[z, z[: int(is_closed)]]]
    path = tmp_path_factory.getbasetemp() / "written.dat"
    path.write_bytes(ending.join(["Flügel", *rows]).encode(encoding))
    airfoil = read_airfoil(path)
    assert airfoil.name == "Flügel"
    assert own_frame(airfoil.points) == pytest.approx(own_frame(points), abs=1e-8)
    assert airfoil.trailing_edge == pytest.approx([1, 0], abs=0.02)


def damaged(data, chance):
    lines = data.split(b"\n")
    for _ in range(chance.randint(1, 4)):
        here, there = sorted(chance.randrange(len(lines)) for _ in range(2))
        cut = chance.randint(0, len(lines[here]))
        scrap = chance.choice(
            [b"-", b",", b"9", b"e9", b" ", b"\n", b"nan", b"...", b"#", chance.randbytes(2)]
        )
        lines = chance.choice(
            [
                [*lines[:here], lines[here][:cut] + scrap + lines[here][cut + 1 :], *lines[here + 1 :]],
                lines[: here + 1] + lines[there + 1 :],
                lines[: there + 1] + lines[here:],
                lines[:here] + lines[here:there][::-1] + lines[there:],
                [line + b" " + scrap for line in lines],
            ]
        )
    return b"\n".join(lines)


def test_damaged_files_give_an_airfoil_or_a_refusal(tmp_path):
    chance, path = random.Random(0), tmp_path / "damaged.dat"
    selig = selig_text(Airfoil("Wing", naca_airfoil("4412").points[::5])).encode()
    samples = [sample.read_bytes() for sample in sorted((Path(__file__).parent / "samples").iterdir())]
    refusals = 0
    for sound in [selig] * 400 + samples * 50:
        path.write_bytes(damaged(sound, chance))
        try:
            airfoil = read_airfoil(path)
        except InputError as error:
            assert str(path) in str(error)
            refusals += 1
        else:
            assert np.isfinite(airfoil.points).all()
            assert np.diff(airfoil.points, axis=0).any(axis=1).all()
            assert airfoil.trailing_edge == pytest.approx([1, 0], abs=0.02)
    assert 0 < refusals < 1000
