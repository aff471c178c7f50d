"""The saw's time and rules in the default method. Random shops with them are tested apart."""

import numpy as np
import pytest

from moveleira_gui.models.availability import solves
from moveleira_gui.patterns.pricing.pricer import Pricer
from moveleira_gui.planning.cut.planner import plan_cuts
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.cut.state import SearchState
from moveleira_gui.planning.cut.strategies.save_stock import squeezed
from moveleira_gui.planning.lp.integer import solve_cover
from moveleira_gui.planning.lp.master import Master
from moveleira_gui.planning.lp.timed import dive_in_stacks
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.schedule.planner import schedule
from moveleira_gui.shop.errors import NoPlanError
from moveleira_gui.shop.options import SOLVERS, Options
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.sheet.piles import most_piles
from moveleira_gui.shop.sheet.saw_work import USUAL, work_of
from moveleira_gui.shop.sheet.steps import work_asked
from tests.due_shops import brute_force, workshop
from tests.jobs import best_in_stages, furniture, job_of, tiny_job, verify_column
from tests.shops import shop

pytestmark = pytest.mark.usefixtures("work_clock")
TIMES = {"cycle_minutes": 2, "cut_seconds": 10, "turn_seconds": 30, "setup_minutes": 3}
SERIES = {"material": {"stack": 5}, "kerf": 4, "surplus": True}


def planned(project, seconds=1, **options):
    return plan_cuts(project, Options(seconds=seconds, **options))


def test_a_series_trades_sheets_for_time_in_few_choices_and_beats_a_plan_that_ignores_time():
    parts = furniture(3, 8, 100, 400)
    timed = shop(parts, **SERIES, **TIMES)
    result = planned(timed, 3)
    plans, (blind, *_more) = (
        result.materials[0].plans,
        planned(shop(parts, **SERIES)).materials[0].plans,
    )
    cutting = sum(
        -(-p.count // 5) * work_of(timed.saw, p.tree).seconds(timed.saw) for p in blind.patterns
    )
    assert 1 < len(plans) <= 14
    assert [plan.minutes for plan in plans] == sorted(
        (plan.minutes for plan in plans), reverse=True
    )
    assert plans[-1].minutes < 0.9 * (2 * blind.cycles + 3 * blind.layouts + cutting / 60)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_model_takes_a_sheet_more_only_where_the_minutes_are_worth_it(solver):
    job = job_of([(1000, 500, 3), (1000, 500, 1)], [(1000, 1000)], **SERIES | {"kerf": 0}, **TIMES)
    second = int(np.flatnonzero(job.shapes[:, 2] == 1)[0])
    columns = [job.homogeneous(0, 0, 2), job.column(0, np.array([[0, 0, 0], [second, 0, 500_000]]))]
    for weight, most, counts in ((0.01, None, [1, 1]), (1, None, [0, 3]), (1, 2.1, [1, 1])):
        runs = solve_cover(job, columns, solver, Budget(10), None, weight, most)
        assert [count for _column, count in runs] == counts


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_result_names_the_model_and_its_solver(solver):
    doc = shop(furniture(1, 4, 50, 200), **SERIES, **TIMES)
    options = Options(seconds=20, solver=solver)
    result = plan_cuts(doc, options, stop=lambda: solves["saw-time", solver] > 0)
    assert ("saw-time", solver) in {run[:2] for run in result.models}


def test_with_no_times_four_small_parts_share_one_strip():
    (pattern,) = planned(shop([(65, 51, 4)], kerf=4)).materials[0].plans[0].patterns
    assert work_asked(pattern.tree).seconds(USUAL) <= 5 * 10 + 30


@pytest.mark.parametrize("cap", [1, 3, 11])
def test_a_cap_on_piles_is_kept_and_a_loose_one_costs_nothing(cap):
    parts = furniture(5, 12, 10, 40)
    (material,) = planned(shop(parts, piles=cap, surplus=True)).materials
    assert all(most_piles(plan.patterns) <= cap for plan in material.plans)
    assert cap < 11 or material.plans[0].cost <= material.bound + 1


def test_a_cap_that_makes_the_stock_short_is_named():
    project = shop([(1000, 500, 1), (1000, 400, 1)], [(1000, 1000, 1, 1)], piles=1)
    with pytest.raises(NoPlanError, match="cap of 1 open piles") as refusal:
        planned(project, 0.3)
    assert not refusal.value.proven
    assert planned(project, 0.3, buy=True).materials[0].plans[0].stock_used == 2
    assert planned(project, 0.3, partial=True).left_out == {1: 1}


@pytest.mark.parametrize("first_cut", ["length", "width"])
@pytest.mark.parametrize("stages", [2, 3])
def test_the_ceiling_under_a_rule_for_the_first_cut_agrees_with_brute_force(stages, first_cut):
    for seed in range(12):
        job = tiny_job(seed, f"{stages}-stage", first_cut=first_cut)
        values = np.random.default_rng(seed).uniform(0.5, 1.5, len(job.parts)) * job.areas / 1e6
        ceiling, _column = Pricer(job).ceiling(0, values, job.demand)
        assert ceiling == pytest.approx(best_in_stages(job, values, stages), abs=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_a_sequences_bound_holds_with_cuts_and_set_ups(seed):
    doc = workshop(seed)
    doc["saw"] |= {"cut_seconds": 30, "setup_minutes": 2}
    result, least = schedule(read_project(doc), Options(seconds=0.3)), brute_force(doc)
    assert (result.bound or 0) - 1e-6 <= least <= result.cost + 1e-6
    assert not result.optimal or result.cost == pytest.approx(least)


@pytest.mark.parametrize("width", [None, 1000])
def test_a_plan_may_take_no_time_where_only_turns_do(width):
    project = shop([(300, width, 40), (450, width, 30)], [(1000, width)], turn_seconds=30)
    assert planned(project, 0.3).materials[0].plans[0].minutes == 0


@pytest.mark.parametrize("seed", range(4))
def test_a_dive_that_fixes_several_runs_at_once_keeps_the_demand_and_the_stock(seed):
    stock = [(2750, 1830, 1, 30), (2440, 1220, 0.7)]
    job = job_of(furniture(seed, 7, 60, 300), stock, **SERIES | {"surplus": seed % 2 == 0}, **TIMES)
    master = Master(job)
    master.price_time(0.01)
    runs = dive_in_stacks(master, Budget(), np.random.default_rng(seed), at_once=0.6)
    assert not job.after(runs).demand.any() and job.after(runs).held.min() >= 0
    assert job.surplus or (job.made_by(runs) == job.demand).all()
    for column, _count in runs:
        verify_column(job, column)


def test_the_short_runs_at_the_end_of_a_plan_are_squeezed_onto_fewer_sheets():
    job = job_of([(500, 500, 44)], [(1000, 1000, 1)], **TIMES)
    plan = CutSolution(job, [(job.homogeneous(0, 0, 4), 8), (job.homogeneous(0, 0, 3), 4)])
    state = SearchState(
        plan, Options(), Budget(), 1, np.random.default_rng(0), lambda _update: None
    )
    assert squeezed(state, plan, 10 * job.weights[0]) is plan  # the area is too small
    assert squeezed(state, plan, 11 * job.weights[0]).sheets == state.best.sheets == 11
    assert not state.best.missing
