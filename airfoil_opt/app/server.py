"""The server, which listens on this machine alone."""

import os
import socket
import time
from collections.abc import Callable
from pathlib import Path

import uvicorn
from fastapi import FastAPI
from nicegui import Client, app, core, ui

from airfoil_opt.app.guard import Guard
from airfoil_opt.app.page.layout import build_page, style_page
from airfoil_opt.app.page.matches import searchable_library
from airfoil_opt.app.store import Store
from airfoil_opt.app.studio import warm_up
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
    workspace = Workspace(Path.cwd())
    stores: list[Store] = []  # the latest in use is last
    pages: dict[Client, Store] = {}
    last_seen: dict[Store, float] = {}  # when each last had a page that was connected

    def store_for(tab: str) -> Store:
        """A tab gets its own work; a new one, that of the tab which was closed last."""
        shown = {store for client, store in pages.items() if client.has_socket_connection}
        closed = [store for store in stores if store not in shown]
        found = [*closed, *(store for store in stores if store.tab == tab)]
        store = found[-1] if found else Store(workspace, tab)
        store.tab, stores[:] = tab, [*(other for other in stores if other is not store), store]
        return store

    @ui.page("/")
    async def _page() -> None:
        style_page()
        client = ui.context.client
        await client.connected(_RECONNECT_SECONDS)
        store = pages[client] = store_for(str(client.tab_id))
        last_seen[store] = time.monotonic()
        build_page(store.studio)

    def tend_tabs() -> None:
        """Save each tab's work, and stop the searches of the tabs that are closed."""
        now = time.monotonic()
        for client, store in list(pages.items()):
            if client.has_socket_connection:
                last_seen[store] = now
            elif client.id not in Client.instances:
                del pages[client]
        for store in [store for store, seen in last_seen.items() if now - seen > _ABSENT_SECONDS]:
            del last_seen[store]
            store.studio.stop()
        stores.sort(key=lambda store: last_seen.get(store, 0))
        for store in stores:
            store.save()

    @app.on_shutdown
    def _close() -> None:
        for store in stores:
            store.studio.stop()
            if store.studio.search:
                store.studio.search.job.cancel()
            store.close()

    app.timer(1, tend_tabs)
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
