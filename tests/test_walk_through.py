"""The commands of the README and of the first design, typed in order as a new user would."""

import json
import re
import shlex

import pytest
import yaml

from airfoil_opt import load_case, make_case

PAGES = ("README.md", "docs/first-design.md")
# The suite itself, and two long commands whose files other tests run with fewer iterations.
LEFT_OUT = (
    ["scripts/test"],
    ["scripts/airfoil-opt", "run", "cases/baseline.yaml"],
    ["airfoil-opt", "wing", "cases/wings/mapping-drone.yaml"],
)


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def listed(folder):
    return {path.name for path in folder.glob("[!.]*")}


def first_cells(text, heading):
    """The names in the first column of the table under a heading, each with the row's second cell."""
    section = text.partition(f"# {heading}\n")[2].partition("\n#")[0]
    rows = re.findall(r"^\| (`.*?`) \| (.*?) \|", section, re.MULTILINE)
    return {name: second for first, second in rows for name in re.findall(r"`(.*?)`", first)}


@pytest.mark.slow
@pytest.mark.usefixtures("no_pictures")
def test_every_command_works_in_order_and_leaves_what_the_pages_say(repository, cli, no_xfoil, tmp_path):
    readme, page = ((repository / name).read_text(encoding="utf-8") for name in PAGES)
    lines = [line for block in blocks(readme + page, "sh") for line in block.splitlines()]
    commands = [shlex.split(line, comments=True) for line in lines]
    assert all(command in commands for command in LEFT_OUT)
    for program, *arguments in (command for command in commands if command not in LEFT_OUT):
        assert program in ("airfoil-opt", "scripts/airfoil-opt")
        ran = cli(*arguments)
        assert ran.status == 0, f"{shlex.join(arguments)}\n{ran.err}"

    named = re.findall(r"`((?:runs|polars)/\S+\.\w+|\w+\.dxf)`", page)
    assert named
    assert [name for name in named if not (tmp_path / name).is_file()] == []

    [shown] = blocks(page, "yaml")
    assert make_case(yaml.safe_load(shown) | {"name": "mine"}).settings == load_case("mine.yaml").settings

    files = first_cells(page, "The run folder")
    assert listed(tmp_path / "runs/wing") == set(files)
    without_report = {name for name, cell in files.items() if cell == "Yes"}
    assert listed(tmp_path / "runs/wing-clean") == without_report

    record = json.loads((tmp_path / "runs/wing/result.json").read_bytes())
    assert set() < set(first_cells(page, "The main fields of result.json")) <= set(record)
    assert record["optimized"]["objective"] < record["initial"]["objective"]
