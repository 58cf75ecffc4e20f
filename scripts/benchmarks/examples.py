"""The examples in cases/ and the starter case, run in full. Only the two plain ones may end in a warning."""

from airfoil_opt.report.run_verdict import verdict
from benchmarks.measuring import CASES, REPOSITORY, Options, print_header, print_row, run


def report(options: Options) -> None:
    print_header("Case", "Verdict", "Warnings", "Wall time, s")
    for path in [*sorted(CASES.glob("*.yaml")), REPOSITORY / "airfoil_opt/cli/commands/starter.yaml"]:
        if options.wants(path.stem) and "\nsweep:" not in path.read_text(encoding="utf-8"):
            finished = run(path)
            warnings = " ".join(finished.result.warnings) or "None"
            print_row(f"`{path.stem}`", verdict(finished.result), warnings, f"{finished.usage.wall:.0f}")
