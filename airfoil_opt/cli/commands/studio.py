"""`airfoil-opt app`."""

import importlib.util
import sys
import threading
import webbrowser
from contextlib import suppress

from airfoil_opt.cli import DONE, terminal
from airfoil_opt.cli.signatures import App
from airfoil_opt.errors import InputError, install_command


def app_command(given: App) -> int:
    """Serve until Ctrl-C."""
    if importlib.util.find_spec("nicegui") is None:
        extra = install_command('".[app]"')
        raise InputError(f"The app needs the `app` extra. In airfoil-opt's folder, run: {extra}")
    from airfoil_opt.app.server import serve

    def announce(address: str) -> None:
        terminal.say(f"The studio is at {address}\nPress Ctrl-C to close it.")
        sys.stdout.flush()
        if not given.no_browser:  # in a thread, since some browsers return only when they close
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    with suppress(KeyboardInterrupt):
        serve(given.port or 0, announce)
    return DONE
