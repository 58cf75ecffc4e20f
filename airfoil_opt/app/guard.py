"""What keeps other sites from the server, and the page from other hosts."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from airfoil_opt.app.workspace import MOST_UPLOAD_BYTES

_FORM_BYTES = 10_000  # of the multipart form around an uploaded file
# Vue compiles its templates in the page, which takes inline scripts and eval.
_POLICY = (
    "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; connect-src 'self' ws://{host}; "
    "frame-ancestors 'none'"
)


class Guard:
    """ASGI middleware. The Host stops a site whose name points here, and the Origin one that calls us."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self.app = app
        self._hosts = {name + f":{port}" * (port != 80) for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        headers = Headers(scope=scope)
        if refusal := self._refusal(headers):
            if scope["type"] == "websocket":
                return await send({"type": "websocket.close"})  # before it is accepted, this is a 403
            return await refusal(scope, receive, send)

        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message)["content-security-policy"] = _POLICY.format(
                    host=headers["host"]
                )
            await send(message)

        await self.app(scope, receive, send_with_policy)

    def _refusal(self, headers: Headers) -> PlainTextResponse | None:
        host = headers.get("host")
        if host not in self._hosts or headers.get("origin", f"http://{host}") != f"http://{host}":
            return PlainTextResponse("Open the address that `airfoil-opt app` printed.", 403)
        if "transfer-encoding" in headers:
            return PlainTextResponse("A request must state its length.", 411)
        if int(headers.get("content-length", 0)) > MOST_UPLOAD_BYTES + _FORM_BYTES:
            return PlainTextResponse(f"Larger than the limit of {MOST_UPLOAD_BYTES:,} bytes.", 413)
        return None
