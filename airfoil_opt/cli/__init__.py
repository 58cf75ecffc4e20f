"""The `airfoil-opt` command."""

import gc
import os
import sys

from airfoil_opt.cli.spelling import SPELL_OUT

DONE, UNMET, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def main() -> None:
    """Run the command that the arguments name, and exit with its status."""
    # Before NumPy loads: its threads would only spin on arrays this small, and crowd out XFoil.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ[variable] = "1"
    gc.set_threshold(100_000)  # the libraries load half a second sooner with fewer collections
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=SPELL_OUT)
    try:
        from airfoil_opt.cli.app import app

        app(prog_name="airfoil-opt")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    finally:
        gc.freeze()  # Python exits sooner without a final collection
