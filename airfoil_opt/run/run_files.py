"""Every file of a run folder, made in memory, so that a cluster's worker can send them home."""

import json
import time

import yaml

from airfoil_opt.case.case import Case
from airfoil_opt.formats.export import selig_text
from airfoil_opt.problem.result import Result, Step
from airfoil_opt.storage.loading import ROUGH_POLARS_FILE
from airfoil_opt.storage.polar_files import POLARS_FILE, polars_csv
from airfoil_opt.storage.pressure_file import PRESSURE_FILE, pressure_csv
from airfoil_opt.storage.record import OPTIMIZED_FILE, RESULT_FILE, Record, record_of, versions
from airfoil_opt.storage.spreadsheet import csv_bytes


def draw_ahead(result: Result) -> None:
    """Do what needs no polars, so that `run_files` finds it done. That includes loading what draws."""
    from airfoil_opt.report.run_report import draw_early_charts

    draw_early_charts(result)
    versions()


def run_files(result: Result, has_report: bool = True) -> dict[str, bytes]:
    """The content of each file, by its name. Without a report there are no polars, pressures or charts."""
    began, record, case_text = time.monotonic(), record_of(result, has_report), case_yaml(result.case)
    report = _report_files(result, record, case_text) if has_report else {}
    record["seconds"] = round(result.seconds + time.monotonic() - began, 2)
    texts = {
        RESULT_FILE: json.dumps(record, indent=1) + "\n",
        OPTIMIZED_FILE: selig_text(result.optimized.airfoil),
        "initial.dat": selig_text(result.initial.airfoil),
        "case.yaml": case_text,
    }
    files = {name: text.encode(errors="replace") for name, text in texts.items()}
    files["history.csv"] = csv_bytes(Step._fields, result.history)
    return files | report


def _report_files(result: Result, record: Record, case_text: str) -> dict[str, bytes]:
    from airfoil_opt.report.run_report import report_files

    files = {PRESSURE_FILE: pressure_csv(result)}
    for file, field in ((POLARS_FILE, "polars"), (ROUGH_POLARS_FILE, "rough_polars")):
        sides = {"initial": getattr(result.initial, field), "optimized": getattr(result.optimized, field)}
        if polars := [(name, polar) for name, own in sides.items() for polar in own]:
            files[file] = polars_csv(polars, result.solver_label)
    return files | report_files(result, record, case_text)


def case_yaml(case: Case) -> str:
    """The case with every default filled in, which repeats the run from beside initial.dat."""
    settings = case.settings.model_dump(mode="json", exclude_none=True) | {"airfoil": "initial.dat"}
    if not settings["keep"]:
        del settings["keep"]
    return yaml.safe_dump(settings, sort_keys=False, default_flow_style=None, allow_unicode=True, width=100)
