"""Coupled choices against a listing of all of them."""

from itertools import product

import numpy as np
import pytest

from optim.coupled import highs, programme, tradeoff
from optim.coupled.highs import Clock
from optim.coupled.programme import Programme
from optim.coupled.rules import Item, Rule, cost_of, independent_parts, load_of

CHEAPEST = np.array([[1.0, 0, 0], [0, 1, 0]])


@pytest.fixture(params=["ways", "sums"])
def either_form(request, monkeypatch):
    if request.param == "sums":
        monkeypatch.setattr(programme, "MOST_LISTED", 0)


def random_problem(seed):
    """Whole numbers, so that ties and exact fits are common."""
    rng = np.random.default_rng(seed)
    sizes = rng.integers(1, 5, 5)
    items = {
        number: Item(rng.integers(0, 6, (size, 2)) * 1.0, rng.integers(0, 6, size) * 1.0)
        for number, size in enumerate(sizes)
    }
    rules = []
    for _ in range(3):
        own, width = rng.choice(5, rng.integers(1, 4), replace=False).tolist(), rng.integers(1, 3)
        uses = {item: rng.integers(0, 6, (sizes[item], width)) * 1.0 for item in own}
        for use in uses.values():
            use[rng.random(len(use)) < 0.05, 0] = np.inf
        rules.append(Rule(uses, rng.integers(2, 5, width) * 1.0 * len(own)))
    return items, rules, rng.choice([None, 9, 12])


def feasible(items, rules):
    for rows in product(*(range(len(item.load)) for item in items.values())):
        totals = (sum(use[rows[i]] for i, use in rule.uses.items()) for rule in rules)
        if all((total <= rule.most).all() for total, rule in zip(totals, rules, strict=True)):
            yield dict(enumerate(rows))


def test_the_choice_is_the_best_of_all(either_form):
    solved = 0
    for seed in range(100):
        items, rules, cap = random_problem(seed)
        allowed = [c for c in feasible(items, rules) if cap is None or load_of(items, c) <= cap]
        found = Programme(items, rules, cap is not None).solve(CHEAPEST, Clock(60), cap)
        assert bool(found) == bool(allowed), seed
        if found:
            costs = [(cost_of(items, c), cost_of(items, c, 1)) for c in (found.choice, *allowed)]
            assert (found.choice in allowed, costs[0], found.slacks) == (True, min(costs), (0, 0))
            solved += 1
    assert 25 < solved < 100


def test_no_tolerance_lets_a_rule_or_the_cap_be_broken(either_form):
    hair = np.array([0.5 + 4e-9, 0.1])
    items = {number: Item(np.array([[0.0, 0], [1 + number, 0]]), hair) for number in (0, 1)}
    rule = Rule(dict.fromkeys(items, hair[:, None]), np.array([1.0]))
    assert Programme(items, [rule], False).solve(CHEAPEST, Clock(60)).choice == {0: 1, 1: 0}
    assert Programme(items, [], True).solve(CHEAPEST, Clock(60), cap=1).choice == {0: 1, 1: 0}


def test_a_search_that_is_cut_short_says_how_far_off_it_may_be(monkeypatch):
    from scipy import optimize

    def stopped(c, **_):
        taken = np.array([0, 1.0])
        return optimize.OptimizeResult(status=1, x=taken, fun=c[1], mip_dual_bound=0.75 * c[1])

    monkeypatch.setattr(optimize, "milp", stopped)
    clock = Clock(1)
    assert highs.minimise(np.array([30.0, 40]), None, 0, clock).slack == pytest.approx(10)
    assert clock.ran_out


def test_parts_are_joined_through_any_item():
    assert independent_parts([[0, 1], [2], [], [3, 1], [4, 3]]) == [[0, 3, 4], [1], [2]]


def test_fronts_add_by_their_steepest_steps():
    first, second = (
        np.array([[1.0, 10], [2, 4], [3, 3.9], [4, 2], [5, 2]]),
        np.array([[0.0, 9], [3, 0]]),
    )
    assert tradeoff.added([first, second]).tolist() == [[1, 19], [2, 13], [5, 4], [7, 2]]


def test_every_point_of_a_front_is_undominated():
    traced = 0
    for seed in range(20):
        items, rules, _ = random_problem(seed)
        every = np.array([[load_of(items, c), cost_of(items, c)] for c in feasible(items, rules)])
        if len(every):
            points = tradeoff.front(items, rules, Clock(60))
            assert points.min(axis=0).tolist() == every.min(axis=0).tolist()
            assert not any(((every <= p).all(1) & (every < p).any(1)).any() for p in points)
            traced += len(points)
    assert traced > 20
