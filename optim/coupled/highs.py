"""Call scipy's ``milp``, with progress, a time limit and an ear for Ctrl-C."""

import contextlib
import ctypes
import os
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future, wait
from typing import Any, NamedTuple

import numpy as np

from optim.archive import Progress
from pfdavg.arrays import Flags, Floats

_LOOK_SECONDS = 0.2
#: What a call gets once the time is up, which is ample for a small part.
_LEAST_SECONDS = 0.5
#: How long a call may go on if it has found no choice at all in its time.
_GRACE_SECONDS = 300.0
_INFEASIBLE = 2


class SolverError(Exception):
    """The solver gave neither a choice nor a proof that there is none."""


class Clock:
    """The time that several calls may take between them. It runs only during calls."""

    def __init__(self, seconds: float, progress: Progress | None = None) -> None:
        self.seconds, self.spent, self.progress = seconds, 0.0, progress
        self.ran_out = False  #: whether it has cut any call short

    def add(self, seconds: float) -> None:
        """Count time as spent."""
        self.spent += seconds
        if self.progress:
            self.progress(int(min(self.spent, self.seconds)), int(np.ceil(self.seconds)))


class Answer(NamedTuple):
    """Which variables are 1. No choice beats it by more than ``slack``, which is 0 if proven."""

    taken: Flags
    slack: float


@contextlib.contextmanager
def _silenced() -> Iterator[None]:
    """HiGHS prints the odd debugging line whatever it is told, which would spoil JSON output."""
    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError, ValueError, AttributeError):  # there is no such stream
            sys.stdout.flush()
            kept = os.dup(1)
            stack.callback(os.close, kept)
            stack.callback(os.dup2, kept, 1)
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), 1)
            stack.callback(ctypes.CDLL(None if os.name == "posix" else "ucrtbase").fflush, None)
        yield


def _call(clock: Clock, **problem: Any) -> Any:
    """In a thread of its own, since Python sees no signal while HiGHS works."""
    from scipy.optimize import milp

    future: Future[Any] = Future()

    def run() -> None:
        try:
            future.set_result(milp(**problem))
        except BaseException as error:
            future.set_exception(error)

    with _silenced():
        threading.Thread(target=run, daemon=True).start()
        while True:
            start = time.monotonic()
            done = wait([future], _LOOK_SECONDS).done
            clock.add(time.monotonic() - start)
            if done:
                return future.result()


def minimise(costs: Floats, constraints: Any, gap: float, clock: Clock) -> Answer | None:
    """The binary variables of least cost, to within a relative ``gap``; None if there are none.

    One call takes at most half of the time that is left, so that later ones have some too.
    """
    scale = 1e4 / (np.abs(costs).max() or 1)
    problem = {"c": costs * scale, "integrality": 1, "bounds": (0, 1), "constraints": constraints}
    seconds = max((clock.seconds - clock.spent) / 2, min(_LEAST_SECONDS, clock.seconds))
    result = _call(clock, **problem, options={"time_limit": seconds, "mip_rel_gap": gap})
    clock.ran_out |= result.status == 1
    if result.status == 1 and result.x is None:
        result = _call(clock, **problem, options={"time_limit": _GRACE_SECONDS, "mip_rel_gap": 1})
    if result.status == _INFEASIBLE:
        return None
    if result.x is None:
        raise SolverError(result.message)
    bound = result.mip_dual_bound
    slack = result.fun - (max(bound, 0) if bound is not None and np.isfinite(bound) else 0)
    proven = slack <= max(1e-9 * result.fun, 2e-6)
    return Answer(result.x > 0.5, 0.0 if proven else float(slack / scale))
