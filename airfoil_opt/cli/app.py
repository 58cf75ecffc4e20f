"""The `airfoil-opt` command: it parses the arguments, and only then imports the subcommand's work."""

import functools
import importlib
from typing import Annotated

import typer
from typer import Exit, Option

from airfoil_opt.cli import BAD_INPUT, INTERRUPTED, signatures
from airfoil_opt.errors import AirfoilOptError
from airfoil_opt.version import __version__

# Each subcommand and its module in `commands`, in the order of `--help`.
_COMMANDS = {
    "run": "run",
    "improve": "run",
    "batch": "batch",
    "compare": "studies",
    "polars": "studies",
    "rank": "studies",
    "wing": "wing",
    "app": "getting_started",
    "inspect": "airfoils",
    "export": "airfoils",
    "init": "getting_started",
    "doctor": "getting_started",
}

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Exit status: 0 done, 1 no feasible design or a failed case, 2 bad input, 130 interrupted.",
)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        typer.echo(f"airfoil-opt {__version__}")
        raise Exit


@app.callback()
def _main(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Optimize and compare airfoils. Begin with `airfoil-opt init`."""


def _add_command(name: str) -> None:
    """For `run`: Typer fills in `signatures.Run`, and `run_command` takes that and gives the exit status."""
    signature = getattr(signatures, name.capitalize())

    @app.command(name)
    @functools.wraps(signature, updated=())
    def command(**typed: object) -> None:
        from airfoil_opt.cli import terminal

        try:
            with terminal.showing_warnings():
                module = importlib.import_module(f"airfoil_opt.cli.commands.{_COMMANDS[name]}")
                raise Exit(getattr(module, f"{name}_command")(signature(**typed)))
        except AirfoilOptError as error:
            terminal.error(str(error))
            raise Exit(BAD_INPUT) from None
        except KeyboardInterrupt:
            terminal.warn("Interrupted.")
            raise Exit(INTERRUPTED) from None


for _name in _COMMANDS:
    _add_command(_name)
