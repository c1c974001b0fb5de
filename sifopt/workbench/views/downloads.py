"""Hand files to the browser. They go by HTTP, since a large one would hold up the page's socket."""

import secrets

from fastapi.responses import Response
from nicegui import ui

_waiting: dict[str, bytes] = {}


def download(content: bytes, name: str) -> None:
    """Have this page fetch a file."""
    _waiting[ticket := secrets.token_urlsafe()] = content
    ui.context.client.on_delete(lambda: _waiting.pop(ticket, None))
    ui.download.from_url(f"/download/{ticket}", name)


def fetched(ticket: str) -> Response:
    """The file, once."""
    if ticket not in _waiting:
        return Response(status_code=404)
    return Response(_waiting.pop(ticket), media_type="application/octet-stream")
