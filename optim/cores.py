"""Put this computer's other cores to work, with no cluster.

A helper is a process that does what this one would do later. Results never depend on which of them
did the work, and a helper that fails or is killed costs only time.
"""

import contextlib
import gc
import os
import signal
import sys
import time
from collections.abc import Callable, Generator, Iterator, Mapping
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

Key = TypeVar("Key")
Job = TypeVar("Job")
Result = TypeVar("Result")

#: The most helpers. The command line allows some; a program may not be ready for any.
HELPERS = ContextVar("helpers", default=0)
#: Work that is over sooner is not worth a process.
PATIENCE_SECONDS = 0.02
_MOST_HELPERS = 7
_FORKS = sys.platform == "linux"


def spare_cores() -> int:
    """How many helpers this computer has room for."""
    usable = getattr(os, "sched_getaffinity", None)
    return min((len(usable(0)) if usable else os.cpu_count() or 1) - 1, _MOST_HELPERS)


def _help(work: Callable[[Job], Result], jobs: list[tuple[Key, Job]], pipe: Any, far: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.freeze()  # a collection would copy all the memory that is shared with the parent
    far.close()  # so that sending fails once the parent is gone
    # The parent will come to a job that failed here, and report it.
    with contextlib.suppress(Exception):
        done, sent = {}, time.monotonic()
        for place, (key, job) in enumerate(jobs, 1):
            done[key] = _alone(work, job)
            # Results that travel together share their repeated text, which saves memory.
            if place == len(jobs) or time.monotonic() - sent >= PATIENCE_SECONDS:
                pipe.send(done)
                done, sent = {}, time.monotonic()


def _alone(work: Callable[[Job], Result], job: Job) -> Result:
    """Do a job without helpers of its own."""
    before = HELPERS.set(0)
    try:
        return work(job)
    finally:
        HELPERS.reset(before)


def _start(
    work: Callable[[Job], Result], jobs: list[tuple[Key, Job]], stack: contextlib.ExitStack
) -> list[Any]:
    """The pipe from a new helper, if one can be started."""
    import multiprocessing

    context: Any = multiprocessing.get_context("fork" if _FORKS else "spawn")
    with contextlib.suppress(OSError):
        near, pipe = context.Pipe(duplex=False)
        stack.enter_context(near)
        with pipe:
            helper = context.Process(target=_help, args=(work, jobs, pipe, near), daemon=True)
            helper.start()
        stack.callback(helper.join)
        stack.callback(helper.kill)
        return [near]
    return []


def _received(pipes: list[Any], left: dict[Key, Job], seconds: float = 0) -> dict[Key, Any]:
    """The results that helpers have sent, or send within some seconds. They leave ``left``."""
    from multiprocessing.connection import wait

    done: dict[Key, Any] = {}
    while pipes and (ready := wait(pipes, seconds)):
        seconds = 0
        for pipe in [each for each in pipes if each in ready]:
            try:
                done |= pipe.recv()
            except (EOFError, OSError):
                pipes.remove(pipe)
    done = {key: result for key, result in done.items() if key in left}
    for key in done:
        del left[key]
    return done


def shared_out(
    work: Callable[[Job], Result],
    jobs: Mapping[Key, Job],
    portable: bool = False,
    long: bool = False,
) -> Generator[dict[Key, Result], None, None]:
    """Results by their keys, each once, as they are finished.

    This process works from the first job, and helpers from the last. It waits for one no longer
    than a job takes. Only Linux has helpers, unless the work is ``portable``: it can be pickled,
    and repays a fresh start. They start at once for work that is known to be ``long``.
    """
    helpers = HELPERS.get() * (portable or _FORKS)
    left, pipes, start, took = dict(jobs), list[Any](), time.monotonic(), 0.0
    with contextlib.ExitStack() as stack:
        for key in list(left):
            if 0 < len(left) <= len(pipes) and (done := _received(pipes, left, took)):
                yield done
            if key not in left:
                continue
            began = time.monotonic()
            if helpers and (long or began - start >= PATIENCE_SECONDS):
                last = list(left.items())[:0:-1]
                for place in range(min(helpers, len(last))):
                    pipes += _start(work, last[place::helpers], stack)
                helpers = 0
            job = left.pop(key)
            done = {key: _alone(work, job) if pipes else work(job)}
            took = time.monotonic() - began
            yield done | _received(pipes, left) if pipes else done


@contextlib.contextmanager
def meanwhile(work: Callable[[], Result]) -> Iterator[Callable[[], Result]]:
    """Have a helper begin some work. It gives a function that waits for the result."""
    with contextlib.ExitStack() as stack:
        pipes = _start(lambda job: job(), [(0, work)], stack) if HELPERS.get() and _FORKS else []

        @cache
        def result() -> Result:
            for pipe in pipes:
                with contextlib.suppress(EOFError, OSError):
                    answer: Result = pipe.recv()[0]
                    return answer
            return work()

        yield result
