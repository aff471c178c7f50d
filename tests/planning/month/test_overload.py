"""Shifts in a month whose periods are full to the minute."""

import random
from dataclasses import replace

import numpy as np
import pytest

from moveleira_gui.planning.month import shifting
from moveleira_gui.planning.month.opening import first_search
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.project.validation import read_project
from tests.jobs import furniture
from tests.shops import document

pytestmark = pytest.mark.usefixtures("kernels")


def first_plan(seed):
    """Return the first plan of a month whose orders are all due in half the time that they take."""
    rng, saw = random.Random(seed), {"cycle_minutes": 6, "setup_minutes": 3, "hour_cost": 120}
    doc = document(furniture(seed, 10, 1, 2), [(2750, 1830, 170)], material={"stack": 4}, **saw)
    doc["horizon"] = {"minutes": [90] * 12}
    doc["orders"] = [
        {"item": rng.choice(doc["parts"])["id"], "quantity": rng.randint(20, 120)}
        | {"due": rng.randint(30, 300), "penalty": rng.choice((1, 3, 8))}
        for _order in range(30)
    ]
    return first_search(read_project(doc), Options(), Budget(), None, lambda _search: None, []).best


def test_loose_shifts_end_within_the_periods_and_beat_strict_ones(monkeypatch):
    plans, costs = [first_plan(seed) for seed in range(4)], []
    for chance in (0, 1):
        monkeypatch.setattr(shifting, "PARAMS", replace(PARAMS, loose_chance=chance))
        tried = [
            [
                shifting.shifted(plan, 0.06, 0.1, np.random.default_rng(k), Budget())
                for k in range(3)
            ]
            for plan in plans
        ]
        best = [min(own, key=lambda each: each.rank) for own in tried]
        assert all(each.is_sound() and not each.overtime for each in best)
        costs.append(sum(each.cost for each in best))
    assert costs[1] < costs[0]
