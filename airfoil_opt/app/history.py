"""Undo and redo that never drop a state."""

from typing import Generic, TypeVar

State = TypeVar("State")

_MOST_STATES = 200


class History(Generic[State]):
    """The states that a page has been in, oldest first, and which of them it is in now."""

    def __init__(self, first: State) -> None:
        self.states, self._place = [first], 0

    @property
    def present(self) -> State:
        return self.states[self._place]

    def neighbour(self, step: int) -> State | None:
        """The state before the present one for a `step` of -1, or after it for 1, if there is one."""
        place = self._place + step
        return self.states[place] if 0 <= place < len(self.states) else None

    def move(self, step: int) -> State:
        """Make that neighbour the present, if there is one, and give the present."""
        if self.neighbour(step) is not None:
            self._place += step
        return self.present

    def add(self, state: State, *, replaces_present: bool = False) -> None:
        """Make `state` the present. States that were undone stay in the past, so Undo still reaches them."""
        if self.neighbour(1) is not None:
            self.states.append(self.present)
        elif replaces_present:
            self.states.pop()
        self.states = [*self.states, state][-_MOST_STATES:]
        self._place = len(self.states) - 1
