"""The server, which listens on this machine alone."""

import os
import socket
from collections.abc import Callable
from pathlib import Path

import uvicorn
from fastapi import FastAPI
from nicegui import Client, app, core, ui

from airfoil_opt.app.guard import Guard
from airfoil_opt.app.page.layout import build_page, style_page
from airfoil_opt.app.page.matches import searchable_library
from airfoil_opt.app.studio import warm_up
from airfoil_opt.app.tabs import Tabs
from airfoil_opt.app.workspace import Workspace
from airfoil_opt.errors import InputError

_ABSENT_SECONDS = 10  # without a page, after which a tab counts as closed; a reload takes less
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
    tabs = Tabs(Workspace(Path.cwd()), _ABSENT_SECONDS)

    @ui.page("/")
    async def _page() -> None:
        style_page()
        client = ui.context.client
        await client.connected(_RECONNECT_SECONDS)
        tab = str(client.tab_id)
        store = tabs.store_for(tab, _shown_tabs())
        build_page(store.studio, lambda: store.tab == tab)

    app.on_shutdown(tabs.close)
    app.timer(1, lambda: tabs.tend(_shown_tabs()))
    # Polling is never needed on one machine, and its address can be loaded by a <script> tag.
    app.config.socket_io_js_transports = core.sio.eio.transports = ["websocket"]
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
    searchable_library()
    config = uvicorn.Config(Guard(site, port), log_level="warning", timeout_graceful_shutdown=1)
    uvicorn.Server(config).run([listener])


def _shown_tabs() -> set[str]:
    return {str(client.tab_id) for client in Client.instances.values() if client.has_socket_connection}
