import itertools

import numpy as np
import pytest

from moveleira_gui.patterns.pricing.pricer import EXACT, QUICK, Pricer
from moveleira_gui.shop.project.families import FAMILIES
from tests.jobs import best_in_groups, best_in_stages, furniture, job_of, tiny_job, verify_column

pytestmark = pytest.mark.usefixtures("kernels")
SEEDS = range(25)


def values_for(job, seed):
    return (job.areas / 1e6 * np.random.default_rng(seed).uniform(0.5, 1.5, len(job.parts))).round(
        3
    )


def best_worth(job, values):
    column = Pricer(job).columns(0, values, job.demand, EXACT)[0]
    verify_column(job, column)
    return column.worth(values)


@pytest.mark.parametrize(("family", "stages"), [("2-stage", 2), ("3-stage", 3)])
def test_staged_patterns_match_brute_force(family, stages):
    for seed in SEEDS:
        job = tiny_job(seed, family)
        values = values_for(job, seed)
        assert best_worth(job, values) == pytest.approx(best_in_stages(job, values, stages)), seed


@pytest.mark.parametrize("family", [family for family in FAMILIES if family.endswith("group")])
def test_group_patterns_match_brute_force(family):
    for seed in SEEDS:
        job = tiny_job(seed, family)
        values = values_for(job, seed)
        assert best_worth(job, values) == pytest.approx(best_in_groups(job, values)), seed


def test_the_ceiling_of_free_cuts_matches_brute_force():
    for seed in SEEDS:
        job = tiny_job(seed, "guillotine")
        values = values_for(job, seed)
        ceiling, _column = Pricer(job).ceiling(0, values, job.demand)
        assert ceiling == pytest.approx(best_in_stages(job, values, 12), rel=1e-6), seed


def test_a_bar_with_limits_matches_brute_force():
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        parts = [(int(rng.integers(5, 50)), None, int(rng.integers(1, 4))) for _ in range(5)]
        job = job_of(parts, [(100, None)], kerf=1)
        values = rng.uniform(1, 9, 5)
        every = np.array(list(itertools.product(*(range(n + 1) for n in job.demand))))
        fitting = every[every @ job.areas <= job.rooms[0, 0]]
        assert best_worth(job, values) == pytest.approx((fitting @ values).max()), seed


@pytest.mark.parametrize("family", FAMILIES)
def test_patterns_keep_their_limits_and_stay_under_the_ceiling(family):
    for seed in range(6):
        job = job_of(furniture(seed, 12, 1, 4), patterns=family, kerf=3.2, trim=7.5)
        values = values_for(job, seed)
        columns = Pricer(job).columns(0, values, job.demand, QUICK)
        ceiling, _column = Pricer(job).ceiling(0, values, job.demand)
        assert columns
        for column in columns:
            verify_column(job, column)
            assert (column.counts <= job.demand).all()
            assert column.worth(values) <= ceiling


@pytest.mark.parametrize("family", FAMILIES)
def test_tiny_parts_fill_a_sheet_too(family):
    job = job_of([(40, 30, 9000), (55, 25, 9000)], patterns=family, kerf=4)
    column = Pricer(job).columns(0, job.areas, job.demand, QUICK)[0]
    assert column.worth(job.areas) > 0.95 * job.room_areas[0]


def test_a_finer_unit_of_length_costs_no_more_work():
    parts = furniture(0, 8, 50, 90)
    works = []
    for extra in (0, 0.001):
        job = job_of([(length + extra, *rest) for length, *rest in parts])
        pricer = Pricer(job)
        pricer.columns(0, values_for(job, 0), job.demand, EXACT)
        works.append(pricer.work)
    assert works[1] < 1.5 * works[0]
