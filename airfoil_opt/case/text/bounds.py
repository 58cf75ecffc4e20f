"""A bound: a number, or a value of the start or of a named point, as `start - 0.05` or `clean + 5%`."""

import re
from contextlib import suppress
from typing import NamedTuple

from airfoil_opt.case.text.numbers import describe, parse_number

Bound = float | str  # text is in the spelling that `parse_bound` gives

START = "start"
_RELATIVE = re.compile(r"([^\W\d_][\w \-]*?) ?(?:([-+−–]) ?([\d.,].*))?")


class Relative(NamedTuple):
    """The value that `name` stands for, plus `step`, plus `share` of that value's size."""

    name: str
    step: float = 0.0
    share: float = 0.0

    @classmethod
    def of(cls, text: str) -> "Relative":
        """Raises ValueError for text that is no such expression."""
        found = _RELATIVE.fullmatch(" ".join(text.split()))
        if found is None:
            raise ValueError(
                f"{describe(text)} is not a bound. Write it like 0.6, start - 0.05 or start + 5%"
            )
        name = START if found[1].lower() == START else found[1]
        if found[2] is None:
            return cls(name)
        size = parse_number(found[3]) * (1 if found[2] == "+" else -1)
        return cls(name, share=size) if found[3].endswith("%") else cls(name, step=size)

    def __str__(self) -> str:
        if self.share:
            return f"{self.name} {'+' if self.share > 0 else '-'} {100 * abs(self.share):.12g}%"
        if self.step:
            return f"{self.name} {'+' if self.step > 0 else '-'} {abs(self.step):.12g}"
        return self.name


def parse_bound(value: object) -> Bound:
    """The number, or the expression in one spelling. ValueError says how to write one."""
    if isinstance(value, str):
        with suppress(ValueError):
            return parse_number(value)
        if value.strip()[:1].isalpha() or START in value.lower():
            return str(Relative.of(value))
    return parse_number(value)


def name_in(bound: Bound | None) -> str | None:
    """What a relative bound refers to: `start`, or a point's name. None for a number."""
    return Relative.of(bound).name if isinstance(bound, str) else None


def resolve(bound: Bound, value: float) -> float:
    """The bound as a number, when what it refers to has this `value`."""
    if not isinstance(bound, str):
        return bound
    _, step, share = Relative.of(bound)
    return value + step + share * abs(value)


def negated(bound: Bound) -> Bound:
    """The same bound on a quantity whose sign is turned round."""
    if not isinstance(bound, str):
        return -bound + 0.0
    name, step, share = Relative.of(bound)
    return str(Relative(name, -step, -share))
