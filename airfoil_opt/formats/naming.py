"""Names that are safe to show and to write on one line."""

from airfoil_opt.files import readable

_LONGEST_NAME = 80


def clean_name(text: str) -> str:
    """`text` on one line, without control characters, and cut to a length that fits a table."""
    printable = "".join(char for char in readable(text[:1000]) if char.isprintable() or char.isspace())
    return " ".join(printable.split())[:_LONGEST_NAME].rstrip()
