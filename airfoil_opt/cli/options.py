"""Errors in the words of the command line, where the library names its own arguments."""

from collections.abc import Iterator
from contextlib import contextmanager

from airfoil_opt.errors import InputError

_OPTIONS = {"reynolds": "--re", "lifts": "--cl", "alphas": "--alpha", "n_crit": "--ncrit"}


def option_name(argument: str) -> str:
    """The option that stands for an argument of the library, such as --re for `reynolds`."""
    return _OPTIONS.get(argument, "--" + argument.replace("_", "-"))


@contextmanager
def blaming_options() -> Iterator[None]:
    """Turn `trip_upper: …` into `--trip-upper: …`."""
    try:
        yield
    except InputError as error:
        if not error.faults:
            raise
        lines = (f"{option_name(key)}: {text}" for key, text in error.faults)
        raise InputError("\n".join(lines), error.faults) from error
