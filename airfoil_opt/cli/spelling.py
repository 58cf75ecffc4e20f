"""Spelling out the characters that a terminal's code page lacks, such as ≥ in Windows' cp1252."""

import codecs
import unicodedata

SPELL_OUT = "airfoil_opt.spell_out"  # for the `errors` argument of a stream or of str.encode

_SPELLINGS = {
    **dict.fromkeys("−‐‑–—─━", "-"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”″", '"'),
    **dict.fromkeys("·•†", "*"),
    "≥": ">=",
    "≤": "<=",
    "≈": "~",
    "→": "->",
    "±": "+/-",
    "×": "x",
    "÷": "/",
    "√": "sqrt ",
    "∞": "inf",
    "°": " deg",
    "²": "^2",
    "□": "[]",
    "▲": "^",
    "★": "(best)",
}


def spelled(text: str, encoding: str) -> str:
    """The text in characters that `encoding` has."""
    return text.encode(encoding, SPELL_OUT).decode(encoding)


def _spelling(character: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    name = unicodedata.name(character, "").split()
    if name[:1] == ["GREEK"] and len(name) == 4:  # GREEK SMALL LETTER ALPHA
        return name[3].lower() if character.islower() else name[3].capitalize()
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore")  # drops an accent
    return (plain or character.encode("ascii", "backslashreplace")).decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelling, error.object[error.start : error.end])), error.end


codecs.register_error(SPELL_OUT, _spell_out)
