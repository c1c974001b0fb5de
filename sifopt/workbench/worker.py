"""Run jobs in a process of their own, so that the page never waits and any job can be killed."""

import asyncio
import contextlib
import gc
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from typing import Any, NamedTuple, ParamSpec, TypeVar

from optim import cores
from sifopt.errors import StudyError
from sifopt.output.progress import relayed

Given = ParamSpec("Given")
Answer = TypeVar("Answer")

_PRELOADED = ["sifopt.workbench.jobs.search", "sifopt.workbench.worker", "moocore", "scipy.stats"]


class Progress(NamedTuple):
    """How far a stage of a job has come. ``total`` is 0 while it has no count."""

    what: str
    done: int
    total: int


class Stopped(Exception):
    """The job was killed, since nobody wants its answer."""


@cache
def _context() -> Any:
    """Where it can, a new process is a fork of one that has done the imports."""
    if sys.platform != "linux":
        return multiprocessing.get_context("spawn")
    multiprocessing.set_forkserver_preload(_PRELOADED)
    return multiprocessing.get_context("forkserver")


def warm_up() -> None:
    """Begin the workers' imports, ahead of the first job."""
    if _context().get_start_method() == "forkserver":
        from multiprocessing import forkserver

        forkserver.ensure_running()


def _end_with(parent: Any) -> None:
    parent.join()
    os._exit(1)


def _work(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=[multiprocessing.parent_process()], daemon=True).start()
    gc.freeze()  # as for a command, little garbage is cyclic
    gc.set_threshold(200_000)
    cores.HELPERS.set(cores.spare_cores())
    with contextlib.suppress(EOFError, ConnectionError):
        while job := pipe.recv():
            try:
                with relayed(lambda *stage: pipe.send(Progress(*stage))):
                    answer = job()
            except StudyError as error:
                answer = error
            except Exception as error:
                traceback.print_exc()
                answer = StudyError(f"sifopt failed ({error!r}). Its terminal has the details.")
            pipe.send(answer)


class _Child:
    """One process, and the thread that waits for it."""

    def __init__(self) -> None:
        self.thread = ThreadPoolExecutor(1)
        self.jobs = 0
        self.ended = False
        self._process: Any = None
        self._pipe: Any = None

    def _start(self) -> None:
        self._pipe, far = _context().Pipe()
        with far:
            process = _context().Process(target=_work, args=[far])
            process.start()
        self._process = process

    def run(self, job: Callable[[], Answer], report: Callable[[Progress], object]) -> Answer:
        try:
            if not (self._process or self.ended):
                self._start()
            if self.ended:
                raise Stopped
            self._pipe.send(job)
            while isinstance(answer := self._pipe.recv(), Progress):
                report(answer)
        except (EOFError, OSError):
            if self.ended:
                raise Stopped from None
            self.ended = True
            raise StudyError(
                "The calculation's process ended early, perhaps for lack of memory. Try again."
            ) from None
        if isinstance(answer, StudyError):
            raise answer
        return answer  # type: ignore[no-any-return]

    def kill(self) -> None:
        self.ended = True
        if self._process:
            self._process.kill()
        with contextlib.suppress(RuntimeError):
            self.thread.submit(self._bury)
        self.thread.shutdown(wait=False)

    def _bury(self) -> None:
        if self._process:
            self._process.kill()  # it may have been starting
            self._process.join()
            self._pipe.close()


class Worker:
    """Runs jobs in turn. Its process lasts until it is stopped, so a job may leave data there."""

    def __init__(self, on_progress: Callable[[Progress], None] = lambda _: None) -> None:
        self._child = _Child()
        self._on_progress = on_progress

    async def ask(
        self, job: Callable[Given, Answer], *args: Given.args, **kwargs: Given.kwargs
    ) -> Answer:
        """The job's answer. Raises its ``StudyError``, or ``Stopped``."""
        if self._child.ended:
            self.stop()
        child, loop = self._child, asyncio.get_running_loop()

        def heard(progress: Progress) -> None:
            if not child.ended:
                self._on_progress(progress)

        def finished(_: object) -> None:
            child.jobs -= 1

        child.jobs += 1
        future = loop.run_in_executor(
            child.thread,
            child.run,
            partial(job, *args, **kwargs),
            lambda each: loop.call_soon_threadsafe(heard, each),
        )
        future.add_done_callback(finished)
        future.add_done_callback(lambda done: done.cancelled() or done.exception())
        return await asyncio.shield(future)

    def interrupt(self) -> None:
        """Kill whatever is running. An idle process is kept, since a new one may be slow."""
        if self._child.jobs:
            self.stop()

    def stop(self) -> None:
        """End the process. The next job gets a new one."""
        self._child.kill()
        self._child = _Child()
