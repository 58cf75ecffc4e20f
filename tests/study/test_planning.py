import pytest

from airfoil_opt import InputError
from airfoil_opt.case.text.document import Document, parse_yaml
from airfoil_opt.study.batch.planning import plan
from airfoil_opt.study.batch.sweeps import SweptKey, SweptLimit, sweeps_in


@pytest.fixture
def study(write_case, tmp_path):
    write_case("bases/base.yaml")

    def write(sweep):
        (tmp_path / "study.yaml").write_text(f"base: bases/base.yaml\nsweep:\n{sweep}")
        return tmp_path / "study.yaml"

    return write


def test_a_sweep_is_the_product_of_its_lists(study, cli):
    cli("export", "e387", "beside-the-study.dat")
    sweep = "  airfoil: [beside-the-study.dat, 2412]\n  flow: {Reynolds: [200k, 1,000,000]}\n"
    sweep += "  points.0.cl: [0.7]\n"
    planned = plan([study(sweep)], {"optimizer.seed": 5})
    settings = [each.case.settings for each in planned]
    assert [each.case.airfoil.name for each in planned] == ["E387", "E387", "NACA 2412", "NACA 2412"]
    assert [each.flow.reynolds for each in settings] == [2e5, 1e6, 2e5, 1e6]
    assert {(each.points[0].cl, each.optimizer.seed) for each in settings} == {(0.7, 5)}
    assert planned[2].swept == {"airfoil": "2412", "flow.reynolds": 2e5}
    assert planned[2].case.name == "study airfoil=2412 reynolds=200000"


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        ("  flow.reynols: [1e5]", r"study.yaml:3: flow.reynols: .*Did you mean reynolds"),
        ("  seed: [1]", r"study.yaml:3: .*Did you mean optimizer.seed"),
        ("  flow.reynolds:\n   - 1e5\n   - fast", r"study.yaml:5: flow.reynolds: 'fast' is not a number"),
        ("  flow.reynolds: 1e5", r"study.yaml:3: sweep.flow.reynolds: expected a list"),
        ("  flow.reynolds: [1e5, 100k]", r"study.yaml:3: .*twice"),
        ("  flow: [{mach: 0}]\n  flow.mach: [0.1]", r"study.yaml:4: .*also sets"),
        ("  constraints.thickness.min: [0.1, 0.2]", r"min 0.2 is above max 0.14"),
        ("  points.0.cl: {from: 0.2, to: 0.8}", r"study.yaml:3: .*needs `steps`"),
        ("  points.0.cl: {from: 0.2, to: 0.8, step: 0.1}", r"no use for `step` and needs `steps`"),
        ("  points.0.cl: {from: 0.2, to: 0.8, steps: 1}", r"study.yaml:3: .*from 2 to 5,000"),
        ("  points.0.cl: {from: 0.2, to: 0.8, steps: 1e12}", r"from 2 to 5,000"),
        ("  points.0.cl: {from: 0.2, to: 0.8, steps: 0.1}", r"not a whole number"),
        ("  points.0.cl: {from: low, to: 0.8, steps: 3}", r"study.yaml:3: .*'low' is not a number"),
        ("  points.0.cl: {from: 0.2, to: 0.2, steps: 3}", r"span no usable range"),
        ("  points.0.cl: {from: 1, to: 9, steps: 3}", r"study.yaml:3: points.0.cl"),
        ("  constraints.camber.min: {from: start, to: 0.1, steps: 3}", r"different kinds"),
        ("  {from: 1, to: 2, steps: 3}", r"names no key"),
        ("  - flow.reynolds", r"study.yaml:2: sweep: expected keys"),
        ("".join(f"  points.{n}.cl: {list(range(100))}\n" for n in range(9)), r"past the limit of 5,000"),
    ],
)
def test_a_fault_names_its_line(study, sweep, message):
    with pytest.raises(InputError, match=message):
        plan([study(sweep)], {})


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("{from: 8%, to: 0.11, steps: 4}", ["0.08", "0.09", "0.1", "0.11"]),
        ("{From: 0.1, To: -0.2, Steps: 4}", ["0.1", "0", "-0.1", "-0.2"]),
        ("{from: 200k, to: 1,000,000, steps: 3}", ["200000", "600000", "1000000"]),
        ("{from: start, to: start + 10%, steps: 3}", ["start", "start + 5%", "start + 10%"]),
        ("{from: start - 0.02, to: start + 0.02, steps: 3}", ["start - 0.02", "start", "start + 0.02"]),
    ],
)
def test_a_range_gives_evenly_spaced_values_with_both_ends(text, values):
    [sweep] = sweeps_in(Document("study", {}), ("sweep", "key"), parse_yaml(text, "study"))
    assert sweep.values == values


def test_a_range_of_lift_is_a_sweep_of_single_lifts(study):
    sweep = "  points.0.cl: {from: 0.2, to: 0.6, steps: 3}\n  optimizer: {seed: {from: 0, to: 1, steps: 2}}"
    settings = [each.case.settings for each in plan([study(sweep)], {})]
    assert [(each.points[0].cl, each.optimizer.seed) for each in settings] == [
        (cl, seed) for cl in (0.2, 0.4, 0.6) for seed in (0, 1)
    ]


@pytest.mark.parametrize(
    ("path", "values", "limit"),
    [
        ("points.1.limits.cm.min", [0, 1], SweptLimit("points.1.limits.cm", "min")),
        ("constraints.thickness_at.0.max", [0, 1], SweptLimit("constraints.thickness_at.0", "max")),
        (
            "constraints.area",
            [{"min": 0, "max": 1}, {"min": 0, "max": 2}],
            SweptLimit("constraints.area", "max"),
        ),
        ("constraints.area", [{"min": 0, "max": 1}, {"min": 1, "max": 2}], None),
        ("constraints.thickness_at.0.x", [0.2, 0.3], None),
        ("constraints.penalty", [1, 2], None),
    ],
)
def test_which_sweeps_tighten_a_limit(path, values, limit):
    assert SweptKey(path, (), values).limit == limit


def test_an_override_may_not_undo_a_sweep(study):
    with pytest.raises(InputError, match="would undo this sweep"):
        plan([study("  optimizer.seed: [1, 2]")], {"optimizer.seed": 3})


def test_every_case_is_checked_before_any_starts(cli, write_case, tmp_path):
    write_case("many/a.yaml")
    write_case("many/b.YML", airfoil="nothing")
    write_case("many/c.yaml", points=[])
    ran = cli("batch", "many")
    assert ran.status == 2
    assert "b.YML:1" in ran.err and "c.yaml:2" in ran.err
    assert not (tmp_path / "runs").exists()


def test_a_batch_has_one_solver(cli, write_case):
    ran = cli("batch", write_case("a.yaml"), write_case("b.yaml", solver={"name": "xfoil"}))
    assert (ran.status, "a batch has one solver" in ran.err) == (2, True)


def test_a_dry_run_lists_the_shipped_cases_and_writes_nothing(cli, repository, tmp_path):
    ran = cli("batch", repository / "cases", repository / "cases/tail.yaml", "--dry-run")
    assert ran.status == 0
    count = len(list(repository.glob("cases/*.yaml"))) - 1 + 9
    assert f"{count} cases" in ran.out and "thickness-sweep thickness.min=0.16" in ran.out
    assert not any(tmp_path.iterdir())
