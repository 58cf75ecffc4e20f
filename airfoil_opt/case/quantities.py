"""The quantities that a case can limit."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Quantity:
    """`scale`, `clearance` and `easing` are in the quantity's own unit."""

    title: str
    scale: float  # brings a violation to about the size of one in thickness, in chords
    clearance: float  # that the search keeps, so that the limit also holds by someone else's measure
    easing: float | None  # a small step of its bound, whose worth is reported; None for 1 % of the bound
    unit: str = ""


QUANTITIES = {
    "thickness": Quantity("thickness", 1, 2e-5, 0.005, "chord"),
    "thickness_at": Quantity("thickness", 1, 2e-5, 0.002, "chord"),
    "thickness_position": Quantity("position of thickness", 0.1, 2e-3, 0.01, "chord"),
    "camber": Quantity("camber", 1, 2e-5, 0.001, "chord"),
    "area": Quantity("area", 1, 2e-5, None),
    "leading_edge_radius": Quantity("leading-edge radius", 1, 1e-4, 0.0005, "chord"),
    "trailing_edge_angle": Quantity("trailing-edge angle", 1e-3, 0.08, 1, "°"),
    "trailing_edge_hook": Quantity("trailing-edge hook", 1e-3, 0.05, 1, "°"),
    "trailing_edge_wedge": Quantity("trailing-edge wedge", 1e-3, 0.05, 1, "°"),
    "cl": Quantity("Cl", 0.05, 2e-3, 0.01),
    "cd": Quantity("Cd", 10, 1e-5, None),
    "cm": Quantity("Cm", 0.2, 3e-4, 0.002),
    "lift_to_drag": Quantity("L/D", 5e-4, 0.2, None),
    "cp_min": Quantity("Cp min", 0.03, 3e-3, 0.01),
    "local_mach": Quantity("local Mach number", 0.1, 2e-3, 0.005),
}
POINT_QUANTITIES = ("cl", "cd", "cm", "lift_to_drag", "cp_min", "local_mach")
# Those that are one field of `Measures`.
SHAPE_QUANTITIES = tuple(name for name in QUANTITIES if name not in (*POINT_QUANTITIES, "thickness_at"))
