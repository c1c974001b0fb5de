"""Where functions are planned: in this process, or on a Dask cluster."""

from collections.abc import Generator, Mapping
from dataclasses import dataclass

from sifopt.errors import StudyError
from sifopt.plant import cluster
from sifopt.plant.planning import Planned, plan_batch
from sifopt.plant.watching import results_of
from sifopt.storage.version import __version__
from sifopt.study.validation import Document

#: Functions in one task: enough to hide the scheduler's overhead, few enough to lose little.
_BATCH = 20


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

    def plan(self, documents: Mapping[str, Document]) -> Generator[dict[str, Planned], None, None]:
        """Plan the documents, yielding batches as they finish."""
        items = list(documents.items())
        if not items or not (self.count or self.scheduler is not None):
            yield from (plan_batch([item], __version__) for item in items)
            return
        size = max(1, min(_BATCH, len(items) // 16))
        batches = (items[start : start + size] for start in range(0, len(items), size))
        with cluster.connected(self.count, self.scheduler) as client:
            yield from results_of(
                client, (cluster.submit(client, plan_batch, each, __version__) for each in batches)
            )
