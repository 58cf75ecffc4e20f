import json
import re

import jsonschema
import pytest
import yaml

import airfoil_opt
from airfoil_opt.case.schema import Settings
from airfoil_opt.case.text.document import parse_yaml
from airfoil_opt.case.text.validation import key_paths
from case_schema import PATH, schema_text

# Keys whose parts are described once, and not under each place that has them.
SHARED = {"min", "max", "upper", "lower", "x", "from", "to", "steps"}


def pages(repository):
    return [repository / "README.md", *(repository / "docs").glob("*.md")]


def test_the_case_reference_has_exactly_the_keys_of_the_schema(repository):
    documented = set(
        re.findall(r"^\| `([\w.]+)` \|", (repository / "docs/case.md").read_text(), re.MULTILINE)
    )
    paths = {path for path in key_paths(Settings) if path[-1] not in SHARED}
    flow_keys = {("points", path[1]) for path in paths if path[0] == "flow" and len(path) == 2}
    leaves = {path for path in paths - flow_keys if not any(other[:-1] == path for other in paths)}
    assert documented == {".".join(path) for path in leaves}


def test_the_json_schema_is_current_and_tells_good_cases_from_bad(repository):
    assert json.loads(PATH.read_text()) == json.loads(schema_text()), "run scripts/case_schema.py"
    validator = jsonschema.Draft202012Validator(json.loads(schema_text()))
    files = [*(repository / "cases").glob("*.yaml"), repository / "tests/stored/format-1/every-key.yaml"]
    cases = [case for file in files if "sweep" not in (case := yaml.safe_load(file.read_text()))]
    assert len(cases) == 10 and all(map(validator.is_valid, cases))
    for fault in ({"flow": {"reynols": 1e6}}, {"flow": {"mach": 3}}, {"flow": {"reynolds": "fast"}}):
        assert not validator.is_valid(cases[0] | fault)


def test_every_case_in_the_docs_is_valid(repository):
    blocks = [
        block
        for page in pages(repository)
        for block in re.findall(r"```yaml\n(.*?)```", page.read_text(), re.DOTALL)
    ]
    cases = [case for block in blocks if "airfoil" in (case := parse_yaml(block, "docs"))]
    assert cases
    for case in cases:
        Settings.model_validate(case)


def test_every_link_in_the_docs_leads_somewhere(repository):
    for page in pages(repository):
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name}: {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], (
                    anchor
                )


@pytest.mark.parametrize("name", airfoil_opt.__all__)
def test_each_public_name_loads_and_is_documented(repository, name):
    assert getattr(airfoil_opt, name).__doc__
    assert re.search(rf"`{name}\b", (repository / "docs/python.md").read_text())
