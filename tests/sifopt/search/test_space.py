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


def test_options_are_stored_in_menu_order_however_they_are_shared_out(monkeypatch):
    monkeypatch.setattr(space, "_WORK_AT_ONCE", 3000)
    problem = space.problem_of(sifopt.load("hipps"))
    explore(archive := Archive(problem, 10_000), 0)
    part, options = problem.parts[-1], archive.options[-1]
    assert len(part.lots(options.points)) > 10
    assert options.points.tolist() == sorted(options.points.tolist())
    assert options.scores == pytest.approx(part.score(options.points), rel=1e-11, nan_ok=True)
