"""Finding the line that heads a table's columns, and cutting it into one label for each."""

import re
from collections.abc import Iterator

from airfoil_opt.formats.reader.findings import Findings
from airfoil_opt.formats.reader.table.labels import Label, Role, is_filler, read_label
from airfoil_opt.formats.reader.text.lines import Line, header_of, may_be_row

Headings = list[Label]  # one for each column

_MOST_LINES_TRIED = 4  # a line of units, or a rule, may stand between the headings and the rows
_DELIMITERS = (r"\t", ";", r"\|", r',(?=(?:[^"]*"[^"]*")*[^"]*$)(?![^(]*\))', r"\s{2,}")
_WORD = re.compile(r'"[^"]*"|\([^)]*\)|\[[^]]*\]|[^\s,;|]+')
_LEAD_IN = re.compile(r"^\s*(?:[#!%/]+|variables\s*=)", re.IGNORECASE)  # a comment mark, or Tecplot's key
_TEXT_COLUMN = re.compile(r"\W*(?:side|surface|label|name|remarks?|notes?|comments?)\W*", re.IGNORECASE)
_TWO_WORD_LABEL = re.compile(r"(?:half|semi) \S+|mean camber\S*", re.IGNORECASE)
_SIDE = r"(?:upper|lower|top|bottom|suction|pressure).*"
_ORDINATE = r"(?:[yz]\b|cp\b|ordinate).*"
_AXIS = rf"(?:{_ORDINATE}|x\b.*|station.*)"
# With only spaces between the labels, `y upper` or `upper y` may be one or two.
_PAIRS = [
    re.compile(rf"^({first})\n({second})$", re.IGNORECASE | re.MULTILINE)
    for first, second in (
        (_ORDINATE, rf"{_SIDE}|camber.*|thickness.*"),
        (_SIDE, _ORDINATE),
        (_AXIS, _SIDE),
        (_SIDE, _AXIS),
    )
]
_PROSE = re.compile(r"\b(?:and|are|given|with|for)\b", re.IGNORECASE)
_OTHER_ABSCISSA = re.compile(  # a first column that is no place along a chord, with any unit
    r"\W*(?:r ?/ ?[rd]|radius|span|2?y ?/ ?b|alpha|aoa|time|rpm)\W*(?:[(\[].*)?", re.IGNORECASE
)
_STATIONS = {Role.X, Role.UPPER_X, Role.LOWER_X}


def read_headings(lines: list[Line], width: int, findings: Findings) -> Headings | None:
    """The labels of `width` columns, if a line above the rows names a station and an ordinate."""
    header = [line for line in header_of(lines)[-_MOST_LINES_TRIED:] if may_be_row(line.text)]
    texts = [_LEAD_IN.sub("", line.text) for line in header]
    for line, text in zip(header, texts, strict=True):
        if width > 2 and {"alpha", "cl", "cd"} <= set(re.findall("[a-z]+", text.lower().replace("_", ""))):
            cause = "these columns are a polar, and not a shape. Name the airfoil's coordinate file."
            raise findings.refusal(line.number, cause)
    last = _split(texts[-1], width) if texts and not re.search("[0-9]", texts[-1]) else None
    if last and _OTHER_ABSCISSA.fullmatch(last[0]):
        cause = f"these are curves against {last[0].strip()}, and not a shape. Name a coordinate file."
        raise findings.refusal(header[-1].number, cause)
    for labels in _candidates(texts, width):
        headings = _in_context([read_label(label) for label in labels])
        roles = {label.role for label in headings}
        known = [label for label in headings if label.role is not Role.OTHER]
        if roles & _STATIONS and roles - _STATIONS - {Role.OTHER} and len(set(known)) == len(known):
            return headings
    if (
        width > 2
        and texts
        and re.fullmatch(r"(?i)(?=.*(?:camber|\by_?c\b))(?=.*(?:thick|\by_?t\b))\D*", texts[-1])
    ):
        cause = f"cannot match these headings to the {width} columns. Give each column a label of its own."
        raise findings.refusal(header[-1].number, cause)
    return None


def _candidates(texts: list[str], width: int) -> Iterator[list[str]]:
    """Ways to label the columns, from the line nearest the rows upward: alone, then with the line above."""
    below = None
    for text in reversed(texts):
        labels = _split(text, width)
        if labels and below:
            yield [f"{top} {bottom}" for top, bottom in zip(labels, below, strict=True)]
        if below and width == 4 and (sides := _split(text, 2)):
            yield [f"{sides[column // 2]} {label}" for column, label in enumerate(below)]
        if labels:
            yield labels
        below = labels


def _split(text: str, width: int) -> list[str] | None:
    """The line as `width` labels, if some way of cutting it gives so many."""
    for delimiter in _DELIMITERS:
        cells = re.split(delimiter, text)
        named = [cell for cell in cells if cell.strip()]
        for labels in (named, cells, [cell for cell in named if not _TEXT_COLUMN.fullmatch(cell)]):
            if len(labels) == width:
                return labels
    words = _WORD.findall(text)
    if len(words) == width and all(map(is_filler, words)):
        return words  # a line of units
    if _PROSE.search(text) or re.search(r"[;|]|,(?!\s)", text):
        return None
    phrases = "\n".join(_phrases(words))
    for joined in (phrases, *(pair.sub(r"\1 \2", phrases) for pair in _PAIRS)):
        if len(labels := joined.splitlines()) == width:
            return labels
    return None


def _phrases(words: list[str]) -> list[str]:
    """The words, with a unit or a word such as `surface` joined to the one that it belongs to."""
    phrases: list[str] = []
    for word in words:
        if phrases and (
            is_filler(word) or word[0] in "([" or _TWO_WORD_LABEL.fullmatch(f"{phrases[-1]} {word}")
        ):
            phrases[-1] += f" {word}"
        else:
            phrases.append(word)
    return phrases


def _in_context(headings: Headings) -> Headings:
    """Settle the labels whose meaning depends on the others."""
    roles = {label.role for label in headings}
    if not roles & _STATIONS and len(roles) > 2 and headings[0].role is Role.OTHER:
        headings = [headings[0]._replace(role=Role.X), *headings[1:]]  # as `% chord` before two ordinates
    meant = {}
    if Role.HALF_THICKNESS in roles and Role.LOWER in roles and Role.UPPER not in roles:
        meant[Role.HALF_THICKNESS] = Role.UPPER  # yt beside yb is the top
    if Role.CAMBER in roles and not roles - _STATIONS - {Role.CAMBER, Role.OTHER}:
        meant[Role.CAMBER] = Role.Y  # yc alone is y/c
    if Role.Y in roles and roles & {Role.LOWER, Role.DEPTH} and Role.UPPER not in roles:
        meant[Role.Y] = Role.UPPER  # a height beside a depth
    return [label._replace(role=meant.get(label.role, label.role)) for label in headings]
