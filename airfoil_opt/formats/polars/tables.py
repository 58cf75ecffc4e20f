"""The formats that list a polar angle by angle: XFoil's, and AeroDyn's and QBlade's over ±180°."""

from collections.abc import Sequence

import numpy as np

from airfoil_opt.aero.flows import LevelFlight
from airfoil_opt.aero.landmarks import UsableLift
from airfoil_opt.aero.polars import MOMENT_REFERENCE, Polar
from airfoil_opt.formats.polars.fits import LiftLine
from airfoil_opt.formats.polars.section import Curves, SectionPolars, comments, unsolved_angles
from airfoil_opt.formats.polars.viterna import REVERSED_LIFT, greatest_drag
from airfoil_opt.geometry.airfoil import Array
from airfoil_opt.quantities.shape import measure

# AeroDyn's block for unsteady flow. openfast-io reads it by position, and so allows no more and no fewer.
_UNSTEADY_CONSTANTS = (
    *("alpha0", "alpha1", "alpha2", "eta_e", "C_nalpha", "T_f0", "T_V0", "T_p", "T_VL", "b1", "b2", "b5"),
    *("A1", "A2", "A5", "S1", "S2", "S3", "S4", "Cn1", "Cn2", "St_sh", "Cd0", "Cm0", "k0", "k1", "k2", "k3"),
    *("k1_hat", "x_cp_bar", "UACutout", "filtCutOff"),
)
_UNUSED_CONSTANTS = ("S1", "S2", "S3", "S4", "k0", "k1", "k2", "k3", "k1_hat")  # by any of today's models
_CUTOUTS = (45.0, 50.0, 55.0, 60.0)  # degrees, from AeroDyn's default
_SEPARATED_SHARE = 0.25  # of the attached flow's normal force, by Kirchhoff's law
_XFOIL_LINE = 128  # characters that XFoil reads of a row, all of which must be numbers
_LEAST_ATTACHED_RANGE = 2.0  # degrees on each side of zero lift


def xfoil_polar_text(name: str, polar: Polar, solver_label: str) -> str:
    """The polar in the layout of XFoil's polar file, for the airfoil of that `name`.

    Importers read by line number and column, and skip what follows a #. XFoil itself takes the first line
    that has a column's name, such as CD, for the labels, and reads any that has a keyword such as xtrf.
    """
    flow = polar.flow
    program, _, version = solver_label.partition(" ")
    panels = next((point.panels for point in polar.points if point.panels), None)
    method = f"{panels} panels; pressure drag is drag less friction" if panels else "no pressure drag"
    if polar.negative_side:
        angle, below = polar.negative_side
        method += f"; below {angle:g} deg, trips at {below.trip_upper:g} and {below.trip_lower:g}"
    # XFLR5 reads Ncrit from the column of its units in XFoil's file, so a number of two digits begins there.
    n_crit = f"Ncrit =   {flow.n_crit:.3f}"
    kind = (
        " 2 1 Reynolds number ~ 1/sqrt(CL)"
        if isinstance(flow, LevelFlight)
        else " 1 1 Reynolds number fixed     "
    )
    lines = [
        "",
        f"       {program.replace('XFoil', 'XFOIL'):<14}Version {version}",
        "",
        f" Calculated polar for: {name}",
        "",
        f"{kind}     Mach number fixed",
        "",
        f" xtrf = {flow.trip_upper:7.3f} (top)    {flow.trip_lower:9.3f} (bottom)",
        f" Mach = {flow.mach:7.3f}     Re = {flow.reynolds / 1e6:9.3f} e 6     {n_crit}",
        f"# Moment about x/c {MOMENT_REFERENCE}; {method}",
        "   alpha    CL        CD       CDp       CM     Top_Xtr  Bot_Xtr",
        "  ------ -------- --------- --------- -------- -------- --------",
    ]
    for point in polar.points:
        if point.failure is None:
            drags = f"{point.cd:10.5f}{point.cd_pressure or 0:10.5f}"
            forces = f"{point.alpha:8.3f}{point.cl:9.4f}{drags}{point.cm:9.4f}"
            row = f"{forces}{point.transition_upper:9.4f}{point.transition_lower:9.4f}"
            lines.append(f"{row:<{_XFOIL_LINE}}  # supersonic" if point.is_supersonic else row)
    return "\n".join(lines) + "\n"


def aerodyn_text(section: SectionPolars, tables: Sequence[Curves], aspect_ratio: float) -> str:
    """An airfoil file of AeroDyn 15, with one of the `tables` for each of the section's polars."""
    shape = measure(section.outline)
    advice = "To interpolate between the Reynolds numbers, set AFTabMod to 2 in AeroDyn's main file."
    head = [f"AeroDyn airfoil file for {section.name}", section.origin, _extension_note(aspect_ratio)]
    head.append("For UA_Mod 4 or 6, delete the ! that begins each table's line of C_lalpha.")
    lines = comments("!", [*head, advice] if len(tables) > 1 else head)
    # openfast-io reads these by their order, and needs every one.
    lines += _keywords(
        (1, "InterpOrd"),
        (f"{shape.thickness:.4f}", "RelThickness"),
        (f"{shape.area:.5f}", "NonDimArea"),
        (0, "NumCoords"),
        ('"unused"', "BL_file"),
        (len(tables), "NumTabs"),
    )
    for polar, table in zip(section.polars, tables, strict=True):
        lines += ["!", *comments("!", [_angles_note(polar)])]
        lines += _keywords((f"{polar.flow.reynolds / 1e6:.10g}", "Re"), (0, "UserProp"), (True, "InclUAdata"))
        for value, name in _unsteady_constants(polar, table):
            lines += _keywords((value, name))
            if name == "C_nalpha":  # openfast-io cannot read C_lalpha, so that line is left as a comment
                lines.append(f"!{_keywords((value, 'C_lalpha'))[0]}")
        lines += _keywords((len(table.alpha), "NumAlf"))
        lines += [f"!{'Alpha (deg)':>11}{'Cl':>12}{'Cd':>12}{'Cm':>12}", *_rows([table])]
    return "\n".join(lines) + "\n"


def _unsteady_constants(polar: Polar, table: Curves) -> list[tuple[object, str]]:
    """AeroDyn's constants for dynamic stall, from the polar's landmarks and its `table` over ±180°.

    Left to itself, AeroDyn takes the kink at the edge of the drag bucket for the stall. It makes one
    attached-flow line of `alpha0` and `C_nalpha`, so both are the fitted line's. A very cambered section's
    table crosses zero elsewhere, since its lower side has separated by then.
    """
    line = LiftLine.fitted([polar])
    zero_lift = line.zero_lift
    angles = [zero_lift]
    for sign in (1, -1):
        mark = polar.landmark(UsableLift(sign=sign))
        # A very cambered section separates on its lower side before the lift is negative.
        angles.append(
            sign * max(sign * (mark.alpha if mark else 0), sign * zero_lift + _LEAST_ATTACHED_RANGE)
        )
    least_drag = float(Curves.solved(polar).cd.min())
    normal = _normal_force(table, np.array(angles), least_drag)
    known = dict(zip(("alpha0", "alpha1", "alpha2"), angles, strict=True)) | {
        "eta_e": 1,
        "C_nalpha": line.slope,  # at Mach 0, since AeroDyn applies Prandtl-Glauert itself
        "Cn1": normal[1],
        "Cn2": normal[2],
        "Cd0": least_drag,
        "Cm0": np.interp(zero_lift, table.alpha, table.cm),
        "UACutout": _cutout(table, line, least_drag),
    }
    known |= dict.fromkeys(_UNUSED_CONSTANTS, 0)
    return [(f"{known[name]:z.5f}" if name in known else '"Default"', name) for name in _UNSTEADY_CONSTANTS]


def _normal_force(table: Curves, angles: Array, least_drag: float) -> Array:
    at, turn = table.at(angles), np.radians(angles)
    return at.cl * np.cos(turn) + (at.cd - least_drag) * np.sin(turn)


def _cutout(table: Curves, line: LiftLine, least_drag: float) -> float:
    """The angle at which AeroDyn may turn its model off, since the flow has fully separated on both sides."""
    for cutout in _CUTOUTS:
        angles = np.array([-cutout, cutout])
        if (_normal_force(table, angles, least_drag) / line.cl(angles, 0) <= _SEPARATED_SHARE).all():
            break
    return cutout


def qblade_text(section: SectionPolars, tables: Sequence[Curves], aspect_ratio: float) -> str:
    """A .plr file of QBlade 2. The `tables`, one for each of the section's polars, share their angles."""
    # QBlade takes a keyword from any line, comments too. The stem is lower case, so it can never be one.
    notes = [section.origin, _extension_note(aspect_ratio), *map(_angles_note, section.polars)]
    lines = [_rule("QBlade Multi RE Polar File"), *comments("!", notes), "", _rule("Object Names")]
    lines += _keywords((f"{section.stem}_polar", "POLARNAME"), (f"{section.stem}.afl", "FOILNAME"))
    lines += ["", _rule("Parameters")]
    lines += _keywords((f"{100 * measure(section.outline).thickness:.2f}", "THICKNESS"), (0, "ISDECOMPOSED"))
    lines += ["REYNOLDS" + "".join(f"  {polar.flow.reynolds:.6E}" for polar in section.polars), ""]
    lines += [_rule("Polar Data"), f"{'AOA':>12}" + f"{'CL':>12}{'CD':>12}{'CM':>12}" * len(tables)]
    return "\n".join([*lines, *_rows(tables)]) + "\n"


def _extension_note(aspect_ratio: float) -> str:
    return (
        f"Angles beyond the solved ones are extended by Viterna's method for an aspect ratio of "
        f"{aspect_ratio:g}, with Cd {greatest_drag(aspect_ratio):.3f} at 90 deg and {REVERSED_LIFT:g} of the "
        f"lift in reversed flow. Cm is about x/c {MOMENT_REFERENCE}. There is no correction for rotation."
    )


def _angles_note(polar: Polar) -> str:
    first, last = Curves.solved(polar).alpha[[0, -1]]
    note = f"Re {polar.flow.reynolds:.10g}: solved from {first:g} to {last:g} deg, and extended beyond."
    if gaps := unsolved_angles(polar):
        note += f" Not solved, and bridged by a straight line: {', '.join(f'{a:g}' for a in gaps)} deg."
    return note


def _keywords(*pairs: tuple[object, str]) -> list[str]:
    return [f"{value!s:<23} {keyword}" for value, keyword in pairs]


def _rule(title: str) -> str:
    return f"{'-' * 40}{title:-<60}"


def _rows(tables: Sequence[Curves]) -> list[str]:
    """The angle, and then Cl, Cd and Cm of each table in turn."""
    columns = np.column_stack([values for curve in tables for values in (curve.cl, curve.cd, curve.cm)])
    return [
        f"{alpha:z12.3f}" + "".join(f"{value:z12.6f}" for value in row)
        for alpha, row in zip(tables[0].alpha, columns, strict=True)
    ]
