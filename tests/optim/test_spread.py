import numpy as np
import pytest

from optim.spread import spread


def test_a_spread_is_even_on_a_log_scale_wherever_the_points_crowd():
    along = np.sort(np.r_[np.linspace(0, 1, 500), np.linspace(0.001, 0.05, 5000)])
    rows = spread(np.column_stack([10**along, 100 ** (1 - along)]), 17)
    assert (len(rows), rows[0], rows[-1]) == (17, 0, len(along) - 1)
    # Boxes are halves of halves, so no gap is as much as twice the even one.
    assert np.diff(along[rows]).max() < 2 / 16


@pytest.mark.parametrize("count", [1, 3, 4, 20, 59, 60, 99])
def test_a_spread_has_its_count_and_its_pinned_rows(count):
    scores = np.random.default_rng(0).integers(0, 3, (60, 3)).astype(float)  # zeros and repeats
    rows = spread(scores, count, [7, 8, 30, 7]).tolist()
    assert rows == sorted(set(rows))
    assert len(rows) == min(max(count, 3), 60)
    assert {7, 8, 30} <= set(rows)
