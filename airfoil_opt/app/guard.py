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
    """ASGI middleware that refuses requests made by other sites.

    The Host header shows a site whose name points at this machine, and Origin one whose script calls us.
    A <script> or <img> tag sends no Origin, so Sec-Fetch-Site is checked too.
    """

    def __init__(self, app: ASGIApp, port: int) -> None:
        self.app = app
        self._hosts = {name if port == 80 else f"{name}:{port}" for name in ("127.0.0.1", "localhost")}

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
        if headers.get("host") not in self._hosts or _is_from_another_site(headers):
            return PlainTextResponse("Open the address that `airfoil-opt app` printed.", 403)
        if "transfer-encoding" in headers:
            return PlainTextResponse("A request must state its length.", 411)
        if int(headers.get("content-length", 0)) > MOST_UPLOAD_BYTES + _FORM_BYTES:
            return PlainTextResponse(f"Larger than the limit of {MOST_UPLOAD_BYTES:,} bytes.", 413)
        return None


def _is_from_another_site(headers: Headers) -> bool:
    """A link on another site may still open the page, since that site then sees nothing of it."""
    own = f"http://{headers['host']}"
    if headers.get("origin", own) != own:
        return True
    opens_page = (headers.get("sec-fetch-mode"), headers.get("sec-fetch-dest")) == ("navigate", "document")
    return headers.get("sec-fetch-site", "none") not in ("same-origin", "none") and not opens_page
