"""The published data: which file holds what, and in which flow."""

from dataclasses import dataclass
from pathlib import Path

from accuracy.readers import read_blocks, read_columns
from airfoil_opt.errors import InputError
from airfoil_opt.formats.loading import load_airfoil
from airfoil_opt.geometry.airfoil import Airfoil, Array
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


@dataclass(frozen=True, eq=False)
class PublishedPolar:
    title: str
    airfoil: Airfoil
    flow: Flow
    rows: Array  # alpha, Cl, Cd


@dataclass(frozen=True, eq=False)
class TunnelTest:
    title: str
    airfoil: Airfoil
    flow: Flow
    lift: Array  # alpha, Cl
    drag: Array  # Cl, Cd, short of stall
    moment: Array | None = None  # alpha, Cm


def load(folder: Path) -> tuple[list[PublishedPolar], list[TunnelTest]]:
    paths = _locate(folder)
    e387, naca0012 = load_airfoil(paths["e387 shape"]), load_airfoil("naca0012")
    polars = [
        PublishedPolar(title, airfoil, flow, read_columns(paths[file], "alpha", "cl", "cd"))
        for title, airfoil, flow, file in (
            ("E387, Re 1e5", e387, Flow(1e5), "e387 polar"),
            ("Clark Y, Re 5e5", load_airfoil("clarky"), Flow(5e5), "clark y polar"),
            ("NACA 0012, Re 5e5, Ncrit 5", load_airfoil("n0012"), Flow(5e5, n_crit=5), "0012 polar"),
        )
    ]
    tripped = read_columns(paths["0012 tripped"], "alpha", "cl", "cd")
    attached = tripped[:, 0] <= tripped[tripped[:, 1].argmax(), 0]
    drag, lift, moment = read_blocks(paths["e387 tunnel"])
    return polars, [
        TunnelTest(
            "NACA 0012, Re 6e6, tripped",
            naca0012,
            Flow(6e6, mach=0.15, trip_upper=0.05, trip_lower=0.05),
            tripped[:, :2],
            tripped[attached, 1:],
        ),
        TunnelTest(
            "NACA 0012, Re 6e6, free",
            naca0012,
            Flow(6e6),
            read_columns(paths["0012 lift"], "alpha", "cl"),
            read_columns(paths["0012 drag"], "cl", "cd"),
        ),
        TunnelTest("E387, Re 1e5", e387, Flow(1e5), lift, drag[:, ::-1], moment),
    ]


def _locate(folder: Path) -> dict[str, Path]:
    advice = "docs/accuracy.md lists the files and where to get them."
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name the folder of the reference data; {advice}")
    paths = {key: folder / name for key, name in FILES.items()}
    if missing := [path.name for path in paths.values() if not path.is_file()]:
        raise InputError(f"{folder} lacks {', '.join(missing)}. {advice}")
    return paths
