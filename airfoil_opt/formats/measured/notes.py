"""What the text round a table says of its flow and its airfoil, such as `Re = 0.500 e 6`."""

import re
from typing import Any

from airfoil_opt.files import clean_name
from airfoil_opt.formats.reader.text.cells import value_of

LEAST_REYNOLDS = 1000  # a smaller number is in thousands or in millions

_GROUPED = r"[1-9]\d{0,2}(?P<mark>[,.' \xa0\u202f])\d{3}(?:(?P=mark)\d{3})*(?:\.\d+)?(?!\d)"
_DECIMAL = r"\d+(?:[.,]\d+|\.)?|\.\d+"
_POWER = r"(?:e *\+?|[x×*·] *10 *(?:\^|\*\*|e)?)(?P<power>\d\d?)(?!\d)"
_SCALE = rf" *(?:{_POWER}|(?P<word>million|mio|(?-i:M)(?! *=)|k)\b)"
_AMOUNTS = (
    re.compile(rf"(?P<number>{_DECIMAL}){_SCALE}", re.I),
    re.compile(rf"(?P<number>{_GROUPED})"),
    re.compile(rf"(?P<number>{_DECIMAL})"),
)
_POWERS = {"k": 3, "m": 6, "mio": 6, "million": 6}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_JOINT = r"""[\s"',;|]*(?P<sign>[=:≈~]?)[\s"',;|]*"""
REYNOLDS_NOTE = re.compile(
    rf"(?<![a-z])(?:re(?:_?c)?|rn|reynolds(?:[ _]?(?:number|no\.?|#|zahl))?){_JOINT}(?P<rest>(?:\.?\d.*)?$)",
    re.I,
)
_NUMBERS = {
    "mach": re.compile(
        rf"\b(?:mach(?: number)?|ma|(?-i:M)(?= *=)){_JOINT}(?P<number>0(?:[.,]\d+)?|\.\d+)", re.I
    ),
    "n_crit": re.compile(rf"\bn_?crit{_JOINT}(?P<number>{_DECIMAL})", re.I),
}
_KIND = re.compile(r"Reynolds number (fixed|~ 1/sqrt\(CL\)|~ 1/CL)")
_TRIPS = re.compile(r"xtrf =\s*(\d\.\d+) \(top\)\s*(\d\.\d+)")
_TRIPPED = re.compile(r"(?<!not )\btripped\b", re.I)
_FLAP = re.compile(r", flap (-?\d+(?:\.\d+)?) deg")  # as `compare` names its files' airfoils
_AIRFOIL = re.compile(
    r"""["#\s]*(?:Calculated polar for:|Airfoil"?[:,;\t])["\s]*(.+?)(?:\s+\d elements)?[",;\s]*$"""
)


def reynolds_in(text: str) -> float | None:
    """The number that the text begins with: 200,000, 200k, 2e5, 0.200 e 6, 2 x 10^5 or 0.2 million."""
    for pattern in _AMOUNTS:
        if found := pattern.match(text.translate(_SUPERSCRIPTS)):
            parts = found.groupdict()
            power = int(parts.get("power") or _POWERS.get((parts.get("word") or "").lower(), 0))
            digits = parts["number"].replace(parts.get("mark") or " ", "")
            return round(float(digits.replace(",", ".")) * 10**power, 6)
    return None


def stated(text: str, next_text: str) -> dict[str, Any]:
    """The fields of a `MeasuredPoint` that a line gives. UIUC's files have the number on the next line.

    Raises:
        ValueError: With the cause and the fix, if it states a flow that cannot be used.
    """
    found: dict[str, Any] = {}
    kind = _KIND.search(text)
    if not kind and (note := REYNOLDS_NOTE.search(text)):
        is_below = not note["rest"] and note["sign"] and value_of(next_text) is not None
        reynolds = reynolds_in(next_text if is_below else note["rest"])
        if reynolds is not None and reynolds >= LEAST_REYNOLDS:
            found["reynolds"] = reynolds
        elif reynolds is not None and (note["sign"] == "=" or "reynolds" in note[0].lower()):
            raise ValueError(f"{reynolds:g} is no Reynolds number. Write it in full, such as Re = 200000.")
    for name, pattern in _NUMBERS.items():
        if number := pattern.search(text):
            found[name] = value_of(number["number"])
    if kind:
        if kind[1] == "~ 1/CL":
            raise ValueError(
                "this polar holds Re·Cl. Use one at a fixed Reynolds number, or at a fixed Re·√Cl."
            )
        found["follows_lift"] = kind[1] != "fixed"
    if trips := _TRIPS.search(text):
        found["is_tripped"] = min(map(float, trips.groups())) < 1
    elif _TRIPPED.search(text):
        found["is_tripped"] = True
    if airfoil := _AIRFOIL.match(text):
        flap = _FLAP.search(airfoil[1])
        found |= {"airfoil": clean_name(airfoil[1]), "flap": float(flap[1]) if flap else None}
    return found
