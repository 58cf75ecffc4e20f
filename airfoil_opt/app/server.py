"""The server, which listens on this machine alone."""

import os
import socket
from collections import OrderedDict
from collections.abc import Callable
from pathlib import Path

import uvicorn
from fastapi import FastAPI
from nicegui import app, ui

from airfoil_opt.app.guard import Guard
from airfoil_opt.app.page.layout import build_page, style_page
from airfoil_opt.app.studio import Studio, warm_up
from airfoil_opt.app.workspace import Workspace
from airfoil_opt.errors import InputError

_MOST_STUDIOS = 100  # a closed tab cannot be told from one that reloads, so the longest unused are dropped
_RECONNECT_SECONDS = 30  # for which a page outlives its connection; a busy machine is slow to answer pings
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">'
    '<path fill="#0072B2" d="M31 21C20 11 1 6 1 15c0 6 16 3 30 6z"/></svg>'
)


def serve(port: int, on_ready: Callable[[str], object]) -> None:
    """Serve the working directory's studio until a signal. Port 0 is any free one.

    `on_ready` gets the page's address.
    """
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise InputError(f"--port {port}: {cause}. Choose another, or leave it out.") from error
    port = listener.getsockname()[1]
    workspace = Workspace(Path.cwd())
    studios: OrderedDict[str | None, Studio] = OrderedDict()  # by the browser's tab

    @ui.page("/")
    async def _page() -> None:
        style_page()
        await ui.context.client.connected(_RECONNECT_SECONDS)
        tab = ui.context.client.tab_id
        studios[tab] = studios.get(tab) or Studio(workspace)
        studios.move_to_end(tab)
        if len(studios) > _MOST_STUDIOS:
            studios.popitem(last=False)[1].close()
        build_page(studios[tab])

    @app.on_shutdown
    def _close() -> None:
        for studio in studios.values():
            studio.close()

    app.on_startup(lambda: on_ready(f"http://127.0.0.1:{port}/"))
    site = FastAPI(openapi_url=None)
    ui.run_with(
        site,
        title="airfoil-opt",
        favicon=_ICON,
        language="en-US",
        tailwind=False,
        binding_refresh_interval=None,
        gzip_middleware_factory=None,
        reconnect_timeout=_RECONNECT_SECONDS,
        show_welcome_message=False,
    )
    warm_up()
    config = uvicorn.Config(Guard(site, port), log_level="warning", timeout_graceful_shutdown=1)
    uvicorn.Server(config).run([listener])
