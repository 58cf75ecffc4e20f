"""What every method offers to the loop that runs it."""

from typing import Any, Protocol

from airfoil_opt.problem.evaluator import Design
from airfoil_opt.problem.result import Step


class Search(Protocol):
    stop_reason: str | None  # None while it goes on

    @property
    def share_done(self) -> float:
        """From 0 to 1; an estimate for a method that stops by itself."""

    def step(self) -> Step: ...

    def best(self) -> Design | None:
        """The confirmed design to deliver now. Asking does not change the course of the search."""

    def state(self) -> dict[str, Any]:
        """Plain data from which `restore` continues exactly."""

    def restore(self, state: dict[str, Any]) -> None: ...
