"""Every file of a run folder, made in memory, so that a cluster's worker can send them home."""

import json
import time

import yaml

from airfoil_opt.case.case import Case
from airfoil_opt.formats.export import selig_text
from airfoil_opt.problem.result import Result, Step
from airfoil_opt.storage.polar_files import POLARS_FILE, polars_csv
from airfoil_opt.storage.pressure_file import PRESSURE_FILE, pressure_csv
from airfoil_opt.storage.record import OPTIMIZED_FILE, RESULT_FILE, record_of, versions
from airfoil_opt.storage.spreadsheet import csv_bytes


def draw_ahead(result: Result) -> None:
    """Do what needs no polars, so that `run_files` finds it done. That includes loading what draws."""
    from airfoil_opt.report.run_report import draw_early_charts

    draw_early_charts(result)
    versions()


def run_files(result: Result) -> dict[str, bytes]:
    """The content of each file, by its name."""
    from airfoil_opt.report.run_report import report_files

    began, record, case_text = time.monotonic(), record_of(result), case_yaml(result.case)
    report = report_files(result, record, case_text)
    record["seconds"] = round(result.seconds + time.monotonic() - began, 2)
    texts = {
        RESULT_FILE: json.dumps(record, indent=1) + "\n",
        OPTIMIZED_FILE: selig_text(result.optimized.airfoil),
        "initial.dat": selig_text(result.initial.airfoil),
        "case.yaml": case_text,
    }
    files = {name: text.encode(errors="replace") for name, text in texts.items()}
    files["history.csv"] = csv_bytes(Step._fields, result.history)
    files[PRESSURE_FILE] = pressure_csv(result)
    sides = (("initial", result.initial), ("optimized", result.optimized))
    if polars := [(name, polar) for name, side in sides for polar in side.polars]:
        files[POLARS_FILE] = polars_csv(polars, result.solver_label)
    return files | report


def case_yaml(case: Case) -> str:
    """The case with every default filled in, which repeats the run from beside initial.dat."""
    settings = case.settings.model_dump(mode="json", exclude_none=True) | {"airfoil": "initial.dat"}
    return yaml.safe_dump(settings, sort_keys=False, default_flow_style=None, allow_unicode=True, width=100)
