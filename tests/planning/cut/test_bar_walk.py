"""The kernels for bars, run by counted work alone."""

import random

import numpy as np
import pytest

from moveleira_gui.patterns.job import LENGTH
from moveleira_gui.patterns.pricing.bar_knapsack import many_columns
from moveleira_gui.patterns.search.bars.state import COST, FIGURES, LAYOUTS, SPREAD, Aim
from moveleira_gui.planning.cut.bar_walk import instance_of, walk
from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.cut.strategies.bar_layouts import GOALS
from moveleira_gui.planning.runtime.budget import Budget
from tests.bars import AMPLE, bars, job_of

pytestmark = pytest.mark.usefixtures("kernels")


def random_job(seed, kinds, most, stock, **settings):
    draw = random.Random(seed)
    parts = [(round(draw.uniform(200, 2400), 3), draw.randint(1, most)) for _kind in range(kinds)]
    return job_of(bars(parts, stock, kerf=3.175, **settings))


def fits(job, column):
    return column.counts @ job.shapes[:, LENGTH] <= job.rooms[column.stock, 0]


@pytest.mark.parametrize("seed", range(3))
def test_columns_from_a_coarse_grid_fit_keep_the_demand_and_pay(seed):
    job = random_job(seed, 30, 3, [(6000, 1), (3500.5, 0.55)])
    values = job.areas / job.room_areas[0] * np.random.default_rng(seed).uniform(0.9, 1.2, 30)
    columns, _work = many_columns(job, values, job.weights)
    assert len({column.key for column in columns}) == len(columns) > 1
    for column in columns:
        assert fits(job, column) and (column.counts <= job.demand).all()
        assert column.worth(values) > job.weights[column.stock]


@pytest.mark.parametrize("surplus", [False, True])
@pytest.mark.parametrize("in_bulk", [False, True])
def test_a_plan_of_many_layouts_improves_and_stays_whole(in_bulk, surplus):
    job = random_job(
        1, PARAMS.window + 40, 4, [(6000, 10), (4000, 6, 5), (2500, 0, 2)], surplus=surplus
    )
    start = CutSolution(
        job, [(job.homogeneous(0, part, 1), n) for part, n in enumerate(job.demand)]
    )
    weights, budget = np.zeros(FIGURES), Budget(AMPLE)
    weights[[COST, LAYOUTS, SPREAD]] = 100, 3, 100
    instance, aim = instance_of(job, None, budget), Aim(weights, 0.0, in_bulk)
    end, found = walk(start, instance, aim, GOALS, 0.03, budget, np.random.default_rng(0))
    assert found
    for solution in [end, *found]:
        assert solution.cost < 0.7 * start.cost
        assert not solution.missing and (solution.used <= job.held).all()
        assert all(fits(job, column) for column, _count in solution.runs)
