"""Accented names where the file system's encoding is ASCII, as in some containers and scheduled jobs."""

import sys

import pytest

from airfoil_opt import export_airfoil, load_airfoil

pytestmark = pytest.mark.slow

ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems always use Unicode names")


def test_an_accented_case_finds_its_airfoil_and_gets_a_plain_folder(launch, write_case, tmp_path):
    export_airfoil(load_airfoil("naca2412"), tmp_path / "profilé.dat")
    process = launch("run", write_case(name="Aile été 翼", airfoil="profilé.dat"), env=ASCII)
    output = process.communicate(timeout=60)[0]
    assert process.returncode == 0, output
    assert "runs/Aile-ete-u7ffc" in output
    assert "Aile été 翼" in (tmp_path / "runs/Aile-ete-u7ffc/report.html").read_text("utf-8")


def test_python_reads_an_accented_file_and_refuses_to_write_one_with_the_fix(launch, tmp_path):
    export_airfoil(load_airfoil("naca2412"), tmp_path / "profilé.csv")
    code = r"""
import airfoil_opt
airfoil = airfoil_opt.load_airfoil("profil\xe9.csv")
assert airfoil.name == "profil\xe9"
try:
    airfoil_opt.export_airfoil(airfoil, "c\xf4te.dat")
except airfoil_opt.StorageError as error:
    print(ascii(error))
"""
    assert "set PYTHONUTF8=1" in launch(program=("-c", code), env=ASCII).communicate(timeout=60)[0]
