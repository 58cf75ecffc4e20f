"""A table's line of headings: its cells, and the quantity and the unit that each one names."""

import csv
import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from airfoil_opt.files import clean_name
from airfoil_opt.formats.measured.notes import REYNOLDS_NOTE
from airfoil_opt.formats.reader.text.cells import value_of

FIGURES = ("alpha", "cl", "cd", "cm")
_TITLES = {
    "alpha": "the angle of attack",
    "cl": "Cl",
    "cd": "Cd",
    "cm": "Cm",
    "reynolds": "the Reynolds number",
}
# How a heading begins, once it is in lower case with a space between its words. A number is a word.
_NAMES = {
    "alpha": "alpha|alfa|α|aoa|a o a|angle of (attack|incidence)|attack angle|incidence|angle|a(?= deg|$)",
    "cl": "c ?l|c lift|(section )?lift( coeff?(icient)?)?|coefficient of lift",
    "cd": "c ?d|c drag|(section |profile )?drag( coeff?(icient)?)?|coefficient of drag",
    "cm": "(c ?m|(pitch(ing)? )?moment( coeff?(icient)?)?)( (about |at )?(c 4|1 4|0 25|0?25)( c)?)?",
    "reynolds_sqrt_cl": "re(ynolds)? (sqrt )?cl",
    "reynolds": "re( ?c)?|rn|reynolds( number| no)?",
    "mach": "mach( number)?$",
    "n_crit": "n ?crit$",
    "airfoil": "airfoil$",
    "flap": "flap( angle| deflection)?( deg(rees)?)?$",
    "supersonic": "supersonic$",
    "trip_upper": "trip upper$",
    "trip_lower": "trip lower$",
}
_PATTERNS = {quantity: re.compile(rf"(?:{name})(?![^ ])") for quantity, name in _NAMES.items()}
_DEGREES = {"deg": 1.0, "degree": 1.0, "degrees": 1.0, "rad": math.degrees(1), "radians": math.degrees(1)}
_MILLIONS = ("million", "millions", "mio", "m", "10 6", "x 10 6", "1 e 6", "e 6")
_UNITS = {
    "alpha": _DEGREES,
    "cd": {"counts": 1e-4, "count": 1e-4, "cts": 1e-4},
    "reynolds": dict.fromkeys(_MILLIONS, 1e6) | {"k": 1e3, "thousands": 1e3},
}
# After a name, these make it another quantity: Cl/Cd, Cd pressure, Cl error, a lift in newtons.
_OTHER_WORDS = frozenset(
    {
        "cl",
        "cd",
        "d",
        "drag",
        "ratio",
        "p",
        "pressure",
        "f",
        "friction",
        "i",
        "induced",
        "max",
        "min",
        "slope",
    }
    | {
        "err",
        "error",
        "std",
        "stdev",
        "sd",
        "sigma",
        "uncertainty",
        "unc",
        "alpha",
        "reference",
        "le",
        "hinge",
    }
    | {"n", "nm", "lb", "lbf", "force", "theta"}
)
_PROSE = frozenset(
    {"and", "vs", "vs.", "versus", "against", "the", "is", "are", "for", "with", "from", "were"}
)
_PREFIX = re.compile(r"^\s*(?:[#!%]+|//|variables\s*=)\s*", re.I)
_SEPARATORS = ("\t", ";", "|", ",")
# Where spaces separate the headings, one may still have several words.
_WORDS = re.compile(
    r'"[^"]*"|(?:angle of attack|\w+ coeff\w*|(?:top|bot) xtr|reynolds number|[^\s(\[]+)'
    r"(?: ?[(\[][^)\]]*[)\]]|,? (?:in )?(?:deg(?:rees)?\b|rad\b|°))?|\S+",
    re.I,
)


class Column(NamedTuple):
    """Where a quantity is, and the factor that brings it to our unit."""

    place: int
    factor: float


@dataclass(frozen=True)
class Headings:
    """One way to split a line into headings."""

    line: int
    cells: tuple[str, ...]
    separator: str | None  # None stands for spaces

    @cached_property
    def named(self) -> dict[str, list[int]]:
        """The places of the headings that may name each quantity."""
        places: dict[str, list[int]] = {}
        for place, cell in enumerate(self.cells):
            if meaning := _meaning(cell):
                places.setdefault(meaning[0], []).append(place)
        return places

    def columns(self) -> dict[str, Column]:
        """By quantity. A ValueError names a heading that is ambiguous, with the fix."""
        columns = {}
        for quantity, places in self.named.items():
            title, quoted = (
                _TITLES.get(quantity, quantity),
                [f'"{clean_name(self.cells[n])}"' for n in places],
            )
            if len(places) > 1:
                rivals = " and ".join(
                    f"{text} (column {n + 1})" for text, n in zip(quoted[:4], places, strict=False)
                )
                raise ValueError(f"{rivals} could each be {title}. Rename or remove all but one.")
            columns[quantity] = Column(places[0], _factor(self.cells[places[0]], quoted[0], title))
        return columns


def headings_in(number: int, text: str) -> Iterator[Headings]:
    """Each way of splitting the line that names two of the angle, Cl, Cd and Cm, the likeliest first."""
    text = _PREFIX.sub("", text)
    splits: list[tuple[str | None, list[str]]] = [
        (mark, split_at(text, mark)) for mark in _SEPARATORS if mark in text
    ]
    splits += [(None, re.split(r"\s+/\s+|\s{2,}", text.strip())), (None, _WORDS.findall(text))]
    for separator, cells in splits:
        headings = Headings(number, tuple(cell.strip().strip('"') for cell in cells), separator)
        is_prose = any(
            cell.lower() in _PROSE or math.isfinite(value_of(cell) or math.nan) for cell in headings.cells
        )
        if not is_prose and len(headings.named.keys() & FIGURES) >= 2:
            yield headings


def split_at(text: str, separator: str) -> list[str]:
    """A line's cells, with the empty ones. Quotes may hold the separator."""
    return [cell.strip() for cell in next(csv.reader([text], delimiter=separator, skipinitialspace=True))]


def _meaning(heading: str) -> tuple[str, list[str]] | None:
    """The quantity, and the heading's other words."""
    if (note := REYNOLDS_NOTE.search(heading)) and note.start() and note["rest"]:
        heading = heading[: note.start()]
    words = re.findall(r"[^\W\d_]+|\d+|%", unicodedata.normalize("NFKC", heading).lower().replace("[1]", ""))
    # A scale may come first, as in 100*Cd, and so may the kind of value.
    first = next((n for n, word in enumerate(words) if not re.fullmatch(r"\d+|x|measured|exp|mean", word)), 0)
    text = " ".join(words[first:])
    for quantity, pattern in _PATTERNS.items():
        if found := pattern.match(text):
            others = words[:first] + text[found.end() :].split()
            return (quantity, others) if _OTHER_WORDS.isdisjoint(others) else None
    return None


def _factor(heading: str, quoted: str, title: str) -> float:
    quantity, others = _meaning(heading) or ("", [])
    units = _UNITS.get(quantity, {})
    for unit in (" ".join(others), *others):
        if unit in units:
            return units[unit]
    if any(word.isdigit() or word == "%" for word in others):
        raise ValueError(f"the column {quoted} may be a multiple of {title}. Give it unscaled.")
    return 1.0
