"""Small orders: the subset programme and the paper's model, against brute force."""

import pytest

from moveleira_gui.planning.schedule.planner import schedule
from moveleira_gui.shop.errors import InputError, NoPlanError
from moveleira_gui.shop.options import SOLVERS, Options
from moveleira_gui.shop.project.validation import read_project
from tests.due_shops import brute_force, paper_bars, rush, with_dates, workshop
from tests.shops import document

pytestmark = pytest.mark.usefixtures("work_clock")


def plan(doc, **options):
    return schedule(read_project(doc), Options(**{"seconds": 120} | options))


@pytest.mark.parametrize("seed", range(6))
def test_the_papers_problem_is_solved_and_proven(seed):
    doc = paper_bars(6, seed)
    result = plan(doc)
    assert result.cost == result.bound == brute_force(doc)
    assert result.optimal


@pytest.mark.parametrize("seed", range(30))
def test_so_are_products_stacks_cycle_times_and_limited_stock(seed):
    doc = workshop(seed)
    result = plan(doc)
    assert result.cost == result.bound == brute_force(doc)
    assert result.optimal


def test_fifteen_pieces_are_proven():
    result = plan(paper_bars(15, 1))
    assert result.optimal and result.bound == result.cost


def test_the_cheapest_plan_comes_along_in_its_best_order():
    result = plan(rush())
    assert (result.timetable.bars, result.timetable.late_orders) == (3, [])
    assert (result.cheapest.bars, result.cheapest.cost) == (2, 60 + 5 * 10)


def test_the_lateness_of_orders_with_no_penalty_comes_first_and_stays_out_of_the_cost():
    result = plan(with_dates(rush(), [(900, None), (9000, None)] * 2, minutes=500))
    assert (result.timetable.bars, result.cost, result.bound) == (4, 120, 60)
    assert sum(completion.lateness for completion in result.timetable.completions) == 100


def test_an_urgent_order_goes_before_a_normal_one():
    doc = with_dates(document([(900, None, 1)] * 2, [(1000, None)]), [(1, None)] * 2)
    doc["orders"][1]["priority"] = "urgent"
    assert plan(doc).timetable.late_orders == [0]


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    "doc",
    [paper_bars(6, 7), paper_bars(5, 8), workshop(1, stacks=False), workshop(4, stacks=False)],
)
def test_the_papers_model_finds_the_same_optimum(doc, solver):
    result = plan(doc, method="disjunctive", solver=solver)
    assert result.cost == result.bound == plan(doc).cost
    assert result.optimal and not result.notes


def test_the_papers_model_claims_no_bound_where_stacks_could_do_better():
    doc = document([(900, None, 3)], [(1000, None)], material={"thickness": 10}, height=30)
    result = plan(with_dates(doc, [(1, 5)]), method="disjunctive")
    assert len(result.timetable.cycles) == 3 and result.cost > plan(doc).cost
    assert result.bound is None and "one bar at a time" in result.notes[0]


@pytest.mark.parametrize(
    ("doc", "cause"), [(paper_bars(40, 0), "have 40"), (workshop(0, family="2-stage"), "panels")]
)
def test_the_papers_model_refuses_what_it_cannot_take_and_names_the_default(doc, cause):
    with pytest.raises(InputError, match=f"{cause}.*auto"):
        plan(doc, method="disjunctive")


@pytest.mark.parametrize("method", ["auto", "disjunctive"])
def test_short_stock_says_what_to_buy(method):
    doc = rush()
    doc["stock"][0]["quantity"] = 1
    with pytest.raises(NoPlanError, match="Buy 1 more of S1"):
        plan(doc, method=method, seconds=5)
