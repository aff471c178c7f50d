import numpy as np
import pytest

from moveleira_gui.models.horizon_data import HorizonData
from moveleira_gui.planning.horizon.paper import PyomoMaster, column_generation
from moveleira_gui.planning.horizon.planner import plan_horizon
from moveleira_gui.planning.period_lp.master import HorizonMaster
from moveleira_gui.planning.period_lp.solution import HorizonSolution
from moveleira_gui.planning.requests import jobs_for
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.options import SOLVERS, Options
from moveleira_gui.shop.plan.horizon import ShortfallError
from moveleira_gui.shop.project.validation import read_project
from tests.horizons import least_cost, tables, tiny

pytestmark = pytest.mark.usefixtures("kernels")


def plan(document, method, solver="highs"):
    return plan_horizon(read_project(document), Options(seconds=600, method=method, solver=solver))


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_integrated_model_cuts_ahead_of_a_tight_period(solver):
    result = plan(tables(capacity=(20, 20, 3)), "pidcm", solver)
    assert result.cost == pytest.approx(3216)
    assert result.periods[2].cycle_worth == 8


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_separate_models_make_fractions_and_are_marked_as_a_study(solver):
    result = plan(tables(capacity=(20, 20, 3)), "separate", solver)
    assert result.relaxed
    assert result.periods[2].make["table"] == pytest.approx(12 / 1.17)
    assert result.bound <= 3216 < result.cost


@pytest.mark.parametrize("seed", [3, 5, 6])
def test_the_papers_bound_is_below_the_best_whole_plan(seed):
    assert plan(tiny(seed), "pidcm").bound <= least_cost(tiny(seed))


@pytest.mark.parametrize("method", ["pidcm", "separate"])
def test_a_saw_that_is_too_small_is_refused_with_the_period(method):
    with pytest.raises(ShortfallError, match="Period 3 cannot be met"):
        plan(tables(capacity=(2, 2, 1)), method)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_two_masters_have_the_same_value(solver):
    document = tables(capacity=(20, 4, 2), kerf=4)
    document["products"][0] |= {"holding_cost": 1.5, "safety_stock": [3, 0, 2]}
    document["parts"][0]["initial_stock"] = 11
    project = read_project(document)
    data = HorizonData.of(project, jobs_for(project, {"P1": 23, "P2": 68}))
    paper = PyomoMaster(data, solver, None)
    model, _duals = column_generation(paper, Budget(600))
    solution = HorizonSolution(data, paper.pool, data.latest_lots)
    master = HorizonMaster(solution, free_lots=True, least_wood=np.zeros(1))
    master.add(paper.columns)
    base = data.cost(solution.lots, solution.needs, 0 * data.prices)
    assert base + master.solve().value * data.unit == pytest.approx(model.cost())
