"""Put this computer's other cores to work, with no cluster.

This process works through the jobs from the first, and helpers from the last. It never waits for
one, so a helper that fails or is killed costs only time.
"""

import contextlib
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from multiprocessing.connection import wait
from typing import Any, TypeVar

Job = TypeVar("Job")
Result = TypeVar("Result")

_MOST_HELPERS = 7
#: Work that is over sooner is not worth a process.
PATIENCE_SECONDS = 0.1


def spare_cores() -> int:
    """How many helpers this computer has room for."""
    usable = getattr(os, "sched_getaffinity", None)
    return min((len(usable(0)) if usable else os.cpu_count() or 1) - 1, _MOST_HELPERS)


def _help(work: Callable[[Job], Result], jobs: list[tuple[str, Job]], pipe: Any, far: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    far.close()  # so that sending fails once the parent is gone
    # The parent will come to a job that failed here, and report it.
    with contextlib.suppress(Exception):
        for key, job in jobs:
            pipe.send((key, work(job)))


def _start(
    work: Callable[[Job], Result], jobs: list[tuple[str, Job]], stack: contextlib.ExitStack
) -> list[Any]:
    """The pipe from a new helper, if one can be started."""
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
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


def shared_out(
    work: Callable[[Job], Result], jobs: Mapping[str, Job], helpers: int
) -> Iterator[dict[str, Result]]:
    """Results by their keys, each once, as they are finished."""
    left, pipes, start = dict(jobs), list[Any](), time.monotonic()
    with contextlib.ExitStack() as stack:
        for key in list(left):
            if key not in left:
                continue
            if (
                helpers
                and time.monotonic() - start >= PATIENCE_SECONDS
                and 2 * len(left) > len(jobs)
            ):
                last = list(left.items())[:0:-1]
                for place in range(min(helpers, len(last))):
                    pipes += _start(work, last[place::helpers], stack)
                helpers = 0
            done = {key: work(left.pop(key))}
            while pipes and (ready := wait(pipes, 0)):
                pipe: Any = ready[0]
                try:
                    other, result = pipe.recv()
                except (EOFError, OSError):
                    pipes.remove(pipe)
                    continue
                if left.pop(other, None) is not None:
                    done[other] = result
            yield done
