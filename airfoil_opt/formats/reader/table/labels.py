"""What the label of one column means."""

import re
from enum import Enum
from typing import NamedTuple

from airfoil_opt.formats.reader.text.cells import millimetres_in


class Role(Enum):
    """What a column holds. The value is its name in messages."""

    X = "x"
    Y = "y"
    Z = "z"
    UPPER_X = "upper x"
    LOWER_X = "lower x"
    UPPER = "upper y"
    LOWER = "lower y"
    DEPTH = "depth of the lower side"
    CAMBER = "camber"
    THICKNESS = "thickness"
    HALF_THICKNESS = "half thickness"
    OTHER = "other"


class Label(NamedTuple):
    """One column's meaning."""

    role: Role
    unit: str = ""  # `%`, `c` for chords, a unit of length, or none


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# English, and the German, French and Spanish of the published tables.
_STATION = _words("x station stations sta stn abscissa abscisse chordwise position distance")
_ORDINATE = _words("y z ordinate ordinates ord height offset")
_UPPER = _words("u up upp upr upper top above suction ss back o oben ober oberseite extrados ext superior")
_LOWER = _words(
    "l lo low lwr lower b bot bottom pressure ps face under underside unten unter unterseite intrados int "
    "inferior"
)
_DEPTH = _words("depth depths below beneath down minus")
_CAMBER = _words("camber camberline mean meanline mid midline cam f wölbung skelettlinie cambrure")
_THICKNESS = _words("t thickness thick thk dicke épaisseur epaisseur espesor")
_HALF = _words("half semi halbe demi")
_DERIVED = _words("slope angle theta curvature radius gradient cp cf velocity normal")
_FILLER = _words("surface surf side line chord of from the coordinate coord percent pct per cent c")
_SUFFIXES = _UPPER | _LOWER | _CAMBER | _THICKNESS


def is_filler(word: str) -> bool:
    """Whether the word adds to a label without naming a column, as `surface` and `(mm)` do."""
    return all(part in _FILLER or millimetres_in(part) for part in re.findall(r"[^\W_]+", word.lower()))


def read_label(text: str) -> Label:
    """The meaning of a label such as `x/c`, `Yu (mm)` or `Half thickness, %`."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower()
    words = [part for word in re.findall(r"[^\W\d_]+", text) for part in _parts(word)]
    if "%" in text or {"percent", "pct", "cent"} & set(words):
        unit = "%"
    else:
        lengths = [word for word in words if millimetres_in(word)]
        unit = lengths[-1] if lengths else "c" if re.search(r"/ ?c\b", text) else ""
    return Label(_role(text, set(words)), unit)


def _parts(word: str) -> list[str]:
    """`yupper` as `y` and `upper`."""
    if word.startswith(("half", "semi")):
        return [word[:4], word[4:]]
    if word[0] in "xyz" and word[1:] in _SUFFIXES:
        return [word[0], word[1:]]
    if word[-1] in "xyz" and word[:-1] in _SUFFIXES and len(word) > 3:
        return [word[:-1], word[-1]]
    return ["x"] if word == "xc" else [word]


def _role(text: str, words: set[str]) -> Role:
    if words & _DERIVED or re.search(r"/ ?dx", text):
        return Role.OTHER
    is_half = bool(words & _HALF or re.search(r"/ ?2|½|±|\+/?-", text))
    is_station = bool(words & _STATION) and not words & (_ORDINATE | _DEPTH | {"above"})
    if is_station:
        return Role.UPPER_X if words & _UPPER else Role.LOWER_X if words & _LOWER else Role.X
    if is_half or ("t" in words and words & {"y", "z"}):  # NACA writes the half thickness as yt
        return Role.HALF_THICKNESS
    if words & _THICKNESS:
        return Role.THICKNESS
    if words & _CAMBER or re.match(r"\W*[yz][ _]?\{?c\b", text):
        return Role.CAMBER
    if words & _DEPTH or re.match(r"\s*[-−] ?[yz]", text):
        return Role.DEPTH
    if words & _UPPER:
        return Role.UPPER
    if words & _LOWER and words != {"pressure"}:
        return Role.LOWER
    if "z" in words:
        return Role.Z
    return Role.Y if words & _ORDINATE or re.fullmatch(r"\W*y\w\W*", text) else Role.OTHER
