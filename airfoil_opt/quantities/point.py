"""The quantities at an operating point.

To add a limit, add one to `POINT_QUANTITIES`. If the solvers do not give what it needs, add a column to
`Coefficients` too.
"""

from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter

from airfoil_opt.aero.flows import local_mach
from airfoil_opt.aero.solver import Coefficients
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.quantities.quantity import Quantity, Side

_DEEPEST_SUCTION = -15.0  # a Cp that no section reaches


@dataclass(frozen=True, kw_only=True, eq=False)
class PointQuantity(Quantity):
    """A quantity of the flow round the airfoil at one point."""

    value: Callable[[Coefficients], Array]  # (shapes, conditions)
    # For an extreme over the surface: the same quantity at each station, as (shapes, conditions, stations).
    # SQP holds every station to a bound on `station_side`. Otherwise the value itself is the smooth form.
    at_stations: Callable[[Coefficients], Array] | None = None
    station_side: Side | None = None
    # The costly columns of `Coefficients` that a limit needs, given its bound and the Mach number.
    needs: Callable[[float, float], set[str]] = lambda *_: set()
    at_stall: bool = False  # whether it can be limited at `cl: max` and `cl: min`
    is_always_shown: bool = False  # in the table of points, and not only where it is limited
    is_compressible: bool = False  # whether it, and so its default, means nothing at Mach 0
    error: float | None = None  # NeuralFoil's, for an uncertainty of 1; None is the whole value


def _pressure(coefficients: Coefficients) -> Array:
    assert coefficients.pressure is not None
    return coefficients.pressure


def _mach_needs(bound: float, mach: float) -> set[str]:
    # At a low Mach number the default limit is out of reach, and the pressure is not worth predicting.
    return {"pressure"} if local_mach(mach, _DEEPEST_SUCTION) > bound else set()


POINT_QUANTITIES = {
    quantity.name: quantity
    for quantity in (
        PointQuantity(
            name="alpha",
            title="angle of attack",
            heading="Alpha",
            meaning="Degrees from the x axis of the airfoil's coordinates, at a fixed lift.",
            unit="°",
            format=".2f",
            usual=(-4, 12),
            plausible=(-25, 25),
            scale=5e-3,
            clearance=0.01,
            easing=0.1,
            comparatives=("lower", "higher"),
            flips_sign=True,
            value=attrgetter("alpha"),
            is_always_shown=True,
            error=10.0,
        ),
        PointQuantity(
            name="cl",
            title="Cl",
            heading="Cl",
            meaning="Lift coefficient, at a fixed angle or at the stall.",
            format=".3f",
            usual=(0, 2),
            plausible=(-10, 10),
            scale=0.05,
            clearance=2e-3,
            easing=0.01,
            comparatives=("lower", "higher"),
            flips_sign=True,
            value=attrgetter("cl"),
            is_always_shown=True,
            at_stall=True,
            error=1.0,
        ),
        PointQuantity(
            name="cd",
            title="Cd",
            heading="Cd",
            meaning="Drag coefficient.",
            format=".5f",
            usual=(0.003, 0.03),
            plausible=(0, 2),
            scale=10,
            clearance=1e-5,
            value=attrgetter("cd"),
            is_always_shown=True,
        ),
        PointQuantity(
            name="cm",
            title="Cm",
            heading="Cm",
            meaning="Pitching moment about the quarter chord.",
            usual=(-0.25, 0.05),
            plausible=(-1, 1),
            scale=0.2,
            clearance=3e-4,
            easing=0.002,
            comparatives=("lower", "higher"),
            flips_sign=True,
            value=attrgetter("cm"),
            is_always_shown=True,
            error=0.15,
        ),
        PointQuantity(
            name="lift_to_drag",
            title="L/D",
            heading="L/D",
            meaning="Lift over drag, with the sign of the lift.",
            format=".1f",
            usual=(0, 200),
            plausible=(-2000, 2000),
            scale=5e-4,
            clearance=0.05,
            comparatives=("lower", "higher"),
            flips_sign=True,
            value=lambda found: found.cl / found.cd,
            is_always_shown=True,
        ),
        PointQuantity(
            name="cp_min",
            title="Cp min",
            heading="Cp min",
            meaning="The suction peak, which is negative: {min: -1} forbids a Cp below -1.",
            format=".2f",
            usual=(-5, -0.2),
            plausible=(-100, 1),
            scale=0.03,
            clearance=3e-3,
            easing=0.01,
            comparatives=("lower", "higher"),
            value=attrgetter("cp_min"),
            is_always_shown=True,
            at_stations=_pressure,
            station_side="min",
            needs=lambda *_: {"pressure"},
        ),
        PointQuantity(
            name="local_mach",
            title="local Mach number",
            heading="Local Mach",
            meaning="The Mach number at the suction peak.",
            format=".3f",
            usual=(0.3, 1.2),
            plausible=(0, 100),
            default=(None, 1.0),  # neither solver has shocks
            scale=0.1,
            clearance=2e-3,
            easing=0.005,
            comparatives=("lower", "higher"),
            value=lambda found: local_mach(found.mach, found.cp_min),
            at_stations=lambda found: local_mach(found.mach[..., None], _pressure(found)),
            station_side="max",
            needs=_mach_needs,
            is_compressible=True,
            at_stall=True,
            error=1.0,
        ),
        PointQuantity(
            name="stall_margin",
            title="stall margin",
            heading="To stall °",
            meaning="Degrees from the point's angle to the usable lift, or to an earlier peak of lift.",
            unit="°",
            format=".1f",
            usual=(0, 10),
            plausible=(0, 30),
            scale=2e-3,
            clearance=0.1,
            easing=0.5,
            value=attrgetter("stall_margin"),
            needs=lambda *_: {"stall_margin"},
            error=30,
        ),
        PointQuantity(
            name="hinge_moment",
            title="hinge moment",
            heading="Hinge",
            meaning="About flap.hinge, on the whole chord squared, with the sign of XFoil's FMOM.",
            format=".5f",
            usual=(-0.005, 0.015),
            plausible=(-0.5, 0.5),
            scale=3,
            clearance=2e-5,
            easing=2e-4,
            comparatives=("lower", "higher"),
            flips_sign=True,
            value=attrgetter("hinge_moment"),
            needs=lambda *_: {"pressure", "hinge_moment"},
            error=0.03,
        ),
        *(
            PointQuantity(
                name=f"transition_{surface}",
                title=f"{surface} transition",
                heading=f"Xtr {surface}",
                meaning=f"x/c of transition on the {surface} side.",
                unit="chord",
                format=".3f",
                usual=(0, 1),
                plausible=(0, 1),
                scale=0.03,
                clearance=3e-3,
                easing=0.01,
                comparatives=("farther forward", "farther aft"),
                flips_to=f"transition_{other}",
                value=attrgetter(f"transition_{surface}"),
                needs=lambda *_: {"transition"},
                error=2.0,
            )
            for surface, other in (("upper", "lower"), ("lower", "upper"))
        ),
    )
}
