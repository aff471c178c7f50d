"""Poldi and Arenales' roundings, and the pattern reduction."""

import pytest

from moveleira_gui.planning.cut.papers.residual import first_fit_decreasing, fullest_first
from moveleira_gui.planning.lp.column_generation import solve_lp
from moveleira_gui.planning.lp.master import Master
from moveleira_gui.planning.runtime.budget import Budget
from tests.bars import AMPLE, WORKED_EXAMPLE, bars, every_way, job_of, planned, tiny_order
from tests.shops import shop

pytestmark = pytest.mark.usefixtures("kernels")
ROUNDINGS = ("ffd", "greedy", "nova")


def test_the_lp_of_the_worked_example_is_the_papers():
    job = job_of(bars(WORKED_EXAMPLE))
    master = Master(job)
    assert solve_lp(master, Budget(AMPLE)).usage.sum() == pytest.approx(13.325)


@pytest.mark.parametrize("method", ROUNDINGS)
def test_each_rounding_reaches_the_bound_of_the_worked_example(method):
    material = planned(bars(WORKED_EXAMPLE), method)
    assert material.plans[0].stock_used == material.bound == 14


def test_ffd_starts_with_the_longest_and_greedy_with_the_fullest():
    job = job_of(bars([(300, 2), (600, 1), (350, 2), (90, 1)]))

    def patterns(heuristic):
        return [column.counts.tolist() for column, _count in heuristic(job, Budget(AMPLE))]

    assert patterns(first_fit_decreasing) == [[0, 1, 1, 0], [2, 0, 1, 0], [0, 0, 0, 1]]
    assert patterns(fullest_first) == [[1, 0, 2, 0], [1, 1, 0, 1]]


def test_the_reduction_repeats_the_worked_example():
    (plan,) = planned(bars(WORKED_EXAMPLE), "reduction").plans
    assert sorted(pattern.count for pattern in plan.patterns) == [1, 1, 3, 9]


@pytest.mark.parametrize("rounding", ROUNDINGS)
def test_the_reduction_starts_from_any_of_the_roundings(rounding):
    before = planned(bars(WORKED_EXAMPLE), rounding).plans[0].layouts
    material = planned(bars(WORKED_EXAMPLE), "reduction", rounding=rounding)
    assert f"from {before} layouts to {material.plans[0].layouts}" in material.notes[0]


def test_the_reduction_keeps_an_original_plan_that_it_cannot_better():
    material = planned(bars([(500, 6), (250, 12)]), "reduction")
    assert material.plans[0].layouts == 1
    material = planned(bars([(900, 5), (800, 7)]), "reduction")
    assert material.plans[0].layouts == 2
    assert "original plan was kept" in material.notes[0]


def test_the_reduction_saves_layouts_on_panels():
    project = shop([(900, 600, 24), (700, 450, 36), (1200, 300, 12), (400, 350, 48)], kerf=4)
    original, reduced = (planned(project, method).plans[0] for method in ("nova", "reduction"))
    assert reduced.layouts < original.layouts
    assert reduced.cost <= 1.1 * original.cost


@pytest.mark.parametrize("seed", range(5))
def test_the_bound_is_never_above_the_least_cost(seed):
    parts, stock = tiny_order(seed), [(1000, 10, 9), (700, 6.5, 1), (450, 0, 1)]
    least = min(way.cost for way in every_way(parts, stock, kerf=4))
    for method in (*ROUNDINGS, "reduction", "afm-p"):
        material = planned(bars(parts, stock, kerf=4), method)
        assert 0 < material.bound <= least <= material.plans[0].cost


@pytest.mark.parametrize("method", [*ROUNDINGS, "reduction", "afm-p", "leftover-1", "leftover-2"])
def test_there_is_a_plan_even_with_no_time(method):
    project = bars(WORKED_EXAMPLE, material={"thickness": 10}, height=40)
    assert planned(project, method, seconds=0).plans[0].stock_used >= 14
