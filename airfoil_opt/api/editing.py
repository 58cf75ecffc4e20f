"""Changing an airfoil's figures of shape, flipping it, or blending two."""

from dataclasses import replace

from airfoil_opt.case.arguments import checked_number
from airfoil_opt.errors import InputError
from airfoil_opt.geometry.airfoil import Airfoil
from airfoil_opt.geometry.editing import blended, reshaped
from airfoil_opt.geometry.high_points import with_high_points
from airfoil_opt.geometry.profiles import Profiles
from airfoil_opt.geometry.way_up import is_camber_ambiguous, way_up
from airfoil_opt.storage.record import Named, load_named

# In chords. The sizes are set first.
_SIZES = {"thickness": (0.005, 0.7), "camber": (-0.25, 0.25), "gap": (0.0, 0.3)}
_HIGH_POINTS = {
    "thickness_position": (0.1, 0.7),
    "camber_position": (0.1, 0.9),
    "leading_edge_radius": (0.0005, 0.2),
}
_USUAL_SHARE = 0.5


def edit_airfoil(
    airfoil: Named,
    *,
    thickness: float | str | None = None,
    camber: float | str | None = None,
    gap: float | str | None = None,
    flip: bool = False,
    blend: Named | None = None,
    share: float | str | None = None,
    thickness_position: float | str | None = None,
    camber_position: float | str | None = None,
    leading_edge_radius: float | str | None = None,
    level: bool = True,
) -> Airfoil:
    """A new airfoil: blended, then flipped, then given its sizes, and last its high points and radius.

    Args:
        airfoil: An `Airfoil`, NACA code, library name, coordinate file or run folder.
        thickness: The greatest thickness in chords. Like every number here, it may be text such as "12%".
        camber: The greatest camber in chords, with its sign.
        gap: The trailing edge's thickness in chords; 0 closes it. If not given, it scales with `thickness`.
        flip: Whether to turn the section upside down.
        blend: Another airfoil to mix in.
        share: The part of `blend` in the mix, from 0 to 1. It is 0.5 by default.
        thickness_position: The x/c of the greatest thickness.
        camber_position: The x/c of the greatest camber.
        leading_edge_radius: In chords. These three keep the thickness and the camber.
        level: False keeps a tilted chord as it is drawn.

    Returns:
        The edited airfoil, whose name lists the edits. With no edit, it is `airfoil` as it is.
    """
    figures = _checked_figures(_SIZES, thickness, camber, gap)
    high_points = _checked_figures(_HIGH_POINTS, thickness_position, camber_position, leading_edge_radius)
    if share is not None and blend is None:
        raise InputError.at("share", "has no effect without an airfoil to blend. Give one, or remove this.")
    if flip not in (True, False):
        raise InputError.at("flip", f"expected True or False, not {flip!r}.")
    part = _USUAL_SHARE if share is None else checked_number("share", share, 0, 1)
    edited = load_named(airfoil, level=level)
    if blend is not None:
        edited = blended(edited, load_named(blend, level=level), part)
    if flip:
        edited = replace(edited.flipped(), name=f"{edited.name}, flipped")
    profiles, asked_camber = Profiles.of(edited), figures.get("camber", 0)
    own = way_up(profiles)
    if own * asked_camber < 0 and not is_camber_ambiguous(profiles) and (flip or asked_camber > 0):
        note = (
            f"The camber has a sign, so {100 * asked_camber:g}% turns the section the other way up. "
            f"To keep it {'inverted' if own < 0 else 'upright'}, give --camber={-100 * asked_camber:g}%."
        )
        edited = replace(edited, warnings=(*edited.warnings, note))
    if figures:
        edited = reshaped(edited, **figures)
    return with_high_points(edited, **high_points) if high_points else edited


def _checked_figures(ranges: dict[str, tuple[float, float]], *values: float | str | None) -> dict[str, float]:
    """Those of the `values` that are given, by the names of their `ranges`."""
    figures = {}
    for (name, ends), value in zip(ranges.items(), values, strict=True):
        try:
            if value is not None:
                figures[name] = checked_number(name, value, *ends)
        except InputError as error:
            problem = error.faults[0].problem
            raise InputError.at(name, f"{problem} It is in chords, so 2 % is 0.02 or 2%.") from error
    return figures
