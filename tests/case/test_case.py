import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from airfoil_opt import InputError, load_case
from airfoil_opt.case.text.document import parse_yaml

CLEAN = """\
name: wing
airfoil: naca0012
flow:
  reynolds: 1000000
points:
  - cl: 0.5
constraints:
  thickness: {min: 0.12, max: 0.15}
"""


@pytest.fixture
def load(tmp_path):
    def read(content, **overrides):
        path = tmp_path / "wing.yaml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_case(path, overrides)

    return read


SAVED_FORMS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "legacy code page": (CLEAN + "# Flügel\n").encode("cp1252"),
    "Windows lines": CLEAN.replace("\n", "\r\n"),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace("  ", "\t"),
    "capitals": CLEAN.replace("reynolds", "Reynolds").replace("cl", "CL").replace("naca", "NACA "),
    "exponent": CLEAN.replace("1000000", "1e6"),
    "thousands": CLEAN.replace("1000000", "1000k"),
    "grouped": CLEAN.replace("1000000", "1,000,000"),
    "grouped in braces": CLEAN.replace("\n  reynolds: 1000000", " {reynolds: 1,000,000}"),
    "decimal comma": CLEAN.replace("0.5", "0,5").replace("0.15", "0,15"),
    "percent": CLEAN.replace("0.12", "12%"),
    "empty section": CLEAN + "shape:\n  # control_points: 9\n",
}


@pytest.mark.parametrize("content", SAVED_FORMS.values(), ids=SAVED_FORMS)
def test_a_file_as_people_save_it_is_the_same_case(load, content):
    assert load(content).fingerprint("XFoil") == load(CLEAN).fingerprint("XFoil")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("reynolds", "reynols", r"wing.yaml:4: flow.reynols: unknown key. Did you mean reynolds\?"),
        ("reynolds", "re", r"wing.yaml:4: .*Did you mean reynolds\?"),
        ("name: wing", "seed: 3", r"wing.yaml:1: .*Did you mean optimizer.seed\?"),
        ("1000000", "fast", r"wing.yaml:4: flow.reynolds: 'fast' is not a number"),
        ("1000000", "-5", r"wing.yaml:4: flow.reynolds: .*out of range"),
        ("1000000", ".nan", r"wing.yaml:4: flow.reynolds: .*not a number"),
        ("cl: 0.5", "{cl: 0.5, alpha: 2}", r"wing.yaml:6: points.0: needs either cl or alpha"),
        ("cl: 0.5", "{cl: 0.5, goal: lift}", r"wing.yaml:6: .*fixed cl"),
        ("cl: 0.5", "{cl: 0.5, weight: 0}", r"wing.yaml:5: points: .*nothing to optimize"),
        ("cl: 0.5", "{cl: 0.5, limits: {cp_min: {min: 1}}}", r"wing.yaml:6: .*always negative"),
        ("naca0012", "clarkyy", r"wing.yaml:2: airfoil: .*Nearest library names: clarky"),
        ("name: wing", "airfoil: e387", r"wing.yaml:2: airfoil: given twice, first at .*wing.yaml:1"),
        ("name: wing", "format: 2", r"wing.yaml:1: format: 2 is newer"),
        ("0.15}", "0.15", r"wing.yaml:\d+: not YAML.*bracket opened on line 8"),
        ("0.15", "0.1", r"wing.yaml:8: constraints.thickness: min 0.12 is above max 0.1"),
        ("0.12, max: 0.15", "12", r"wing.yaml:8: .*12 % is 0.12"),
        ("0.15}", "0.15}\n  thickness_at: [{x: 0.5, min: 0.2}]", r"wing.yaml:9: .*cannot fit"),
        ("0.15}", "0.15}\n  camber: {min: 0.02}\nshape: {symmetric: true}", r"wing.yaml:9: .*no camber"),
        ("name: wing", "solver: {screening: false}", r"wing.yaml:1: solver.screening: .*method: sca"),
        (
            "1000000",
            "1e6\n  mach: 0.7\nsolver: {name: neuralfoil}",
            r"wing.yaml:5: flow.mach: Mach 0.7 is past",
        ),
        ("name: wing", "name: !!python/object:os.system x", r"wing.yaml:1: the tag"),
    ],
)
def test_an_error_names_the_file_the_line_and_the_fix(load, old, new, message):
    with pytest.raises(InputError, match=message):
        load(CLEAN.replace(old, new))


ALIAS_BOMB = "a0: &a0 [x, x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12))


@pytest.mark.parametrize(
    ("content", "limit"),
    [(ALIAS_BOMB, "30,000 values"), ("a: " + "[" * 5000, "16 levels"), ("#" * 300_000, "256,000 bytes")],
    ids=["aliases", "nesting", "size"],
)
def test_input_past_a_limit_is_refused(load, content, limit):
    with pytest.raises(InputError, match=limit):
        load(content)


@pytest.mark.slow
@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.text("ab01,.:-[]{}&*!?|>'\"#%<~ \t\n", max_size=40))
def test_any_text_is_plain_data_or_an_error_with_its_place(text):
    try:
        assert isinstance(parse_yaml(text, "case.yaml"), dict | list | str | None)
    except InputError as error:
        assert str(error).startswith("case.yaml:")


def test_overrides_reach_any_key_and_take_the_blame_for_their_faults(load):
    case = load(CLEAN, **{"points.1.alpha": 3, "flow.reynolds": "200k"})
    assert (case.settings.points[1].alpha, case.settings.flow.reynolds) == (3, 2e5)
    with pytest.raises(InputError, match=r"\(--set\): optimizer.sead: .*Did you mean seed"):
        load(CLEAN, **{"optimizer.sead": 1})


def test_default_limits_loosen_to_admit_the_start_as_it_is_scaled(load):
    def limits(airfoil, **thickness):
        return load(CLEAN, airfoil=airfoil, **{"constraints.thickness": thickness}).settings.constraints

    usual = limits("naca0012", min=0.12)
    assert (usual.leading_edge_radius.min, usual.trailing_edge_hook.max, usual.trailing_edge_wedge.min) == (
        0.004,
        5,
        4,
    )
    assert (usual.trailing_edge_angle.min, usual.trailing_edge_angle.max) == (4, 25)
    for thin in (limits("naca0003", max=0.04), limits("naca0012", max=0.03)):
        assert thin.leading_edge_radius.min < 0.0011 and thin.trailing_edge_wedge.min < 3.5
    for thick in (limits("naca0030", min=0.2), limits("naca0012", min=0.3)):
        assert thick.trailing_edge_angle.max > 30
    assert limits("naca0003", min=0.12).leading_edge_radius.min == 0.004
    assert limits("s1223", min=0.1).trailing_edge_hook.max > 10


def test_the_method_sets_the_default_number_of_control_points(load):
    assert (load(CLEAN).settings.optimizer.method, load(CLEAN).settings.shape.control_points) == (
        "hybrid",
        21,
    )
    assert load(CLEAN, **{"optimizer.method": "sca"}).settings.shape.control_points == 7


def test_an_airfoil_path_starts_at_the_case_file(write_case, cli):
    path = write_case("cases/case.yaml", airfoil="mine.dat")
    cli("export", "e387", path.parent / "mine.dat")
    assert load_case(path).airfoil.name == "E387"
