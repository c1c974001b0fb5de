"""The addresses: pages, their scripts and styles, and uploads."""

from importlib.resources import files
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request
from fastapi.responses import FileResponse, JSONResponse, RedirectResponse, Response
from nicegui import ui

from sifopt.errors import StudyError
from sifopt.workbench.bench import Bench
from sifopt.workbench.places import most_bytes
from sifopt.workbench.register_desk import RegisterDesk
from sifopt.workbench.study_desk import StudyDesk
from sifopt.workbench.views.downloads import fetched
from sifopt.workbench.views.register import RegisterPage
from sifopt.workbench.views.start import StartPage
from sifopt.workbench.views.study import StudyPage

_STATIC = Path(__file__).with_name("static")
_ASSETS = {
    "plotly.js": files("plotly") / "package_data" / "plotly.min.js",
    "charts.js": files("sifopt.output.report") / "static" / "charts.js",
    "page.js": _STATIC / "page.js",
    "page.css": _STATIC / "page.css",
}
_HEAD = '<link rel="stylesheet" href="/assets/page.css"><script src="/assets/page.js"></script>'


async def _uploaded(request: Request, name: str) -> bytes:
    content, most = bytearray(), most_bytes(name)
    async for piece in request.stream():
        content += piece
        if len(content) > most:
            raise StudyError(
                f"{name}: the file size is over the limit of {most:,} bytes. Split it."
            )
    return bytes(content)


def site(bench: Bench) -> FastAPI:
    """The application. NiceGUI is a singleton, so a process has one."""
    app = FastAPI(openapi_url=None)
    app.get("/download/{ticket}")(fetched)

    @app.get("/assets/{name}")
    def asset(name: str) -> Response:
        return FileResponse(str(_ASSETS[name])) if name in _ASSETS else Response(status_code=404)

    @app.post("/upload")
    async def upload(request: Request, name: str) -> Response:
        try:
            return JSONResponse({"desk": bench.open_upload(name, await _uploaded(request, name))})
        except StudyError as error:
            return JSONResponse({"refusal": str(error)}, 422)

    @ui.page("/start")
    async def start() -> None:
        StartPage(bench)

    @ui.page("/desk/{number}")
    async def desk(number: int) -> Any:
        if not 0 <= number < len(bench.desks):
            return RedirectResponse("/start")
        bench.visit(shown := bench.desks[number])
        if isinstance(shown, StudyDesk):
            StudyPage(shown)
        elif isinstance(shown, RegisterDesk):
            RegisterPage(shown, bench)
        return None

    @ui.page("/")
    async def first() -> None:
        await (start() if bench.first is None else desk(bench.first))

    ui.add_head_html(_HEAD, shared=True)
    ui.run_with(
        app,
        title="sifopt",
        favicon=_STATIC / "icon.svg",
        language="en-US",
        binding_refresh_interval=None,
        reconnect_timeout=20,
        gzip_middleware_factory=None,
        on_air=None,
        tailwind=False,
        show_welcome_message=False,
    )
    return app
