import pytest

from airfoil_opt import InputError
from airfoil_opt.study.batch.planning import plan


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
        ("  - flow.reynolds", r"study.yaml:2: sweep: expected keys"),
        ("".join(f"  points.{n}.cl: {list(range(100))}\n" for n in range(9)), r"past the limit of 5,000"),
    ],
)
def test_a_fault_names_its_line(study, sweep, message):
    with pytest.raises(InputError, match=message):
        plan([study(sweep)], {})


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
    assert "17 cases" in ran.out and "thickness-sweep thickness.min=0.2 seed=1" in ran.out
    assert not any(tmp_path.iterdir())
