import pytest

from airfoil_opt.formats.reader import read_airfoil


@pytest.fixture
def read(tmp_path):
    """Reads a file made of text, bytes, or pieces that are each text or an array of rows."""

    def as_text(piece, separator):
        if isinstance(piece, str):
            return piece
        return "".join(separator.join(f"{value:.8f}" for value in row) + "\n" for row in piece)

    def read(*pieces, name="section.dat", separator=" "):
        path = tmp_path / name
        is_bytes = isinstance(pieces[0], bytes)
        path.write_bytes(pieces[0] if is_bytes else "".join(as_text(p, separator) for p in pieces).encode())
        return read_airfoil(path)

    return read
