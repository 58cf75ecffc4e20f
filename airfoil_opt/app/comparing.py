"""One tab's comparison: what the form holds, and the last result."""

import dataclasses
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from airfoil_opt import Airfoil, Case, Comparison, InputError, compare
from airfoil_opt.app.analysis import duties_of
from airfoil_opt.app.draft import FREE, number_text
from airfoil_opt.app.history import History
from airfoil_opt.app.job import Job
from airfoil_opt.app.workspace import read_upload
from airfoil_opt.case.arguments import checked_number
from airfoil_opt.case.flow_options import FlowOptions
from airfoil_opt.case.text.numbers import listed, parse_number
from airfoil_opt.case.values import ALPHA_RANGE
from airfoil_opt.files import clean_name
from airfoil_opt.formats.measured.measurement import Measurement
from airfoil_opt.formats.measured.reading import read_measurement
from airfoil_opt.study.comparison.measured import checked_measurements, merged_reynolds
from airfoil_opt.study.comparison.request import ALPHAS, LIFTS, MOST_LIFTS, MOST_REYNOLDS_NUMBERS

NONE, STALL = "none", "stall"  # what the field of a list, and of an end of the polars, shows while empty

_COMPARE_ONLY = ("lifts", "alpha_from", "alpha_to")
_ALPHA_STEP = ALPHAS[1] - ALPHAS[0]


@dataclass(eq=False)
class Compared:
    """A comparison, with the form that asked for it."""

    comparison: Comparison
    airfoils: list[str]
    texts: dict[str, str]
    measured: list[Measurement]


class Comparing:
    """`texts` has the form's fields, by the names of `compare`'s arguments.

    An empty one is its default, and a checkbox has some text while it is ticked.
    """

    def __init__(self) -> None:
        self.airfoils: list[str] = []
        self.texts: dict[str, str] = {}
        self.measured: list[Measurement] = []
        self.job: Job | None = None
        self.history: History[Compared] | None = None
        self.followed: dict[str, str] = {}  # the texts that the design's case last gave
        self.start = ""  # the airfoil that it last gave

    @property
    def last(self) -> Compared | None:
        """The comparison to show."""
        return self.history.present if self.history else None

    @property
    def is_current(self) -> bool:
        """Whether that is the comparison of the form as it stands, however its numbers are spelled."""
        last = self.last
        if last is None or (last.airfoils, last.measured) != (self.airfoils, self.measured):
            return False
        return _values(last.texts) == _values(self.texts)

    def follow(self, case: Case, start: str, pins: Collection[str]) -> None:
        """Take the start and the flow of the Design page, in each field that the user has not changed.

        The start takes the place of the last one, unless that is among the `pins`.
        """
        texts = texts_of(case)
        for key, text in texts.items():
            if self.texts.get(key, "") == self.followed.get(key, ""):
                self.texts[key] = text
        if start != self.start:
            leaving = (start,) if self.start in pins else (start, self.start)
            self.airfoils = [start, *(airfoil for airfoil in self.airfoils if airfoil not in leaving)]
        self.followed, self.start = texts, start

    def add(self, name: str) -> None:
        """Add an airfoil, unless its name is empty or there already."""
        if name and name not in self.airfoils:
            self.airfoils = [*self.airfoils, name]

    def remove(self, name: str) -> None:
        """Drop an airfoil from the form."""
        self.airfoils = [airfoil for airfoil in self.airfoils if airfoil != name]

    def rename(self, old: str, new: str) -> None:
        """Follow a pin's new name, in the earlier comparisons too."""

        def renamed(names: list[str]) -> list[str]:
            return [new if name == old else name for name in names]

        self.airfoils, [self.start] = renamed(self.airfoils), renamed([self.start])
        for state in self.history.states if self.history else ():
            state.airfoils = renamed(state.airfoils)

    def add_measured(self, name: str, content: bytes) -> None:
        """Add an uploaded file, in place of one of that name. The form takes the files' Reynolds numbers."""
        measurement = dataclasses.replace(read_upload(name, content, read_measurement), name=clean_name(name))
        others = [own for own in self.measured if own.name != measurement.name]
        self.measured = checked_measurements([*others, measurement])
        if numbers := merged_reynolds([point for own in self.measured for point in own.points]):
            # The form has no field for Re·√Cl, so an empty one leaves that to the files.
            follows_lift = any(point.follows_lift for point in measurement.points)
            self.texts["reynolds"] = "" if follows_lift else ", ".join(map(number_text, numbers))

    def remove_measured(self, name: str) -> None:
        """Drop a measured file from the form."""
        self.measured = [own for own in self.measured if own.name != name]

    def step(self, step: int) -> None:
        """Show the comparison before this one for a `step` of -1, or after it for 1, with its form."""
        if self.history:
            state = self.history.move(step)
            self.airfoils, self.texts, self.job = state.airfoils, dict(state.texts), None
            self.measured = state.measured

    def begin(self, find: Callable[[str], Airfoil]) -> None:
        """Compare in the background. `find` gives the airfoil of a name."""
        names, texts, measured = self.airfoils, dict(self.texts), self.measured

        def work(job: Job) -> None:
            result = compare(
                found_airfoils(names, find), measured=measured, progress=job.report, **_arguments(texts)
            )
            job.end_if_cancelled()
            if self.history:
                self.history.add(Compared(result, names, texts, measured))
            else:
                self.history = History(Compared(result, names, texts, measured))

        if self.job:
            self.job.cancel()
        self.job = Job("Solving polars", work)


def listed_numbers(text: str) -> list[str]:
    """The values of a field that takes several: separated by spaces, or as the command takes them."""
    words = re.split(r"[,;]?\s+(?![kKM%])|;", text.strip().rstrip(",;"))
    return [word for word in listed(words) if word and word.lower() != NONE]


def flow_arguments(texts: dict[str, str]) -> dict[str, Any]:
    """The arguments that `compare` and `export_polars` share, from the form's texts."""
    options: dict[str, Any] = {key: text for key, text in _filled(texts).items() if key not in _COMPARE_ONLY}
    options |= {key: listed_numbers(options.get(key, "")) for key in ("reynolds", "flap")}
    if any("," in angle for angle in options["flap"]):
        raise InputError.at("flap", "is that one angle or two? Write a point, or a space after the comma.")
    return options | {"rough": "rough" in options}


def _filled(texts: dict[str, str]) -> dict[str, str]:
    """A field counts as empty if it holds the word that it shows while it is empty."""
    return {key: text.strip() for key, text in texts.items() if text.strip().lower() not in ("", FREE, STALL)}


def _arguments(texts: dict[str, str]) -> dict[str, Any]:
    given = _filled(texts)
    options = flow_arguments(texts) | {"lifts": listed_numbers(given.get("lifts", ""))}
    if given.keys() & {"alpha_from", "alpha_to"}:
        options["alphas"] = _angles(given.get("alpha_from", ALPHAS[0]), given.get("alpha_to", ALPHAS[-1]))
    return options


def _values(texts: dict[str, str]) -> object:
    """Equal for two forms that differ only in how their numbers are spelled."""

    def value(given: Any) -> Any:
        try:
            return list(map(value, given)) if isinstance(given, list) else parse_number(given)
        except ValueError:
            return given

    defaults = vars(FlowOptions())
    try:
        return {key: value(given) for key, given in (defaults | _arguments(texts)).items()}
    except InputError:
        return texts


def texts_of(case: Case) -> dict[str, str]:
    """A case's flow as the form holds it: every Reynolds number and fixed lift.

    The Mach number, Ncrit and trips are those of the first point.
    """
    duties, flap = duties_of(case), case.settings.flap
    flow, lifts = duties[0].flow, sorted({cl for duty in duties for cl in duty.lifts})
    numbers = list(dict.fromkeys(float(round(duty.flow.reynolds)) for duty in duties))
    return {
        "reynolds": ", ".join(map(number_text, numbers[:MOST_REYNOLDS_NUMBERS])),
        "mach": number_text(flow.mach) if flow.mach else "",
        "n_crit": number_text(flow.n_crit),
        "trip_upper": number_text(flow.trip_upper) if flow.trip_upper < 1 else "",
        "trip_lower": number_text(flow.trip_lower) if flow.trip_lower < 1 else "",
        "lifts": ", ".join(map(number_text, lifts[:MOST_LIFTS] or [duties[0].sign * cl for cl in LIFTS])),
        "flap": "0" if flap else "",
        "hinge": number_text(flap.hinge) if flap else "",
        "hinge_height": number_text(flap.height) if flap else "",
        "solver": case.settings.solver.name,
    }


def found_airfoils(names: Sequence[str], find: Callable[[str], Airfoil]) -> list[Airfoil]:
    """The airfoil of each name. Runs of one case share a name, so those go by their folders too."""
    try:
        airfoils = [find(name) for name in names]
    except InputError as error:
        raise InputError.at("airfoils", str(error)) from error
    own = [airfoil.name for airfoil in airfoils]
    return [
        airfoil
        if own.count(airfoil.name) == 1
        else dataclasses.replace(airfoil, name=f"{airfoil.name} [{name}]")
        for airfoil, name in zip(airfoils, names, strict=True)
    ]


def _angles(first: object, last: object) -> list[float]:
    low = checked_number("alpha_from", first, *ALPHA_RANGE)
    high = checked_number("alpha_to", last, low, ALPHA_RANGE[1])
    return np.arange(low, high + 1e-9, _ALPHA_STEP).tolist()
