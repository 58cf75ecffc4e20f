"""Store what programs may rely on in a release: its public names, signatures, flags and output fields.

    python scripts/store_interface.py tests/stored/interfaces

It describes the airfoil_opt that Python imports, in a file named for its version, and never rewrites one.
"""

import contextlib
import csv
import dataclasses
import importlib
import inspect
import io
import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer

import airfoil_opt

MODULES = ("airfoil_opt", "airfoil_opt.search", "xfoil_bridge")
CASE = {
    "airfoil": "naca2412",
    "flow": {"reynolds": 1e6},
    "points": [{"cl": 0.5}],
    "constraints": {"thickness": {"min": 0.11}},
    "optimizer": {"iterations": 12, "agents": 12},
    "solver": {"name": "neuralfoil"},
}
STUDY = {"base": "case.yaml", "sweep": {"constraints.thickness.min": [0.11]}}
WING = {"mass": 2, "cl": {"from": 0.4, "to": 0.8}, "solver": CASE["solver"]} | {
    "stations": [{"y": y, "chord": 0.2, "airfoil": "naca2412"} for y in (0, 1)]
}
QUICK = "--re 1e6 --solver neuralfoil"
# The arguments with which each command writes its files into a folder of its own name.
COMMANDS = {
    "run": "case.yaml",
    "batch": "study.yaml --jobs 1",
    "compare": f"naca2412 {QUICK} --alpha 0:4:2 --cl 0.5",
    "polars": f"naca2412 {QUICK} --format csv,avl",
    "rank": "case.yaml naca2412 naca0012",
    "wing": "wing.yaml --no-design",
}


def interface() -> list[str]:
    """A line for each thing that must remain."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, keys in (("case", CASE), ("study", STUDY), ("wing", WING)):
            Path(f"{name}.yaml").write_text(json.dumps(keys))
        return sorted({*_names(), *_values(), *_flags(), *_case_keys(), *_output_fields()})


def _names() -> Iterator[str]:
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            yield from _member(f"{module.__name__}.{name}", getattr(module, name))


def _member(path: str, member: object) -> Iterator[str]:
    """A name, its parameters, and for a class the same of its own methods and properties."""
    yield path
    if inspect.isclass(member):
        for name, inner in inspect.getmembers(member):
            if not name.startswith("_") and not hasattr(BaseException, name) and not hasattr(tuple, name):
                yield from _member(f"{path}.{name}", inner) if callable(inner) else [f"{path}.{name}"]
        if dataclasses.is_dataclass(member):
            yield from (f"{path}.{field.name}" for field in dataclasses.fields(member))
    if inspect.isroutine(member) or (inspect.isclass(member) and path.startswith(MODULES[1:])):
        with contextlib.suppress(ValueError):  # an exception has no signature
            yield from _parameters(path, inspect.signature(member))


def _parameters(path: str, signature: inspect.Signature) -> Iterator[str]:
    for place, (name, parameter) in enumerate(signature.parameters.items()):
        if parameter.kind in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL):
            continue
        yield f"{path}({name})"
        if parameter.kind is not parameter.KEYWORD_ONLY:
            yield f"{path}({name}) at place {place}"
        if parameter.default is not parameter.empty:
            yield f"{path}({name}) is optional"


def _values() -> Iterator[str]:
    """The attributes of the values inside a result, whose classes have no public name."""
    result = airfoil_opt.optimize(airfoil_opt.load_case("case.yaml"), jobs=1)
    design = result.optimized
    values = {
        "optimized": design,
        "optimized.geometry": design.geometry,
        "optimized.points": design.points[0],
        "optimized.limits": design.limits[0],
        "optimized.polars.points": design.polars[0].points[0],
        "history": result.history[0],
        "evaluations": result.evaluations,
    }
    values |= {name: getattr(result, name)[0] for name in ("off_design", "stalls") if hasattr(result, name)}
    if hasattr(airfoil_opt, "rank"):
        ranking = airfoil_opt.rank(result.case, ["naca2412"], jobs=1)
        values |= {"ranking.findings": ranking.findings} if hasattr(ranking, "findings") else {}
    for path, value in values.items():
        yield from (f"value {path}.{name}" for name in dir(value) if not name.startswith("_"))


def _commands() -> dict[str, Any]:
    return typer.main.get_command(importlib.import_module("airfoil_opt.cli.app").app).commands


def _flags() -> Iterator[str]:
    for name, command in _commands().items():
        yield f"command {name}"
        for parameter in command.params:
            yield from (f"command {name} {flag}" for flag in parameter.opts if flag.startswith("-"))


def _case_keys() -> Iterator[str]:
    schema = airfoil_opt.load_case("case.yaml").settings.model_json_schema()
    for group in (schema, *schema["$defs"].values()):
        yield from (f"case key {name}" for name in group.get("properties", ()))


def _output_fields() -> Iterator[str]:
    commands = _commands()
    for name in COMMANDS.keys() & commands.keys():
        _printed(commands[name], f"{COMMANDS[name]} --quiet --out {name}")
        for path in Path(name).glob("[!.]*.*"):
            if path.is_file():
                yield f"file {path.as_posix()}"
                yield from (f"file {path.as_posix()}: {field}" for field in _file_fields(path))
    shape = json.loads(_printed(commands["inspect"], "naca2412 --json"))
    yield from (f"inspect --json: {field}" for field in json_fields(shape))


def _printed(command: Any, arguments: str) -> str:
    with contextlib.redirect_stdout(io.StringIO()) as text:
        command.main(arguments.split(), standalone_mode=False)
    return text.getvalue()


def _file_fields(path: Path) -> set[str]:
    if path.suffix == ".json":
        return json_fields(json.loads(path.read_bytes()))
    if path.suffix == ".csv":
        return set(next(csv.reader(path.read_text(encoding="utf-8-sig").splitlines())))
    return set()


def json_fields(value: object, above: str = "") -> set[str]:
    """The path of every key in a JSON value."""
    if isinstance(value, list):
        return {path for item in value for path in json_fields(item, above)}
    if isinstance(value, dict):
        paths = {f"{above}.{key}": item for key, item in value.items()}
        return {path for key, item in paths.items() for path in (key, *json_fields(item, key))}
    return set()


if __name__ == "__main__":
    lines, file = interface(), Path(sys.argv[1], f"{airfoil_opt.__version__}.txt")
    with file.open("x", encoding="utf-8") as stored:
        stored.write("\n".join(lines) + "\n")
