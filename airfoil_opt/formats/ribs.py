"""A wing's ribs on one sheet, in millimetres, as SVG and as DXF."""

import html
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from airfoil_opt.formats.dxf import add_outline, drawing_text, new_drawing
from airfoil_opt.geometry.airfoil import Airfoil, Array

_POINTS = 301  # of an outline in the SVG
_TEXT_SHARE, _LEAST_TEXT = 0.02, 3.0  # the labels' height: as a share of the longest chord, and in mm
_CHARACTER = 0.9  # the most that one is wide, as a share of that height


@dataclass(frozen=True)
class Rib:
    """One section at its true size."""

    label: str
    airfoil: Airfoil
    chord_mm: float


@dataclass(frozen=True, eq=False)
class _Placed:
    rib: Rib
    origin: Array  # (2,) of its own axes on the sheet, with y upwards
    label_origin: Array

    def on_sheet(self, points: Array) -> Array:
        return self.origin + self.rib.chord_mm * points

    @property
    def chord_line(self) -> Array:
        return self.on_sheet(np.array([[0.0, 0.0], self.rib.airfoil.trailing_edge]))


class RibSheet:
    """The ribs in a column from the top down, each under its label."""

    def __init__(self, ribs: Sequence[Rib]) -> None:
        self._text = max(_TEXT_SHARE * max(rib.chord_mm for rib in ribs), _LEAST_TEXT)
        self._placed: list[_Placed] = []
        margin = 2 * self._text
        self.width, self.height = 0.0, margin
        for rib in reversed(ribs):
            outline = rib.chord_mm * rib.airfoil.resampled(_POINTS)
            (_, low), (right, high) = outline.min(axis=0), outline.max(axis=0)
            origin = np.array([margin, self.height - low])
            self._placed.insert(0, _Placed(rib, origin, origin + np.array([0, high + self._text / 2])))
            self.height = origin[1] + high + 1.5 * self._text + margin
            self.width = max(self.width, 2 * margin + max(right, _CHARACTER * self._text * len(rib.label)))

    def dxf(self) -> str:
        """Outlines, chord lines and labels have a layer each, so that a cutter can tell them apart."""
        drawing = new_drawing()
        for layer, colour in (("RIBS", 7), ("CHORDS", 5), ("LABELS", 1)):
            drawing.layers.add(layer, color=colour)
        space = drawing.modelspace()
        for placed in self._placed:
            add_outline(drawing, placed.rib.airfoil, placed.rib.chord_mm, placed.origin, "RIBS")
            front, rear = placed.chord_line.tolist()
            space.add_line(front, rear, dxfattribs={"layer": "CHORDS"})
            where = {"layer": "LABELS", "insert": placed.label_origin.tolist()}
            space.add_text(placed.rib.label, height=self._text, dxfattribs=where)
        return drawing_text(drawing)

    def svg(self, title: str) -> str:
        def on_page(points: Array) -> Array:
            return np.array([0, self.height]) + points * [1, -1]  # y points down in SVG

        parts = []
        for placed in self._placed:
            outline = on_page(placed.on_sheet(placed.rib.airfoil.resampled(_POINTS)))
            (x1, y1), (x2, y2) = on_page(placed.chord_line).round(3)
            left, base = on_page(placed.label_origin)
            corners = " ".join(f"{x:.3f},{y:.3f}" for x, y in outline)
            parts += [
                f'<polygon fill="none" stroke="black" stroke-width="0.2" points="{corners}"/>',
                f'<line stroke="blue" stroke-width="0.2" x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"/>',
                f'<text fill="red" font-family="sans-serif" font-size="{self._text:.2f}" x="{left:.3f}" '
                f'y="{base:.3f}">{html.escape(placed.rib.label)}</text>',
            ]
        width, height = round(self.width, 3), round(self.height, 3)
        size = f'width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}"'
        head = f'<svg xmlns="http://www.w3.org/2000/svg" {size}>'
        lines = [
            '<?xml version="1.0" encoding="UTF-8"?>',
            head,
            f"<title>{html.escape(title)}</title>",
            *parts,
        ]
        return "\n".join([*lines, "</svg>\n"])
