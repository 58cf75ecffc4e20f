"""Writing an airfoil for other programs: Selig, Lednicer, CSV, SVG, DXF and SolidWorks curves."""

import html
import os
import re
from numbers import Integral, Real
from pathlib import Path

from airfoil_opt.errors import InputError
from airfoil_opt.files import clean_name, write_file
from airfoil_opt.formats.dxf import polyline_dxf, spline_dxf
from airfoil_opt.geometry.airfoil import Airfoil, Array

FORMATS = ("selig", "lednicer", "csv", "svg", "dxf", "sldcrv")

_FORMAT_OF_SUFFIX = {".dat": "selig", ".csv": "csv", ".svg": "svg", ".dxf": "dxf", ".sldcrv": "sldcrv"}
_DRAWING_CHORD_MM = 100.0
_PREVIEW_CHORD_MM = 150.0
_SHORTEST_CHORD_MM, _LONGEST_CHORD_MM = 0.1, 1e6
_FEWEST_POINTS, _MOST_POINTS = 11, 5000
_SVG_MARGIN_MM = 2.0
# Fortran reads NaN and Inf as numbers, so beginning with a letter is not enough.
_BEGINS_WITH_WORD = re.compile(r"(?!(?:nan|inf|infinity)\b)[^\W\d_]", re.IGNORECASE)


def selig_text(airfoil: Airfoil) -> str:
    """The airfoil's own points at unit chord, under a name that no reader takes for a point or a comment."""
    return _selig(airfoil.name, airfoil.points)


def preview_svg(airfoil: Airfoil) -> str:
    """The outline as an element for a page, on white so that it shows in a dark theme too."""
    element = _svg(airfoil.name, _PREVIEW_CHORD_MM * airfoil.points).partition("\n")[2]
    return element.replace("<svg ", '<svg style="background:white" ', 1)


def export_airfoil(
    airfoil: Airfoil,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    chord_mm: float | None = None,
    points: int | None = None,
) -> None:
    """Write the airfoil to `path`, replacing any file there.

    `format` is one of `FORMATS`, by default the one of the suffix. Without `chord_mm`, coordinates are in
    chords, and drawings and SolidWorks curves are 100 mm long. `points` resamples the outline to that many.
    A DXF holds a smooth spline, or a polyline if `points` is given.
    """
    path = Path(path)
    format = _chosen_format(path, format)
    _check_sizes(chord_mm, points)
    scale = chord_mm or (_DRAWING_CHORD_MM if format in ("svg", "dxf", "sldcrv") else 1.0)
    outline = scale * (airfoil.points if points is None else airfoil.resampled(points))
    match format:
        case "selig":
            text = _selig(airfoil.name, outline)
        case "lednicer":
            text = _lednicer(airfoil.name, outline)
        case "csv":
            text = ("x_mm,y_mm\n" if chord_mm else "x/c,y/c\n") + _rows(outline, "{:.8f},{:.8f}")
        case "svg":
            text = _svg(airfoil.name, outline)
        case "sldcrv":
            text = _sldcrv(outline)
        case _:
            text = spline_dxf(airfoil, scale) if points is None else polyline_dxf(outline)
    write_file(path, text)


def _chosen_format(path: Path, format: str | None) -> str:
    if path.name in ("", ".."):
        raise InputError(f"{path}: this is a folder. Name the file to write.")
    if format is None:
        if path.suffix.lower() not in _FORMAT_OF_SUFFIX:
            raise InputError(
                f"{path}: the suffix does not tell the format. End the name in one of "
                f"{', '.join(_FORMAT_OF_SUFFIX)}, or choose a format: {', '.join(FORMATS)}."
            )
        return _FORMAT_OF_SUFFIX[path.suffix.lower()]
    if format.lower() not in FORMATS:
        raise InputError(f"{format!r} is not a format. Choose one of {', '.join(FORMATS)}.")
    return format.lower()


def _check_sizes(chord_mm: float | None, points: int | None) -> None:
    if chord_mm is not None and not (
        isinstance(chord_mm, Real) and _SHORTEST_CHORD_MM <= chord_mm <= _LONGEST_CHORD_MM
    ):
        raise InputError(
            f"Cannot export at a chord of {chord_mm!r} mm. "
            f"Give a length from {_SHORTEST_CHORD_MM} to {_LONGEST_CHORD_MM:,.0f} mm."
        )
    if points is not None and not (isinstance(points, Integral) and _FEWEST_POINTS <= points <= _MOST_POINTS):
        raise InputError(
            f"Cannot export {points!r} points. Give a whole number from {_FEWEST_POINTS} to {_MOST_POINTS:,}."
        )


def _name_line(name: str) -> str:
    name = clean_name(name)
    return name if _BEGINS_WITH_WORD.match(name) else f"Airfoil {name}".rstrip()


def _rows(outline: Array, template: str = "{:11.8f} {:11.8f}") -> str:
    # Adding zero turns -0.0 into 0.0.
    return "".join(template.format(x, y) + "\n" for x, y in outline.round(8) + 0.0)


def _selig(name: str, outline: Array) -> str:
    return f"{_name_line(name)}\n{_rows(outline)}"


def _lednicer(name: str, outline: Array) -> str:
    leading_edge = int(outline[:, 0].argmin())
    upper, lower = outline[leading_edge::-1], outline[leading_edge:]
    return f"{_name_line(name)}\n{len(upper)}. {len(lower)}.\n\n{_rows(upper)}\n{_rows(lower)}"


def _svg(name: str, outline: Array) -> str:
    on_page = outline * [1, -1]  # y points down in SVG
    on_page += _SVG_MARGIN_MM - on_page.min(axis=0)
    width, height = on_page.max(axis=0) + _SVG_MARGIN_MM
    corners = " ".join(f"{x:.5f},{y:.5f}" for x, y in on_page)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.3f}mm" height="{height:.3f}mm" '
        f'viewBox="0 0 {width:.3f} {height:.3f}">\n'
        f"  <title>{html.escape(clean_name(name), quote=False)}</title>\n"
        f'  <polygon fill="none" stroke="black" stroke-width="0.2" points="{corners}"/>\n'
        "</svg>\n"
    )


def _sldcrv(outline: Array) -> str:
    """For SolidWorks' Curve Through XYZ Points, which takes no heading. The unit overrides the part's own."""
    return _rows(outline, "{:.8f}mm\t{:.8f}mm\t0mm\r")
