"""What an export of polars is asked for, checked before any work."""

from dataclasses import dataclass

from airfoil_opt.aero.flows import file_suffix
from airfoil_opt.aero.polars import BOTH_STALLS, Sweep
from airfoil_opt.case.arguments import checked_number, listed
from airfoil_opt.case.flow_options import FlowOptions
from airfoil_opt.errors import InputError
from airfoil_opt.formats.polars.viterna import ASPECT_RATIO, ASPECT_RATIO_RANGE
from airfoil_opt.study.comparison.request import PolarsRequest, checked_request
from xfoil_bridge import Flow

STEP_RANGE = (0.1, 2)


@dataclass(frozen=True)
class PolarFormat:
    """One program's format."""

    title: str
    ending: str  # of a file's name, after the airfoil's; with {flow} if a file holds one polar
    is_extended: bool = False  # to ±180°
    is_fitted: bool = False
    outline_ending: str = ""  # of the coordinate file beside the polars, if there is one
    takes_level_flight: bool = False  # whether a polar at constant Re·√Cl means anything to it

    def file_name(self, stem: str, flow: Flow) -> str:
        """The name of the file that has that airfoil in that flow."""
        return stem + self.ending.format(flow=file_suffix(flow))


FORMATS = {
    "xfoil": PolarFormat("XFoil", "{flow}.txt", outline_ending=".dat", takes_level_flight=True),
    "csv": PolarFormat("CSV", "_polars.csv", takes_level_flight=True),
    "aerodyn": PolarFormat("AeroDyn", "_aerodyn.dat", is_extended=True),
    "qblade": PolarFormat("QBlade", ".plr", is_extended=True, outline_ending=".afl"),
    "avl": PolarFormat("AVL", "{flow}.avl", is_fitted=True, outline_ending=".dat", takes_level_flight=True),
    "qprop": PolarFormat("QPROP", ".qprop", is_fitted=True),
    "xrotor": PolarFormat("XROTOR", ".xrotor", is_fitted=True),
}


@dataclass(frozen=True)
class ExportRequest:
    """The polars to solve, and how to write them."""

    polars: PolarsRequest
    formats: tuple[str, ...]  # keys of FORMATS
    aspect_ratio: float


def export_request(
    airfoils: object,
    options: FlowOptions,
    formats: object,
    aspect_ratio: object,
    step: object,
    level: bool = True,
) -> ExportRequest:
    """Check the arguments of `export_polars`. An InputError names the one to blame."""
    names, choices = tuple(dict.fromkeys(str(word).lower() for word in listed(formats))), ", ".join(FORMATS)
    if not names:
        raise InputError.at("format", f"is empty. Choose from {choices}.")
    for name in names:
        if name not in FORMATS:
            raise InputError.at("format", f"{name!r} is not a polar format. Choose from {choices}.")
        if listed(options.reynolds_sqrt_cl) and not FORMATS[name].takes_level_flight:
            reason = (
                f"{FORMATS[name].title} needs polars at fixed Reynolds numbers. It suits xfoil, csv and avl."
            )
            raise InputError.at("reynolds_sqrt_cl", reason)
    ratio = ASPECT_RATIO
    if aspect_ratio is not None:
        if not any(FORMATS[name].is_extended for name in names):
            raise InputError.at("aspect_ratio", "has an effect only on aerodyn and qblade. Remove it.")
        ratio = checked_number("aspect_ratio", aspect_ratio, *ASPECT_RATIO_RANGE)
    sweep = Sweep((0.0,), BOTH_STALLS, checked_number("step", step, *STEP_RANGE))
    return ExportRequest(checked_request(airfoils, options, sweep, level), names, ratio)
