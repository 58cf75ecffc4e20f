"""`airfoil-opt improve`."""

from airfoil_opt.case.improving import flow_keys, improvement_case
from airfoil_opt.case.text.document import Key
from airfoil_opt.cli import terminal
from airfoil_opt.cli.commands.run import EXIT_STATUS, run_and_show
from airfoil_opt.cli.options import command_text, overrides
from airfoil_opt.cli.signatures import Improve
from airfoil_opt.errors import InputError
from airfoil_opt.storage.record import load_named

_OPTIONS: dict[Key, str] = {
    ("flow", "reynolds"): "--re",
    ("flow", "mach"): "--mach",
    ("flow", "n_crit"): "--ncrit",
    ("flow", "transition", "upper"): "--trip-upper",
    ("flow", "transition", "lower"): "--trip-lower",
    ("points", 0, "cl"): "--cl",
    ("solver", "name"): "--solver",
}


def improve_command(given: Improve) -> int:
    for option, values in (("--re", given.reynolds), ("--cl", given.lifts)):
        if len(values) > 1:
            raise InputError(
                f"{option}: improve takes one. For several, add points to the case.yaml that it writes."
            )
    first, colon, last = given.lifts[0].partition(":")
    if not colon or ":" in last:
        raise InputError(f"--cl {given.lifts[0]}: expected FROM:TO, such as 0.2:1.0")
    flow = flow_keys(given.reynolds[0], given.mach, given.n_crit, given.trip_upper, given.trip_lower)
    airfoil, changes = load_named(given.airfoil), overrides(given.changes)
    case = improvement_case(
        airfoil, (first, last), flow, given.solver, changes, _OPTIONS, given.clean_only, given.airfoil
    )
    record = run_and_show(case, given)
    if not given.quiet and record["status"] != "interrupted":
        if record["kept_start"]:
            terminal.say(
                "Nothing was better without being worse somewhere, so optimized.dat is your own airfoil."
            )
        keeps = [f"keep.{each}=true" for each in record["suggested_keep"]]
        aim = "prevent the losses in the warnings" if keeps else "trade thickness for less drag"
        advice = keeps or ["constraints.thickness.min=start - 5%"]
        words = command_text(word for each in advice for word in ("--set", each))
        terminal.say_where(f"To {aim}, repeat the command with", words)
    return EXIT_STATUS[record["status"]]
