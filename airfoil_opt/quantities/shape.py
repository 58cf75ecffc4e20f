"""The quantities of a shape.

To add a limit, add one to `SHAPE_QUANTITIES`, and its field to `Measures`. Give the field a default of None,
since older run folders do not have it.
"""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from airfoil_opt.geometry import measures
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.geometry.profiles import STATIONS, Profiles, peak
from airfoil_opt.quantities.quantity import Quantity, Side, sign_of

_DIGITS = 12  # drops the rounding noise by which an airfoil and its mirror image would differ
_CRESTS = slice(16, 84, 3)  # stations that may hold the greatest thickness or camber
_LESSER_CREST = 0.9  # the most that a mean line's other crest may be of the one that sets its camber
_SLOPE_WIDTH = 0.015  # chords on each side, over which the slope of the thickness or the mean line is taken
_RIVAL_CREST = 0.99  # the most that a crest past a limit on the camber's position may be of the greatest
_CREST_WIDTH = 0.15  # chords, beyond which a mean line has fallen from its crest
_MEAN_LINE_BEND = 0.25  # a usual curvature of a mean line, which turns its slope into a distance
_FRONT = 4  # stations on each side that lie on the leading edge's circle

# Case files and stored results of version 0.1.0 use the older names, which therefore stay valid.
NEWER_NAMES = {"nose_radius": "leading_edge_radius", "tail_angle": "trailing_edge_angle"}


@dataclass(frozen=True, kw_only=True, eq=False)
class ShapeQuantity(Quantity):
    """A quantity of the outline alone."""

    value: Callable[[Profiles], Array]  # one for each of N shapes
    # For a value with corners, such as a maximum: (N, rows) smooth margins from a side and a bound, none
    # of which is negative when the limit holds. Where there is none, the value itself is smooth enough.
    smooth: Callable[[Profiles, Side, float], Array | None] = lambda *_: None
    is_linear: bool = True  # nearly, in the control points' heights; if not, it may read only the heights
    is_built_in: bool = False  # the spline holds it, so a search needs no constraint
    is_positive: bool = False  # so that a max of 0 leaves no airfoil
    default_digits: int = 5  # to which a default is rounded outwards when it loosens to admit the start

    def rounded(self, profiles: Profiles) -> Array:
        """The (N,) values as they are checked and reported."""
        return self.value(profiles).round(_DIGITS)

    def measured(self, profiles: Profiles) -> float:
        """The rounded value of a single shape."""
        return float(self.rounded(profiles)[0])

    def margins(self, profiles: Profiles, side: Side, bound: float) -> Array:
        """The smooth form that SQP uses: (N, rows) margins, in the quantity's unit."""
        rows = self.smooth(profiles, side, bound)
        return sign_of(side) * (self.value(profiles) - bound)[:, None] if rows is None else rows


def _thickness_margins(profiles: Profiles, side: Side, bound: float) -> Array | None:
    if side == "min":
        return None
    # The thickest place can jump along a flat section, so every likely station is held too.
    return bound - np.c_[measures.thickness(profiles)[1], profiles.depth[:, _CRESTS]]


def _crest_margins(heights: Array, side: Side, bound: float) -> Array:
    # A crest lies behind wherever the heights still rise.
    places = np.clip(bound + _SLOPE_WIDTH * np.array([-1, 1]), 0, 1)
    return sign_of(side) * np.diff(measures.at_stations(heights, places)) / (2 * _SLOPE_WIDTH)


def _camber_margins(profiles: Profiles, side: Side, bound: float) -> Array:
    # A max is a min on the mirror image. The camber is the height of the mean line's greater crest.
    line, least = sign_of(side) * profiles.mean_line, sign_of(side) * bound
    crest = peak(STATIONS, line)[1][:, None]
    heights = np.c_[-peak(STATIONS, -line)[1], line[:, _CRESTS]]
    if least > 0:
        return np.c_[crest - least, heights + _LESSER_CREST * crest]
    # A trough may pass the bound as long as the crest is the greater of the two.
    return heights + np.maximum(-least, _LESSER_CREST * crest)


def _camber_position_margins(profiles: Profiles, side: Side, bound: float) -> Array:
    upright = profiles.mean_line * np.sign(measures.camber(profiles)[1])[:, None]
    # A mean line often has two crests, so one that is well past the bound must also be the lower.
    room = sign_of(side) * (STATIONS - bound)
    crest = upright[:, room >= min(0, room.max())].max(axis=1, keepdims=True)
    rivals = upright[:, _CRESTS][:, room[_CRESTS] < -_CREST_WIDTH]
    return np.c_[
        _crest_margins(upright, side, bound) / _MEAN_LINE_BEND,
        _RIVAL_CREST - rivals / np.maximum(crest, 1e-3),
    ]


def _radius_margins(profiles: Profiles, side: Side, bound: float) -> Array | None:
    if side == "max" or bound <= 0:
        return None
    front = np.c_[profiles.upper_curvature[:, :_FRONT], profiles.lower_curvature[:, 1:_FRONT]]
    radii = 1 / np.maximum(np.c_[front, profiles.leading_edge_curvature], 1)
    # The square root of the radius is what is linear in the heights.
    return 2 * (np.sqrt(radii * bound) - bound)


def _hook_margins(profiles: Profiles, side: Side, bound: float) -> Array | None:
    turns = measures.hooks(profiles)
    return bound - np.c_[turns, -turns] if side == "max" else None


def _wedge_margins(profiles: Profiles, side: Side, bound: float) -> Array | None:
    return measures.wedges(profiles)[:, ::2] - bound if side == "min" else None


THICKNESS = ShapeQuantity(
    name="thickness",
    title="thickness",
    heading="t/c",
    meaning="Greatest thickness, in chords.",
    unit="chord",
    usual=(0.05, 0.25),
    plausible=(0, 0.6),
    clearance=2e-5,
    easing=0.005,
    value=lambda profiles: measures.thickness(profiles)[1],
    smooth=_thickness_margins,
    is_linear=False,
    is_positive=True,
)
SHAPE_QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        THICKNESS,
        ShapeQuantity(
            name="thickness_position",
            title="position of thickness",
            heading="at x",
            meaning="x/c of the greatest thickness.",
            unit="chord",
            format=".3f",
            usual=(0.15, 0.6),
            plausible=(0, 1),
            scale=0.1,
            clearance=2e-3,
            easing=0.01,
            comparatives=("farther forward", "farther aft"),
            value=lambda profiles: measures.thickness(profiles)[0],
            smooth=lambda profiles, side, bound: _crest_margins(profiles.depth, side, bound),
            is_positive=True,
        ),
        ShapeQuantity(
            name="camber",
            title="camber",
            heading="Camber",
            meaning="Greatest camber, in chords, with its sign.",
            unit="chord",
            usual=(-0.02, 0.1),
            plausible=(-0.3, 0.3),
            clearance=2e-5,
            easing=0.001,
            comparatives=("lower", "higher"),
            flips_sign=True,
            value=lambda profiles: measures.camber(profiles)[1],
            smooth=_camber_margins,
            is_linear=False,
        ),
        ShapeQuantity(
            name="camber_position",
            title="position of camber",
            heading="at x",
            meaning="x/c of the greatest camber.",
            unit="chord",
            format=".3f",
            usual=(0.15, 0.8),
            plausible=(0, 1),
            scale=0.1,
            clearance=4e-3,
            easing=0.01,
            comparatives=("farther forward", "farther aft"),
            value=lambda profiles: measures.camber(profiles)[0],
            smooth=_camber_position_margins,
            is_positive=True,
        ),
        ShapeQuantity(
            name="area",
            title="area",
            heading="Area",
            meaning="Area of the section, in chords squared.",
            unit="chord²",
            usual=(0.03, 0.17),
            plausible=(0, 0.5),
            clearance=2e-5,
            value=measures.area,
            is_positive=True,
        ),
        ShapeQuantity(
            name="bending_inertia",
            title="bending inertia",
            heading="Inertia",
            meaning="The solid section's second moment of area in bending, about its centroid, in chords⁴.",
            unit="chord⁴",
            format=".2e",
            usual=(0, 0.001),
            plausible=(0, 0.02),
            scale=300,
            clearance=2e-8,
            value=measures.bending_inertia,
            is_linear=False,
            is_positive=True,
        ),
        ShapeQuantity(
            name="leading_edge_radius",
            title="leading-edge radius",
            heading="LE r",
            meaning="The least radius of curvature over the first 2 % of the chord.",
            unit="chord",
            usual=(0, 0.04),
            plausible=(0, 0.3),
            default=(0.004, None),
            clearance=1e-4,
            easing=0.0005,
            value=measures.leading_edge_radius,
            smooth=_radius_margins,
            is_positive=True,
        ),
        ShapeQuantity(
            name="trailing_edge_angle",
            title="trailing-edge angle",
            heading="TE °",
            meaning="Degrees between the sides over the last 2 % of the chord.",
            unit="°",
            format=".1f",
            usual=(0, 30),
            plausible=(-90, 90),
            default=(4.0, 25.0),
            default_digits=1,
            scale=1e-3,
            clearance=0.08,
            easing=1,
            value=lambda profiles: measures.wedges(profiles)[:, -1],
        ),
        ShapeQuantity(
            name="trailing_edge_hook",
            title="trailing-edge hook",
            heading="Hook °",
            meaning="Degrees by which either side turns between 88 % of the chord and the edge.",
            unit="°",
            format=".1f",
            usual=(0, 20),
            plausible=(0, 360),
            default=(None, 5.0),  # three quarters of published airfoils have less
            default_digits=2,
            scale=1e-3,
            clearance=0.05,
            easing=1,
            value=lambda profiles: np.abs(measures.hooks(profiles)).max(axis=1),
            smooth=_hook_margins,
            is_positive=True,
        ),
        ShapeQuantity(
            name="trailing_edge_wedge",
            title="trailing-edge wedge",
            heading="Wedge °",
            meaning="The widest wedge, in degrees, that fits inside the section from the edge to 70 %.",
            unit="°",
            format=".1f",
            usual=(0, 20),
            plausible=(-180, 180),
            default=(4.0, None),  # nine in ten published airfoils have more
            default_digits=2,
            scale=1e-3,
            clearance=0.05,
            easing=1,
            value=lambda profiles: measures.wedges(profiles).min(axis=1),
            smooth=_wedge_margins,
        ),
        ShapeQuantity(
            name="trailing_edge_gap",
            title="trailing-edge gap",
            heading="TE gap",
            meaning="Thickness at the trailing edge. A design has the allowed value nearest to the start's.",
            unit="chord",
            usual=(0, 0.02),
            plausible=(0, 0.3),
            tolerance=1e-5,
            value=lambda profiles: profiles.depth[:, -1],
            is_built_in=True,
        ),
    )
}


@dataclass(frozen=True)
class Measures:
    """One airfoil's shape quantities, in chords and degrees."""

    thickness: float
    thickness_position: float
    camber: float
    camber_position: float
    area: float
    leading_edge_radius: float
    trailing_edge_angle: float
    trailing_edge_gap: float
    reversals_upper: int
    reversals_lower: int
    trailing_edge_hook: float
    trailing_edge_wedge: float
    bending_inertia: float
    bumps_upper: int | None = None  # peaks of curvature; run folders of older versions have none
    bumps_lower: int | None = None

    @classmethod
    def of(cls, profiles: Profiles) -> "Measures":
        """From a population of one."""
        values: dict[str, Any] = {
            name: quantity.measured(profiles) for name, quantity in SHAPE_QUANTITIES.items()
        }
        values |= {quantity.name: int(quantity.measured(profiles)) for quantity in REVERSALS}
        values["bumps_upper"] = measures.bumps(profiles.upper_curvature[0])
        values["bumps_lower"] = measures.bumps(profiles.lower_curvature[0])
        return cls(**values)

    @property
    def reversals(self) -> int:
        """Of the side that has more."""
        return max(self.reversals_upper, self.reversals_lower)

    @property
    def nose_radius(self) -> float:
        return self.leading_edge_radius

    @property
    def tail_angle(self) -> float:
        return self.trailing_edge_angle

    def fields(self) -> dict[str, float]:
        """As JSON lists them: every value by its name, and by its older name too if it has one."""
        return vars(self) | {older: getattr(self, older) for older in NEWER_NAMES}


def measure(airfoil: Airfoil) -> Measures:
    """The shape quantities of one airfoil."""
    return Measures.of(Profiles.of(airfoil))


def thickness_at(x: float) -> ShapeQuantity:
    """The thickness at a spar station, whose place along the chord is `x`."""
    return dataclasses.replace(
        THICKNESS,
        name="thickness_at",
        title=f"thickness at x = {x:g}",
        usual=(0, 0.2),
        easing=0.002,
        value=partial(measures.thickness_at, x=x),
        smooth=lambda *_: None,
        is_linear=True,
    )


# A count is not smooth. The searches limit it by `measures.waviness`, or by holding the curvature's sign.
DEFAULT_REVERSALS = 1
REVERSALS = tuple(
    ShapeQuantity(
        name=f"reversals_{surface}",
        title=f"reversals, {surface}",
        format=".0f",
        plausible=(0, 200),
        scale=0.001,
        flips_to=f"reversals_{other}",
        value=lambda profiles, surface=surface: measures.reversals(getattr(profiles, f"{surface}_curvature")),  # type: ignore[misc]
    )
    for surface, other in (("upper", "lower"), ("lower", "upper"))
)

# What the spline rules out by itself. The start and ranked airfoils can still miss these.
_FLAW = partial(ShapeQuantity, unit="chord", plausible=(0, 1), is_built_in=True)
CROSSING = _FLAW(name="crossing", title="crossed or folded surfaces", value=measures.defect)
ASYMMETRY = _FLAW(name="asymmetry", title="asymmetry", value=lambda p: np.abs(p.mean_line).max(axis=1))


def gap_error(gap: float) -> ShapeQuantity:
    """How far the trailing-edge gap is from `gap`, in chords."""
    return _FLAW(
        name="gap_error", title="error in trailing-edge gap", value=lambda p: np.abs(p.depth[:, -1] - gap)
    )
