"""Have jobs done by the workers, and keep finished ones so that they are never redone."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from pathlib import Path

from optim.archive import Progress
from sifopt.errors import StudyError
from sifopt.plant.planning import Planned
from sifopt.plant.workers import Workers
from sifopt.storage.lines import appending, read_lines
from sifopt.storage.version import __version__
from sifopt.study.study import digest_of
from sifopt.study.validation import Document

STATE = Path("plant-state", "functions.jsonl")
_STATE_FORMAT = 1

#: Opens the display of a stage's progress, under a title.
Stage = Callable[[str], AbstractContextManager[Progress]]
#: Takes a plural noun for some jobs, and the jobs. Returns their results in the same order.
Runner = Callable[[str, Sequence[Document]], list[Planned]]


@contextlib.contextmanager
def running(
    workers: Workers, out: Path | None, stage: Stage, say: Callable[[str], None]
) -> Iterator[Runner]:
    """With ``out``, jobs that are unchanged since an earlier run are reused."""
    earlier: dict[str, Planned] = {
        line["key"]: line["planned"]
        for line in (read_lines(out / STATE) if out else ())
        if line.get("version") == __version__ and isinstance(line.get("key"), str)
        if "planned" in line
    }
    done: dict[str, Planned] = {}
    with contextlib.ExitStack() as stack:
        write = stack.enter_context(appending(out / STATE, say)) if out else lambda line: None
        plan = stack.enter_context(workers.opened())

        def finish(what: str, jobs: dict[str, Document], count: int) -> None:
            with stage(f"Scoring {what}") as progress, contextlib.closing(plan(jobs)) as batches:
                for batch in batches:
                    for key, planned in batch.items():
                        head = {"format": _STATE_FORMAT, "version": __version__, "key": key}
                        write(head | {"planned": planned})
                        del jobs[key]
                    done.update(batch)
                    progress(count - len(jobs), count)

        def run(what: str, jobs: Sequence[Document]) -> list[Planned]:
            keys = list(map(digest_of, jobs))
            if reused := sum(key in earlier for key in keys):
                say(f"Reusing {reused:,} of {len(keys):,} {what} from an earlier run.")
            done.update({key: earlier.pop(key) for key in keys if key in earlier})
            wanted = dict(zip(keys, jobs, strict=True))
            try:
                finish(
                    what, {key: job for key, job in wanted.items() if key not in done}, len(wanted)
                )
            except StudyError as error:
                if not (out and done):
                    raise
                raise StudyError(f"{error} Finished functions are kept for the next run.") from None
            return [done[key] for key in keys]

        yield run
