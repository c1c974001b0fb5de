"""Start the workbench on the loopback address."""

import contextlib
import os
import secrets
import signal
import socket
import sys
import threading
import webbrowser
from pathlib import Path

from sifopt.errors import StudyError
from sifopt.output.progress import end_progress, note
from sifopt.workbench import worker
from sifopt.workbench.bench import Bench
from sifopt.workbench.guard import HOST, Guard


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        reason = os.strerror(error.errno or 0)
        raise StudyError(
            f"--port {port} cannot be used ({reason}). Give another, or 0 for any free one."
        ) from None


def _keep_to_this_computer() -> None:
    """Drop the settings by which NiceGUI would use a Redis server, or FastAPI send telemetry."""
    for name in [each for each in os.environ if each.startswith(("NICEGUI_", "FASTAPI_OTEL"))]:
        del os.environ[name]
    os.environ["OTEL_SDK_DISABLED"] = "true"
    os.environ["MATPLOTLIB"] = "false"  # or NiceGUI imports it


def serve(named: str | None, port: int, browse: bool) -> None:
    """Print the address, and serve until interrupted. ``named`` is a file or a bundled case."""
    with contextlib.closing(Bench(Path.cwd(), named)) as bench, _listening(port) as listener:
        port, token = listener.getsockname()[1], secrets.token_urlsafe(32)
        address = f"http://{HOST}:{port}/?token={token}"
        end_progress()  # a terminal would show the whole visit as work
        print(address, flush=True)
        note("The workbench is at that address. Save your work, then press Ctrl+C to stop it.")
        _keep_to_this_computer()
        worker.warm_up()

        import uvicorn

        from sifopt.workbench.views.site import site

        config = uvicorn.Config(
            Guard(site(bench), port, token),
            log_level="warning",
            access_log=False,
            proxy_headers=False,
            timeout_graceful_shutdown=1,
        )
        if browse:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        for name in ("SIGTERM", "SIGHUP"):  # so that workers and scratch files go too
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), lambda *_: sys.exit())
        with contextlib.suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])
