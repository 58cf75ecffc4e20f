"""Locating a program, proving it, and the private copy of a build with floating-point traps."""

import re
import shlex
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from xfoil_bridge import Alpha, Flow, XFoil, XFoilError

AWKWARD = "a b'c\"$HOME;é翼-" + "long" * 30


@pytest.fixture(autouse=True)
def cache(xfoil, tmp_path, monkeypatch):
    """An empty cache. It follows `xfoil`, whose own copy must outlast the test."""
    monkeypatch.delenv("XFOIL_PATH", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def working(xfoil, tmp_path):
    """A program named xfoil that needs no mending."""
    (tmp_path / "bin").mkdir()
    return tmp_path / shutil.copy(xfoil.program, tmp_path / "bin" / f"xfoil{xfoil.program.suffix}")


@pytest.fixture
def trapping(xfoil, tmp_path):
    if xfoil.program == xfoil.original:
        pytest.skip("needs a build of XFoil with floating-point traps, such as Debian's")
    return tmp_path / shutil.copy(xfoil.original, tmp_path / "trapping")


def test_a_working_program_is_used_as_it_is(working, cache):
    found = XFoil.find(working, timeout=7)
    assert (found.program, found.original, found.timeout) == (working, working, 7)
    assert re.fullmatch(r"\d\.\d+", found.version)
    assert not cache.exists()


def test_the_argument_comes_before_the_variable_and_that_before_path(working, monkeypatch):
    monkeypatch.setenv("PATH", str(working.parent))
    assert XFoil.find().original == working
    monkeypatch.setenv("XFOIL_PATH", "missing")
    with pytest.raises(XFoilError, match=r"missing \(from XFOIL_PATH\) is not a program"):
        XFoil.find()
    assert XFoil.find(working).original == working


def test_a_path_from_here_is_not_looked_up_on_path(working, monkeypatch):
    monkeypatch.chdir(working.parent)
    assert XFoil.find(f"./{working.name}").original == working


def test_a_path_may_start_at_home(working, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(working.parent))
    assert XFoil.find(f"~/{working.name}").original == working


def test_no_program_on_path_is_said_plainly(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(XFoilError, match="no program named xfoil is on PATH"):
        XFoil.find()


@pytest.mark.parametrize("name", ["./missing", "./folder", "./notes.txt", "~no-such-user/xfoil", "a\0b"])
def test_what_is_no_program_is_refused(tmp_path, monkeypatch, name):
    (tmp_path / "folder").mkdir()
    (tmp_path / "notes.txt").touch()
    monkeypatch.chdir(tmp_path)
    with pytest.raises(XFoilError, match="is not a program that can be run"):
        XFoil.find(name)


@pytest.mark.parametrize(
    ("body", "cause"),
    [("echo no display; exit 1", "status 1: no display"), ("cat", "no readable answer")],
)
def test_a_program_that_solves_nothing_is_refused_and_not_copied(script, cache, body, cause):
    with pytest.raises(XFoilError, match=f"did not solve a known point: .*{cause}"):
        XFoil.find(script(body))
    assert not cache.exists()


def test_a_program_for_another_system_is_refused(script):
    program = script("")
    program.write_bytes(b"MZ\0\0")
    with pytest.raises(XFoilError, match="started: Exec format error; get a build for this system"):
        XFoil.find(program)


def test_a_program_that_answers_wrongly_is_refused(xfoil, script):
    slower = 'while IFS= read -r l; do case "$l" in VISC*) echo VISC 3e5;; *) echo "$l";; esac; done'
    with pytest.raises(XFoilError, match=r"far from 0\.21 and 0\.0058"):
        XFoil.find(script(f"{slower} | {shlex.quote(str(xfoil.program))}"))


def test_a_trapping_build_runs_as_a_copy_and_stays_untouched(trapping, cache, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    image, modified = trapping.read_bytes(), trapping.stat().st_mtime_ns
    found = XFoil.find(trapping)
    assert found.original == trapping
    assert list((cache / "xfoil-bridge").iterdir()) == [found.program]
    assert found.program.stat().st_mode & 0o777 == 0o700
    assert found.program.read_bytes() == image.replace(b"_gfortran_set_fpe", b"_gfortran_iargc\0\0")
    assert (trapping.read_bytes(), trapping.stat().st_mtime_ns) == (image, modified)


def test_the_copy_is_reused_until_it_is_damaged(trapping):
    copy = XFoil.find(trapping).program
    image, file = copy.read_bytes(), copy.stat().st_ino
    assert XFoil.find(trapping).program.stat().st_ino == file
    copy.write_bytes(image[:1000])
    assert XFoil.find(trapping).program.read_bytes() == image


def test_many_may_make_the_copy_at_once(trapping, cache):
    with ThreadPoolExecutor(4) as pool:
        programs = {found.program for found in pool.map(XFoil.find, [trapping] * 4)}
    assert list((cache / "xfoil-bridge").iterdir()) == list(programs)


def test_a_cache_that_cannot_be_written_is_named_with_the_fix(trapping, cache):
    cache.touch()  # a file in the folder's place stops root too
    with pytest.raises(XFoilError, match=r"xfoil-bridge cannot be written .* set XDG_CACHE_HOME"):
        XFoil.find(trapping)


def test_a_trap_that_cannot_be_turned_off_is_explained(script, cache):
    with pytest.raises(XFoilError, match="build it without -ffpe-trap"):
        XFoil.find(script("kill -FPE $$"))
    assert not cache.exists()


def test_awkward_folders_change_no_answer(xfoil, symmetric, tmp_path, monkeypatch):
    def solve(program):
        return program.solve(symmetric, Flow(1e6), Alpha(2), pressure=True)

    expected = solve(xfoil)
    folder = tmp_path / AWKWARD
    folder.mkdir()
    (folder / "xfoil.def").write_text("settings that XFoil reads from its working folder\n")
    monkeypatch.chdir(folder)
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setenv("XDG_CACHE_HOME", str(folder))
    point = solve(XFoil.find(shutil.copy(xfoil.original, folder / f"x foil{xfoil.original.suffix}")))
    assert point == expected
    assert (point.pressure == expected.pressure).all()
