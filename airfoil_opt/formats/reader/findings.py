"""What the reader has to say about a file."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from airfoil_opt.errors import InputError

_MOST_LINES_LISTED = 5


@dataclass
class Findings:
    """The warnings so far about the file at `path`."""

    path: Path
    warnings: list[str] = field(default_factory=list)

    def warn(self, sentence: str) -> None:
        self.warnings.append(sentence)

    def refusal(self, line: int | None, cause_and_fix: str) -> InputError:
        """The error to raise, which names the file and the line."""
        place = self.path if line is None else f"{self.path}, line {line}"
        return InputError(f"{place}: {cause_and_fix}")


def list_lines(numbers: Iterable[int]) -> str:
    """`line 3`, `lines 3, 8`, or the first few and how many more."""
    ordered = sorted(set(numbers))
    listed = ", ".join(map(str, ordered[:_MOST_LINES_LISTED]))
    more = f" and {len(ordered) - _MOST_LINES_LISTED} more" if len(ordered) > _MOST_LINES_LISTED else ""
    return f"line{'s' if len(ordered) > 1 else ''} {listed}{more}"
