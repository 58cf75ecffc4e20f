"""What a comparison is asked for, checked before any work."""

import dataclasses
import hashlib
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from airfoil_opt.aero.flows import LevelFlight, flow_warnings
from airfoil_opt.aero.polars import BOTH_STALLS, Sweep
from airfoil_opt.aero.selection import check_mach
from airfoil_opt.aero.solver import Solver
from airfoil_opt.case import values
from airfoil_opt.case.arguments import (
    checked_flaps,
    checked_number,
    checked_numbers,
    listed,
    reynolds_option,
    solver_with_notice,
)
from airfoil_opt.case.flow_options import FlowOptions
from airfoil_opt.case.text.numbers import parse_number
from airfoil_opt.errors import InputError, checked_switch
from airfoil_opt.files import readable
from airfoil_opt.formats.measured.measurement import Measurement
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.flap import Flap, deflected
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.geometry.way_up import way_up
from airfoil_opt.report.chart import MOST_SERIES
from airfoil_opt.storage.record import Named, load_named
from airfoil_opt.study.comparison.measured import (
    MeasuredRun,
    Subject,
    checked_measurements,
    measured_runs,
    measured_warnings,
    own_reynolds,
)
from xfoil_bridge import Flow

ALPHAS = tuple(half / 2 for half in range(-8, 37))
LIFTS = (0.3, 0.8)
MOST_SECTIONS = MOST_SERIES  # that colours and dashes can tell apart
MOST_REYNOLDS_NUMBERS = 12
MOST_LIFTS = 8
MOST_ANGLES = 500


@dataclass(frozen=True)
class FlappedAirfoil:
    """One airfoil at one setting of its flap, or without one."""

    name: str  # for files, with the deflection
    label: str  # the same for people
    airfoil: Airfoil
    flap: Flap | None

    @property
    def outline(self) -> Airfoil:
        return deflected(self.airfoil, self.flap)


@dataclass(frozen=True)
class PolarsRequest:
    """Every airfoil at every flap angle, in every flow."""

    airfoils: dict[str, Airfoil]  # by the name that files give them
    labels: dict[str, str]  # what the user typed, by the same names
    flaps: Sequence[Flap]
    flows: Sequence[Flow]  # without the trips that `rough` adds
    rough: bool
    solver: Solver
    sweep: Sweep
    lifts: Sequence[float] = ()
    follows_way_up: bool = False  # whether the angles change sign for an airfoil that is upside down
    has_usual_lifts: bool = False  # whether no lift was asked for
    measurements: Sequence[Measurement] = ()
    measured: Sequence[MeasuredRun] = ()  # their points, by flow and by airfoil

    @property
    def alphas(self) -> Sequence[float]:
        return self.sweep.angles

    def sweep_of(self, airfoil: Airfoil) -> Sweep:
        """The angles of that airfoil's polars."""
        sign = way_up(Profiles.of(airfoil)) if self.follows_way_up else 1
        if sign == 0:  # so that both stalls are found with the same step
            return dataclasses.replace(self.sweep, step=ALPHAS[1] - ALPHAS[0])
        return dataclasses.replace(self.sweep, angles=tuple(sign * alpha + 0.0 for alpha in self.alphas))

    def identity(self) -> dict[str, object]:
        """What tells its folder from another's. An option that 0.1.0 lacked is None when it is not used."""
        flaps = [
            {key: value for key, value in vars(flap).items() if (key, value) != ("height", Flap.height)}
            for flap in self.flaps
        ]
        return {
            "solver": self.solver.label,
            "airfoils": {
                name: hashlib.sha256(airfoil.points.tobytes()).hexdigest()
                for name, airfoil in self.airfoils.items()
            },
            "flows": [vars(flow) for flow in self.flows],
            "flaps": flaps or None,
            "rough": self.rough or None,
            "reynolds_sqrt_cl": self.follows_lift or None,
        }

    @property
    def follows_lift(self) -> bool:
        """Whether Re·√Cl is held, and not the Reynolds number."""
        return isinstance(self.flows[0], LevelFlight)

    @property
    def sections(self) -> list[FlappedAirfoil]:
        endings: dict[Flap | None, str] = {flap: f", flap {flap.angle:g}°" for flap in self.flaps} or {
            None: ""
        }
        return [
            FlappedAirfoil(name + ending, self.labels[name] + ending, airfoil, flap)
            for name, airfoil in self.airfoils.items()
            for flap, ending in endings.items()
        ]

    @property
    def warnings(self) -> list[str]:
        """The warnings about the files and about the flow."""
        files = [
            f"{self.labels[name]}: {warning}"
            for name, airfoil in self.airfoils.items()
            for warning in airfoil.warnings
        ]
        files += [
            text for own in self.measurements for text in measured_warnings(own, self.flows, self.rough)
        ]
        return [*files, *flow_warnings(self.flows[0], self.solver.name)]


def comparison_request(
    airfoils: object,
    options: FlowOptions,
    alphas: object,
    lifts: object,
    measured: object = None,
    level: bool = True,
) -> PolarsRequest:
    """Check the arguments of `compare`.

    If `alphas` is None, the polars run through both stalls. If `lifts` is None, the usual lifts are taken:
    negative ones for inverted airfoils, and both if the airfoils differ in that.
    Without a Reynolds number, those of the `measured` files are taken.
    """
    if alphas is None:
        sweep = Sweep(ALPHAS, BOTH_STALLS)
    else:
        sweep = Sweep(tuple(sorted(checked_numbers("alphas", alphas, values.ALPHA_RANGE, 1, MOST_ANGLES))))
    fixed_lifts = checked_numbers("lifts", lifts, values.LIFT_RANGE, 0, MOST_LIFTS)
    measurements = checked_measurements(measured)
    if measurements and not (listed(options.reynolds) or listed(options.reynolds_sqrt_cl)):
        option, numbers = own_reynolds(measurements, MOST_REYNOLDS_NUMBERS)
        options = FlowOptions.among(vars(options) | {option: numbers})
    request = checked_request(airfoils, options, sweep, level)
    subjects = [
        Subject((name, request.labels[name]), angle)
        for name in request.airfoils
        for angle in [flap.angle for flap in request.flaps] or [0]
    ]
    runs = [run for own in measurements for run in measured_runs(own, request.flows, subjects)]
    request = dataclasses.replace(request, measurements=measurements, measured=runs)
    if lifts is None:
        signs = {way_up(Profiles.of(airfoil)) for airfoil in request.airfoils.values()} - {0} or {1}
        fixed_lifts = [sign * cl for sign in sorted(signs, reverse=True) for cl in LIFTS]
    return dataclasses.replace(
        request, lifts=fixed_lifts, follows_way_up=alphas is None, has_usual_lifts=lifts is None
    )


def checked_request(airfoils: object, options: FlowOptions, sweep: Sweep, level: bool) -> PolarsRequest:
    """Load the airfoils, check the options and find the solver. An InputError names the argument to blame."""
    spans = {
        "mach": values.MACH_RANGE,
        "n_crit": values.N_CRIT_RANGE,
        "trip_upper": (0, 1),
        "trip_lower": (0, 1),
    }
    stream = {name: checked_number(name, getattr(options, name), *span) for name, span in spans.items()}
    key = reynolds_option(options)
    kind = Flow if key == "reynolds" else LevelFlight
    numbers = checked_numbers(key, getattr(options, key), values.REYNOLDS_RANGE, 1, MOST_REYNOLDS_NUMBERS)
    rough = checked_switch("rough", options.rough)
    flaps = checked_flaps(options.flap, options.hinge, options.hinge_height)
    named = _airfoils(listed(airfoils), len(flaps), checked_switch("level", level))
    solver = solver_with_notice(options.solver)
    check_mach(solver.name, stream["mach"])
    labels = {
        name: readable(typed) if isinstance(typed, str) and not Path(typed).is_absolute() else name
        for name, typed in zip(named, listed(airfoils), strict=True)
    }
    return PolarsRequest(
        named, labels, flaps, [kind(number, **stream) for number in numbers], rough, solver, sweep
    )


def _airfoils(given: Sequence[Named], flaps: int, level: bool) -> dict[str, Airfoil]:
    """By their own names; those that share one go by what was typed, or by their place in the list."""
    if not given:
        raise InputError.at("airfoils", "is empty. Give at least one.")
    if len(given) * max(flaps, 1) > MOST_SECTIONS:
        what = f"{len(given)} airfoils at {flaps} flap angles" if flaps > 1 else f"{len(given)} airfoils"
        raise InputError(f"{what} are past the limit of {MOST_SECTIONS}. Give fewer at a time.")
    typed = [
        str(airfoil if isinstance(airfoil, str | os.PathLike) else n)
        for n, airfoil in enumerate(given, start=1)
    ]
    if twice := [name for name in typed if typed.count(name) > 1]:
        raise InputError(f"{twice[0]} is named twice. Remove one.")
    airfoils, problems = [], []
    for named in given:
        try:
            airfoils.append(load_named(named, level=level))
        except InputError as error:
            is_value = isinstance(named, str) and _is_value(named)
            problems.append(
                f"{named}: to give several values, repeat the option." if is_value else str(error)
            )
    if problems:
        raise InputError("\n".join(problems))
    own = [airfoil.name for airfoil in airfoils]
    return {
        airfoil.name if own.count(airfoil.name) == 1 else f"{airfoil.name} [{name}]": airfoil
        for name, airfoil in zip(typed, airfoils, strict=True)
    }


def _is_value(text: str) -> bool:
    try:
        parse_number(text)
    except ValueError:
        return False
    return not (text.isdecimal() and len(text) in (4, 5))  # more likely a NACA code
