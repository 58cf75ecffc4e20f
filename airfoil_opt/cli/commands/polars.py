"""`airfoil-opt compare` and `polars`, which share their options for the flows."""

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

from airfoil_opt.aero.flows import reynolds_text
from airfoil_opt.case import arguments
from airfoil_opt.case.arguments import checked_jobs, checked_number
from airfoil_opt.case.text.numbers import listed
from airfoil_opt.case.values import ALPHA_RANGE
from airfoil_opt.cli import DONE, UNMET, terminal
from airfoil_opt.cli.options import blaming_options, command_text, option_name
from airfoil_opt.cli.signatures import Compare, Polars
from airfoil_opt.errors import InputError
from airfoil_opt.study.comparison.comparison import Comparison
from airfoil_opt.study.comparison.folder import comparison_folder, write_comparison
from airfoil_opt.study.comparison.request import MOST_ANGLES, FlowOptions, comparison_request
from airfoil_opt.study.comparison.tables import comparison_table
from airfoil_opt.study.polar_export.export import PolarExport
from airfoil_opt.study.polar_export.folder import export_folder, write_export
from airfoil_opt.study.polar_export.report import export_tables, export_verdict
from airfoil_opt.study.polar_export.request import export_request


def compare_command(given: Compare) -> int:
    angles = None if given.alpha is None else _angles(given.alpha)
    with blaming_options():
        request = comparison_request(given.airfoils, _flows(given), angles, listed(given.lifts or []) or None)
    folder = comparison_folder(given.out, request)
    terminal.warn_of(request.warnings)
    with folder.held(), terminal.ProgressBar(given.quiet) as progress:
        comparison = Comparison.solved(request, checked_jobs(given.jobs), progress.update)
        others = {"lifts": given.lifts, "alphas": given.alpha, "solver": request.solver.name}
        write_comparison(folder, request, comparison.entries, _command_line("compare", given, others))
    if not given.quiet:
        for flow, entries in comparison.entries.items():
            terminal.show(comparison_table(request, flow, entries), given.verbose)
        terminal.say(f"\n{comparison.verdict}", "bold")
        terminal.say_where("Open", folder.report)
    return _warn_of_polars(comparison)


def polars_command(given: Polars) -> int:
    with blaming_options():
        formats = listed(given.formats)
        request = export_request(given.airfoils, _flows(given), formats, given.aspect_ratio, given.step)
    folder = export_folder(given.out, request)
    terminal.warn_of(request.polars.warnings)
    others = {"format": given.formats, "aspect_ratio": given.aspect_ratio, "step": given.step}
    command = _command_line("polars", given, {**others, "solver": request.polars.solver.name})
    with folder.held(), terminal.ProgressBar(given.quiet) as progress:
        export = PolarExport.solved(request, checked_jobs(given.jobs), progress.update, folder.path)
        write_export(folder, export, command)
    if not given.quiet:
        for table in export_tables(export):
            terminal.show(table, given.verbose)
        terminal.say(f"\n{export_verdict(export)}", "bold")
        terminal.say_where("Beside the files is", folder.report)
    terminal.warn_of(export.warnings)
    return DONE if export.is_complete else UNMET


def _flow_texts(given: Compare | Polars) -> dict[str, Any]:
    return {each.name: getattr(given, each.name) for each in dataclasses.fields(FlowOptions)}


def _flows(given: Compare | Polars) -> FlowOptions:
    """The options for the flows, with each list such as 2e5,5e5 split into its values."""
    for text in given.flap or ():
        if "," in text and len(listed([text])) == 1:  # 0,5 is as likely two angles as half a degree
            raise InputError(f"--flap {text}: is that one angle or two? Write a point, or repeat the option.")
    if not given.reynolds and not given.reynolds_sqrt_cl:
        raise InputError("--re: a Reynolds number is needed, such as --re 5e5. Or give --re-sqrt-cl.")
    texts = _flow_texts(given)
    texts |= {name: listed(texts[name] or []) for name in ("reynolds", "reynolds_sqrt_cl", "flap")}
    return FlowOptions(**texts)


def _command_line(command: str, given: Compare | Polars, others: Mapping[str, object]) -> str:
    """The line that repeats a command. `others` are its other options, by their names in Python."""
    words = ["airfoil-opt", command, *given.airfoils]
    for name, value in {**_flow_texts(given), **others}.items():
        if value is True:
            words.append(option_name(name))
        elif value is not False:
            words += [f"{option_name(name)}={text}" for text in arguments.listed(value)]
    return command_text(words)


def _warn_of_polars(comparison: Comparison) -> int:
    status = DONE
    for flow, entries in comparison.entries.items():
        where = f"at {reynolds_text(flow)}"
        if void := sum(entry.polar.supersonic_points for entry in entries):
            terminal.warn(f"warning: {void} of the points {where} are partly supersonic, and so are void.")
        for entry in entries:
            if entry.polar.gaps == len(entry.polar.points):
                terminal.warn(f"{entry.label}: no angle was solved {where}. polars.csv says why.")
                status = UNMET
    return status


def _angles(text: str) -> list[float]:
    parts = text.split(":")
    if len(parts) != 3:
        raise InputError(f"--alpha {text}: expected FROM:TO:STEP, such as -4:12:0.5")
    first, last = (checked_number("--alpha", part, *ALPHA_RANGE) for part in parts[:2])
    step = checked_number("--alpha's step", parts[2], 0.01, 10)
    count = math.floor((last - first) / step + 1e-9) + 1
    if not 1 <= count <= MOST_ANGLES:
        raise InputError(
            f"--alpha {text}: gives {max(count, 0)} angles. Give 1 to {MOST_ANGLES}, from low to high."
        )
    return [round(first + index * step, 6) + 0.0 for index in range(count)]
