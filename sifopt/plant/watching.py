"""Collect a cluster's results, and give up on one that has stopped. Dask would wait for ever."""

import time
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from typing import Any

from sifopt.errors import StudyError
from sifopt.plant import cluster
from sifopt.storage.version import __version__

#: How long a cluster may do no work at all. One function may take as long as it needs.
IDLE_SECONDS = 60.0
_LOOK_SECONDS = 1.0
_PAUSE_SECONDS = 0.02
_SCHEDULER_LOST = "The cluster's scheduler no longer answers. Start it again."


class _Watch:
    """When the cluster was last seen to work."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._heartbeats: dict[str, float] = {}
        self._worked = self._looked = time.monotonic()

    def saw_work(self) -> None:
        self._worked = self._looked = time.monotonic()

    def _workers(self) -> dict[str, Any]:
        client = self._client
        try:
            found = client.sync(client.scheduler.identity, callback_timeout=IDLE_SECONDS)
        except (OSError, AttributeError, RuntimeError, CancelledError):  # or the client has closed
            raise StudyError(_SCHEDULER_LOST) from None
        return dict(found["workers"])

    def check(self) -> None:
        """Raise if no worker has been at work for too long, on our tasks or on another's."""
        if time.monotonic() - self._looked < _LOOK_SECONDS:
            return
        workers, earlier = self._workers(), self._heartbeats
        self._looked = time.monotonic()
        self._heartbeats = {name: each["last_seen"] for name, each in workers.items()}
        if any(
            each["last_seen"] != earlier.get(name)
            and each["metrics"].get("task_counts", {}).get("executing")
            for name, each in workers.items()
        ):
            self.saw_work()
        elif self._looked - self._worked > IDLE_SECONDS:
            if not workers:
                why = "it has no workers. Check that they are started and have enough memory."
            elif any(each["status"] == "paused" for each in workers.values()):
                why = "its workers are paused for lack of memory. Give them more, or use fewer."
            else:
                why = "its workers do not answer. Start them again."
            raise StudyError(f"The cluster has done no work for {IDLE_SECONDS:g} s: {why}")


def _failure(error: BaseException) -> StudyError:
    if isinstance(error, StudyError):
        return error
    if isinstance(error, CancelledError):
        return StudyError(_SCHEDULER_LOST)
    if isinstance(error, ImportError):
        return StudyError(
            f"A worker cannot load sifopt {__version__} ({cluster.cause(error)}). "
            "Install that version on every worker."
        )
    return StudyError(
        f"The cluster failed ({type(error).__name__}: {cluster.cause(error)}). Check that each "
        f"worker has enough memory, sifopt {__version__} and this computer's version of Dask."
    )


def results_of(client: Any, futures: Iterable[Any]) -> Iterator[dict[str, Any]]:
    """Each result as it comes. The scheduler hands a dead worker's tasks to the others."""
    from distributed import as_completed

    # Results are fetched in the background, since one whose worker has died may never come.
    waiting = as_completed(loop=client.loop, with_results=True, raise_errors=False)
    try:
        waiting.update(list(futures))
    except Exception as error:
        raise _failure(error) from None
    watch = _Watch(client)
    while not waiting.is_empty():
        if not waiting.has_ready():
            watch.check()
            time.sleep(_PAUSE_SECONDS)
            continue
        errors = []
        for _, result in waiting.next_batch():
            if isinstance(result, tuple):  # an exception, between its type and its traceback
                errors.append(result[1])
            elif isinstance(result, BaseException):
                errors.append(result)
            else:
                yield result
        if errors:
            raise _failure(errors[0])
        watch.saw_work()
