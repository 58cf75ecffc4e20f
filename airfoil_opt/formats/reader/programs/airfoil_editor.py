"""The JSON files of AirfoilEditor and Xoptfoil2: B-splines in `.bsp`, and Kulfan's CST weights in `.cst`."""

import json
import re
from typing import Any

import numpy as np

from airfoil_opt.files import read_text
from airfoil_opt.formats.reader.findings import Findings
from airfoil_opt.formats.reader.programs.control_points import POINTS_PER_SIDE, sampled
from airfoil_opt.formats.reader.table.listing import Listing
from airfoil_opt.formats.reader.text.lines import MOST_BYTES, Line
from airfoil_opt.formats.reader.trace import Trace
from airfoil_opt.geometry.airfoil import Array, cosine_spacing

_SHAPE_KEY = re.compile(r'"(?:p[xy]|weights_(?:upper|lower))"\s*:')
_MOST_NUMBERS = 200  # in one list
_LARGEST = 1e12
_USUAL_DEGREE = 4  # of both programs' B-splines


def read_json_shape(lines: list[Line], findings: Findings) -> Listing | None:
    """The outline that a JSON file's B-splines or CST weights define, or None for any other file."""
    if not lines or lines[0].text[0] != "{" or not any(_SHAPE_KEY.search(line.text) for line in lines):
        return None
    shape = _parsed(findings)
    if "weights_upper" in shape or "weights_lower" in shape:
        upper, lower = (_cst_side(shape, side, lines[0].number, findings) for side in ("upper", "lower"))
        findings.warn("Read the numbers as the CST weights of each side.")
    else:
        upper, lower = (_spline_side(shape, side, lines[0].number, findings) for side in ("upper", "lower"))
        findings.warn("Read the numbers as the control points of one B-spline a side.")
    name = shape.get("name")
    return Listing(
        name if isinstance(name, str) else "", upper[::-1] + lower[int(upper.z[0] == lower.z[0]) :]
    )


def _parsed(findings: Findings) -> dict[str, Any]:
    text = read_text(findings.path, MOST_BYTES).rstrip("\0\x1a \t\n")
    try:
        return dict(json.loads(text, parse_int=float, strict=False))
    except json.JSONDecodeError as error:
        cause = f"this is not valid JSON at column {error.colno} ({error.msg}). Correct it, or save it again."
        raise findings.refusal(error.lineno, cause) from error
    except RecursionError as error:
        raise findings.refusal(None, "this JSON is nested too deeply. Is it the right file?") from error


def _spline_side(shape: dict[str, Any], side: str, line: int, findings: Findings) -> Trace:
    """One side from its leading edge. Without `knots`, they are evenly spaced, as both programs make them."""
    curve = shape.get(side)
    if not isinstance(curve, dict):
        raise findings.refusal(None, f"`{side}` is missing. Give each side its `px`, `py` and `knots`.")
    x, y = (_numbers(curve.get(key), f"{side}.{key}", findings) for key in ("px", "py"))
    if len(x) != len(y):
        cause = f"`{side}.px` has {len(x)} numbers and `{side}.py` has {len(y)}. Give each point both."
        raise findings.refusal(None, cause)
    if "knots" in curve:
        knots = _numbers(curve["knots"], f"{side}.knots", findings)
        degree = len(knots) - len(x) - 1
    else:
        asked = _number(curve.get("degree", float(_USUAL_DEGREE)), f"{side}.degree", findings)
        degree = int(np.clip(asked, 1, len(x) - 1))
        knots = np.r_[np.zeros(degree), np.linspace(0, 1, len(x) - degree + 1), np.ones(degree)]
    # Both programs lower the degree of a curve that has too few control points for it.
    if min(_number(curve.get("degree", float(degree)), f"{side}.degree", findings), len(x) - 1) != degree:
        raise findings.refusal(
            None,
            f"`{side}.degree` does not fit the {len(x)} control points and {len(knots)} knots. There must be "
            "as many knots as control points, plus the degree, plus one.",
        )
    return sampled(Trace(x + 1j * y, np.full(len(x), line)), cosine_spacing(POINTS_PER_SIDE), findings, knots)


def _cst_side(shape: dict[str, Any], side: str, line: int, findings: Findings) -> Trace:
    """One side from its leading edge, with Kulfan's extra term for the camber of the leading edge."""
    from scipy.interpolate import BPoly

    weights = _numbers(shape.get(f"weights_{side}"), f"weights_{side}", findings)
    gap_key = "te_thickness" if "te_thickness" in shape else "trailing_edge_thickness"
    leading_weight, gap = (
        _number(shape.get(key, 0.0), key, findings) for key in ("leading_edge_weight", gap_key)
    )
    x = cosine_spacing(POINTS_PER_SIDE)
    y = np.sqrt(x) * (1 - x) * BPoly(weights[:, None], [0, 1])(x)
    y += leading_weight * x * (1 - x) ** (len(weights) + 0.5)
    y += x * (gap / 2 if side == "upper" else -gap / 2)
    return Trace(x + 1j * y, np.full(len(x), line))


def _numbers(values: object, key: str, findings: Findings) -> Array:
    if not isinstance(values, list) or not 2 <= len(values) <= _MOST_NUMBERS:
        raise findings.refusal(None, f"`{key}` must be a list of 2 to {_MOST_NUMBERS} numbers. Correct it.")
    return np.array([_number(value, f"{key}[{index}]", findings) for index, value in enumerate(values)])


def _number(value: object, key: str, findings: Findings) -> float:
    if not isinstance(value, float) or not abs(value) < _LARGEST:
        raise findings.refusal(None, f"`{key}` is not a finite number. Correct it.")
    return value
