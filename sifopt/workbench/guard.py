"""Let in only the browser that was given the address."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HOST = "127.0.0.1"

_REFUSAL = "Open the whole address that sifopt workbench printed, with its token."
_HEADERS = {
    # Vue compiles its templates in the page, which takes inline scripts and eval.
    "Content-Security-Policy": "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; "
    "frame-ancestors 'none'; form-action 'self'; base-uri 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Guard:
    """Answers 403 to any request without the token or its cookie, or from another site."""

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self.app = app
        self._token = token
        self._hosts = [f"{HOST}:{port}", *[HOST] * (port == 80)]
        self._cookie = f"sifopt-{port}"  # a browser shares cookies among a host's ports

    def _is_token(self, text: str | None) -> bool:
        return secrets.compare_digest((text or "").encode(errors="replace"), self._token.encode())

    def _admits(self, request: HTTPConnection, has_token: bool) -> bool:
        hosts, origins = request.headers.getlist("host"), request.headers.getlist("origin")
        if len(hosts) != 1 or hosts[0] not in self._hosts:
            return False
        if any(origin != f"http://{hosts[0]}" for origin in origins):
            return False
        # A page on another port gets the cookie sent too, and names no Origin for an image.
        own = request.headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        return has_token or (own and self._is_token(request.cookies.get(self._cookie)))

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        request = HTTPConnection(scope)
        has_token = self._is_token(request.query_params.get("token"))
        if not self._admits(request, has_token):
            if scope["type"] == "websocket":
                return await send({"type": "websocket.close"})  # before the handshake, a 403
            return await PlainTextResponse(_REFUSAL, 403)(scope, receive, send)

        async def stamped(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                if has_token:
                    cookie = f"{self._cookie}={self._token}; Path=/; HttpOnly; SameSite=Strict"
                    headers.append("Set-Cookie", cookie)
            await send(message)

        return await self.app(scope, receive, stamped)
