"""The published data: which file holds what, and in which flow."""

from dataclasses import dataclass
from pathlib import Path

from accuracy.readers import read_polar
from airfoil_opt.errors import InputError
from airfoil_opt.formats.loading import load_airfoil
from airfoil_opt.formats.measured.measurement import MeasuredPolar
from airfoil_opt.geometry.airfoil import Airfoil
from xfoil_bridge import Flow

FILES = {
    "e387 shape": "xfoil_dist_e387.dat",
    "e387 polar": "xfoil_dist_e387_09.100",
    "e387 tunnel": "xfoil_dist_polref_100.387",
    "clark y polar": "xf-clarky-il-500000.csv",
    "0012 polar": "xf-n0012-il-500000-n5.txt",
    "0012 tripped": "CLCD_Ladson_expdata.dat",
    "0012 lift": "0012.abbottdata.cl.dat",
    "0012 drag": "0012.abbottdata.cd.dat",
}


@dataclass(frozen=True)
class Reference:
    """A published polar, by XFoil or from a wind tunnel."""

    title: str
    airfoil: Airfoil
    flow: Flow
    polar: MeasuredPolar


def load(folder: Path) -> tuple[list[Reference], list[Reference]]:
    """XFoil's polars, and the wind tunnels'."""
    paths = _locate(folder)

    def reference(title: str, airfoil: str | Path, flow: Flow, *files: str) -> Reference:
        return Reference(title, load_airfoil(airfoil), flow, read_polar(*(paths[file] for file in files)))

    tripped = Flow(6e6, mach=0.15, trip_upper=0.05, trip_lower=0.05)
    return [
        reference("E387, Re 1e5", paths["e387 shape"], Flow(1e5), "e387 polar"),
        reference("Clark Y, Re 5e5", "clarky", Flow(5e5), "clark y polar"),
        reference("NACA 0012, Re 5e5, Ncrit 5", "n0012", Flow(5e5, n_crit=5), "0012 polar"),
    ], [
        reference("NACA 0012, Re 6e6, tripped", "naca0012", tripped, "0012 tripped"),
        reference("NACA 0012, Re 6e6, free", "naca0012", Flow(6e6), "0012 lift", "0012 drag"),
        reference("E387, Re 1e5", paths["e387 shape"], Flow(1e5), "e387 tunnel"),
    ]


def _locate(folder: Path) -> dict[str, Path]:
    advice = "docs/accuracy.md lists the files and where to get them."
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name the folder of the reference data; {advice}")
    paths = {key: folder / name for key, name in FILES.items()}
    if missing := [path.name for path in paths.values() if not path.is_file()]:
        raise InputError(f"{folder} lacks {', '.join(missing)}. {advice}")
    return paths
