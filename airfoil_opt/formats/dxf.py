"""An airfoil as a DXF drawing in millimetres: smooth splines for a CAD loft, or a polyline."""

import io
from typing import TYPE_CHECKING

import numpy as np

from airfoil_opt.errors import InputError, install_command
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.interpolation import simplified, smooth_pieces

if TYPE_CHECKING:
    from ezdxf.document import Drawing

_CLOSED = 1e-6  # chords; CAD programs refuse a line across a narrower trailing edge as degenerate


def spline_dxf(airfoil: Airfoil, chord_mm: float) -> str:
    """One outline as splines."""
    drawing = new_drawing()
    add_outline(drawing, airfoil, chord_mm, np.zeros(2), "0")
    return drawing_text(drawing)


def add_outline(drawing: "Drawing", airfoil: Airfoil, chord_mm: float, origin: Array, layer: str) -> None:
    """A closed chain: one spline from each corner to the next, and a line across a blunt trailing edge."""
    space, on_layer = drawing.modelspace(), {"layer": layer}
    pieces = [simplified(piece) for piece in smooth_pieces(airfoil)]
    polygons = [origin + chord_mm * piece.c for piece in pieces]
    first, last = polygons[0][0].copy(), polygons[-1][-1].copy()
    is_blunt = np.hypot(*(first - last)) > _CLOSED * chord_mm
    if not is_blunt:
        polygons[0][0] = polygons[-1][-1] = (first + last) / 2
    for piece, polygon in zip(pieces, polygons, strict=True):
        knots = (piece.t - piece.t[0]) / (piece.t[-1] - piece.t[0])
        space.add_open_spline(polygon.tolist(), degree=piece.k, knots=knots.tolist(), dxfattribs=on_layer)
    if is_blunt:
        space.add_line(last.tolist(), first.tolist(), dxfattribs=on_layer)


def polyline_dxf(outline: Array) -> str:
    """One closed polyline through (n, 2) points in millimetres."""
    drawing = new_drawing()
    is_blunt = np.hypot(*(outline[0] - outline[-1])) > _CLOSED * np.ptp(outline[:, 0])
    corners = outline if is_blunt else outline[:-1]
    drawing.modelspace().add_lwpolyline(corners.tolist(), format="xy", close=True)
    return drawing_text(drawing)


def new_drawing() -> "Drawing":
    try:
        from ezdxf import filemanagement, units
    except ImportError as error:
        raise InputError(f"DXF needs the ezdxf package. Run: {install_command('ezdxf')}") from error
    return filemanagement.new("R2010", units=units.MM)


def drawing_text(drawing: "Drawing") -> str:
    text = io.StringIO()
    drawing.write(text)
    return text.getvalue()
