"""Start or join a Dask cluster, and hand it work."""

import contextlib
import logging
import pickle
import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

from sifopt.errors import StudyError, shown

CONNECT_SECONDS = 10.0
_EXAMPLE = "like tcp://127.0.0.1:8786"


def cause(error: BaseException) -> str:
    """A library's error on one line."""
    return " ".join(str(error).split()) or type(error).__name__


def check_address(address: str) -> None:
    """Refuse a network address that lacks a host or a port. Dask judges other kinds."""
    with contextlib.suppress(ValueError):
        parts = urlsplit(address if "://" in address else f"tcp://{address}")
        if parts.scheme not in ("", "tcp", "tls") or (parts.hostname and parts.port):
            return
    raise StudyError(
        f"--scheduler {shown(address)} is not an address. Give a host and a port, {_EXAMPLE}."
    )


def _out_of_reach_of_ctrl_c(start: Callable[..., Any], **options: Any) -> Any:
    """Start processes that ignore Ctrl-C, so that this one can stop them in good order."""
    if threading.current_thread() is not threading.main_thread():
        return start(**options)  # only the main thread handles signals
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        return start(**options)
    finally:
        signal.signal(signal.SIGINT, handler)


def _start(count: int) -> Any:
    from distributed import LocalCluster

    try:
        # Dask's defaults would listen on every interface, or probe a public address.
        return _out_of_reach_of_ctrl_c(
            LocalCluster,
            n_workers=count,
            threads_per_worker=1,
            host="127.0.0.1",
            processes=True,
            dashboard_address=None,
            worker_dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            silence_logs=logging.CRITICAL,
        )
    except (OSError, RuntimeError) as error:
        raise StudyError(
            f"The workers cannot be started ({cause(error.__cause__ or error)}). "
            "Check the free memory and disk space, or leave out --workers."
        ) from None


def _join(cluster: Any) -> Any:
    from distributed import Client

    patience = 2 * CONNECT_SECONDS

    class Impatient(Client):  # type: ignore[misc]
        def start(self, **options: Any) -> None:
            """Dask limits the wait for a connection, but not for the greeting that follows."""
            try:
                super().start(callback_timeout=patience, **options)
            except Exception:
                _close(self)
                raise

        def __del__(self) -> None:
            """Dask's would close it again, from any thread, and print a traceback if that fails."""

    try:
        return Impatient(cluster, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # each of Dask's transports fails in its own way
        why, cure = cause(error), f"Check that it is running, and its address, {_EXAMPLE}."
        if isinstance(error, TimeoutError):
            why = f"no scheduler answers there within {patience:g} s"
        if str(cluster).startswith("tls://"):
            why = "no certificates are set" if isinstance(error, TypeError) else why
            cure = "Check the address, and distributed.comm.tls in Dask's configuration."
        raise StudyError(f"--scheduler {shown(cluster)} cannot be used ({why}). {cure}") from None


def _close(opened: Any) -> None:
    with contextlib.suppress(OSError):  # a scheduler that is gone cannot answer
        opened.close(timeout=CONNECT_SECONDS)


@contextlib.contextmanager
def connected(count: int | None, scheduler: str | None) -> Iterator[Any]:
    """A client of ``count`` new local workers, or else of the scheduler."""
    try:
        from distributed.versions import VersionMismatchWarning
    except ImportError:
        raise StudyError(
            '--workers and --scheduler need Dask. In the clone, run: pip install ".[cluster]"'
        ) from None
    with contextlib.ExitStack() as stack:
        # Dask logs a traceback for each fault that is reported here in a line.
        for log in map(logging.getLogger, ("distributed", "distributed.client")):
            stack.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL)
        cluster = stack.enter_context(_start(count)) if count else scheduler
        # A scheduler need not have numpy or pandas, whose versions Dask compares.
        with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):
            client = _join(cluster)
        stack.callback(_close, client)
        yield client


@dataclass(frozen=True)
class _Call:
    """A call that is made when it is unpickled."""

    function: Callable[..., object]
    arguments: tuple[object, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return self.function, self.arguments


def submit(client: Any, function: Callable[..., object], *arguments: object) -> Any:
    """Have a worker call a function, and return the future.

    The call travels as bytes. So the scheduler needs no sifopt, and a worker that lacks it fails
    the task, where it would otherwise drop the message and leave the task waiting.
    """
    return client.submit(pickle.loads, pickle.dumps(_Call(function, arguments)), pure=False)
