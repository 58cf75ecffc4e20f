"""What a wing's folder hands on: its figures, its stations, an AVL model, its ribs and its own wing file."""

import math
from typing import Any

import numpy as np

from airfoil_opt.case.text.document import as_mapping, yaml_text
from airfoil_opt.files import clean_name
from airfoil_opt.formats.export import selig_text
from airfoil_opt.formats.ribs import Rib, RibSheet
from airfoil_opt.geometry.airfoil import Airfoil, Array
from airfoil_opt.study.wing.analysis import SolvedWing
from airfoil_opt.study.wing.reading import WingFile
from airfoil_opt.study.wing.wing import Wing

POLAR_LISTS = ("cl", "speed", "profile_drag", "induced_drag", "lift_to_drag", "sink")

_MOST_AVL_POINTS, _RESAMPLED_POINTS = 299, 241  # AVL reads no longer coordinate file
_AVL_STRIPS, _AVL_CHORDWISE = 40, 12  # vortices along half the span, and along the chord


def station_file(index: int) -> str:
    return f"station-{index + 1}.dat"


def station_files(wing: Wing) -> dict[str, str]:
    """Each station's Selig file, by its name."""
    files = {}
    for index, airfoil in enumerate(station.airfoil for station in wing.stations):
        if len(airfoil.points) > _MOST_AVL_POINTS:
            airfoil = Airfoil(airfoil.name, airfoil.resampled(_RESAMPLED_POINTS))
        files[station_file(index)] = selig_text(airfoil)
    return files


def wing_record(solved: SolvedWing) -> dict[str, Any]:
    """One wing in wing.json. A figure that was not solved is None."""
    polar, stall, wing = solved.polar, solved.stall, solved.wing
    glide, sink = polar.best("lift_to_drag", 1), polar.best("sink", -1)
    return {
        "name": solved.name,
        **{name: _numbers(getattr(polar, name)) for name in POLAR_LISTS},
        "unsolved_strips": np.isnan(polar.section_drags).sum(axis=1).tolist(),
        "best_lift_to_drag": glide and glide._asdict(),
        "least_sink": sink and sink._asdict(),
        "stall_cl": stall and stall.lift,
        "stall_speed": stall and float(wing.speed(stall.lift)),
        "stall_place": stall and stall.place,
        "tip_margin": stall and stall.tip_margin,
        "stall_is_bound": stall and stall.lift_is_bound,
        "twist": wing.column("twist").tolist(),
    }


def wing_yaml(file: WingFile, wing: Wing) -> str:
    """The designed wing as a wing file with plain numbers, whose airfoils are the `station_files`."""
    keys = file.keys.model_dump(mode="json", exclude_defaults=True)
    if written := as_mapping(file.document.data.get("keep")):  # which may also turn an item off
        keys["keep"] = written
    stations = [
        own | {"y": station.y, "chord": station.chord, "twist": station.twist, "airfoil": station_file(index)}
        for index, (own, station) in enumerate(zip(keys.pop("stations"), wing.stations, strict=True))
    ]
    head = {"format": file.keys.format, "name": f"{file.name[:180]} optimized"}
    return yaml_text(head | keys | head | {"stations": stations})


def avl_text(name: str, solved: SolvedWing) -> str:
    """A geometry file for AVL, which reads the `station_files` beside it."""
    wing, profile = solved.wing, solved.asked.profile_drag
    fine = np.linspace(0, wing.half_span, 2001)
    chords = wing.along("chord", fine)
    mean_chord = np.average(chords, weights=chords)
    quarter = np.average(wing.along("x", fine), weights=chords) + mean_chord / 4
    drag = wing.other_drag + (float(np.nanmean(profile)) if np.isfinite(profile).any() else 0.0)
    title = "".join(letter if letter.isascii() and letter not in "#!" else "_" for letter in clean_name(name))
    lines = [
        f"Wing {title[:60]}",
        *("# Mach", "0.0", "# IYsym IZsym Zsym", "0 0 0.0"),
        *("# Sref Cref Bref, in metres", f"{wing.area:.6g} {mean_chord:.6g} {2 * wing.half_span:.6g}"),
        *("# Xref Yref Zref: a quarter of the mean aerodynamic chord", f"{quarter:.6g} 0.0 0.0"),
        *("# CDp: other_drag, and the mean profile drag over the range of lift", f"{drag:.6f}"),
        *("SURFACE", "Wing", f"{_AVL_CHORDWISE} 1.0", "YDUPLICATE", "0.0"),
    ]
    # The vortices lie closer together towards the tip.
    shares = np.diff(np.arcsin(wing.column("y") / wing.half_span), append=np.pi / 2) / (np.pi / 2)
    for index, (station, share) in enumerate(zip(wing.stations, shares, strict=True)):
        numbers = (station.x, station.y, station.z, station.chord, station.twist)
        spacing = -2.0 if index == len(wing.stations) - 2 else 0.0
        strips = f"{max(round(_AVL_STRIPS * share), 1)} {spacing}"
        row = " ".join(f"{number:.6g}" for number in numbers)
        lines += [
            "SECTION",
            "# Xle Yle Zle Chord Ainc Nspan Sspace",
            f"{row} {strips}",
            "AFILE",
            station_file(index),
        ]
    return "\n".join([*lines, ""])


def rib_sheet(file: WingFile, wing: Wing) -> RibSheet:
    ribs = []
    for number, y in enumerate(file.rib_places, start=1):
        chord, twist = 1000 * float(wing.along("chord", y)), float(wing.lofted(wing.column("twist"), y))
        label = f"Rib {number}: y {1000 * y:.0f} mm, chord {chord:.1f} mm, twist {twist:z.1f} deg"
        ribs.append(Rib(label, wing.section(y), chord))
    return RibSheet(ribs)


def _numbers(values: Array) -> list[float | None]:
    return [None if math.isnan(value) else round(value, 7) for value in values.tolist()]
