"""The quantities that a case can limit."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Quantity:
    title: str
    scale: float  # brings a violation to about the size of one in thickness, in chords
    clearance: float  # that the search keeps, so that the limit also holds by someone else's measure


QUANTITIES = {
    "thickness": Quantity("thickness", 1, 2e-5),
    "thickness_at": Quantity("thickness", 1, 2e-5),
    "thickness_position": Quantity("position of thickness", 0.1, 2e-3),
    "camber": Quantity("camber", 1, 2e-5),
    "area": Quantity("area", 1, 2e-5),
    "leading_edge_radius": Quantity("leading-edge radius", 1, 1e-4),
    "trailing_edge_angle": Quantity("trailing-edge angle", 1e-3, 0.08),
    "cl": Quantity("Cl", 0.05, 2e-3),
    "cd": Quantity("Cd", 10, 1e-5),
    "cm": Quantity("Cm", 0.2, 3e-4),
    "lift_to_drag": Quantity("L/D", 5e-4, 0.2),
    "cp_min": Quantity("Cp min", 0.03, 3e-3),
}
POINT_QUANTITIES = ("cl", "cd", "cm", "lift_to_drag", "cp_min")
