"""Where functions are planned: on this computer, or on a Dask cluster."""

import contextlib
from collections.abc import Callable, Generator, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from optim.cores import shared_out
from sifopt.errors import StudyError
from sifopt.plant import cluster
from sifopt.plant.planning import Results, plan_batch
from sifopt.plant.watching import results_of
from sifopt.storage.version import __version__
from sifopt.study.validation import Document

#: Functions in one task: enough to hide overheads, few enough to lose little.
_BATCH = 20

#: Results by their keys, some at a time as they finish.
Batches = Generator[Results, None, None]
Planner = Callable[[Mapping[str, Document]], Batches]


@dataclass(frozen=True)
class Workers:
    """A local cluster of ``count`` processes, or the one at ``scheduler``, or else none."""

    count: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.count and self.scheduler is not None:
            raise StudyError(
                "--workers starts a cluster and --scheduler joins one. Give only one of them."
            )
        if isinstance(self.scheduler, str):
            cluster.check_address(self.scheduler)

    @contextlib.contextmanager
    def opened(self) -> Iterator[Planner]:
        """What plans documents. A cluster is started or joined when it is first needed."""
        with contextlib.ExitStack() as stack:

            @cache
            def client() -> Any:
                return stack.enter_context(cluster.connected(self.count, self.scheduler))

            def plan(documents: Mapping[str, Document]) -> Batches:
                items = list(documents.items())
                size = max(1, min(_BATCH, len(items) // 16))
                batches = [items[start : start + size] for start in range(0, len(items), size)]
                if not items or not (self.count or self.scheduler is not None):
                    finished = shared_out(plan_batch, dict(enumerate(batches)), portable=True)
                    with contextlib.closing(finished):
                        yield from (each for done in finished for each in done.values())
                    return
                futures = (cluster.submit(client(), plan_batch, b, __version__) for b in batches)
                yield from results_of(client(), futures)

            yield plan
