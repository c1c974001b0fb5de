"""A search's points, scored as arrays and in chunks."""

import numpy as np
import pytest

import sifopt
from optim.archive import Archive
from optim.engines.exhaustive import explore
from sifopt.search import space
from tests.builders import study, subsystem


@pytest.mark.parametrize("case", ["hipps-wide", "hipps-full", "loop"])
def test_points_score_as_their_plans_do(case):
    loaded, rng = sifopt.load(case), np.random.default_rng(0)
    for index, part in enumerate(space.problem_of(loaded).parts):
        points = np.column_stack([axis.from_unit(rng.random(12)) for axis in part.axes])
        expected = space.screened_scores(loaded, index, space.plans_at(loaded, index, points))
        assert part.score(points) == pytest.approx(expected, rel=1e-11, abs=0, nan_ok=True)


def test_long_calendars_show_progress_after_fewer_options():
    def reports(partial):
        proofs = {"min": "101 d", "max": "200 d", "step": "1 d"}
        valves = subsystem(proof_test_interval=proofs, partial_test_interval=partial)
        seen = []
        explore(Archive(space.problem_of(study(valves)), 100, lambda n, _: seen.append(n)), 0)
        return seen

    assert reports("1 mo") == [100]
    assert reports("1 h")[0] < reports("1 h")[-1] == 100
