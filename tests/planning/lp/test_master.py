import shutil

import pyomo.environ as pyo
import pytest

from moveleira_gui.models.cover import build_cover
from moveleira_gui.models.solver import solve
from moveleira_gui.planning.bounds.stock import area_bound, lp_bound
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.lp.column_generation import homogeneous_columns, solve_lp
from moveleira_gui.planning.lp.integer import solve_cover
from moveleira_gui.planning.lp.master import Master
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.options import SOLVERS
from tests.jobs import furniture, job_of

pytestmark = pytest.mark.usefixtures("kernels")


def solved_master(job):
    master = Master(job)
    master.add(homogeneous_columns(job))
    return master, solve_lp(master, Budget(600))


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_pyomo_master_and_the_direct_one_agree(solver):
    job = job_of(furniture(0, 6, 20, 90), [(2750, 1830, 9), (2000, 1500, 4, 5)], kerf=4)
    master, relaxation = solved_master(job)
    model = build_cover(job, master.columns, whole=False)
    assert solve(model, solver, 60).optimal
    assert pyo.value(model.cost) == pytest.approx(relaxation.value)


@pytest.mark.parametrize("solver", SOLVERS)
def test_either_solver_gives_whole_sheets_near_the_lp(solver):
    job = job_of(furniture(1, 5, 20, 60), patterns="2-group", surplus=True)
    master, relaxation = solved_master(job)
    solution = CutSolution(job, solve_cover(job, master.columns, solver, Budget(60)))
    assert not solution.missing
    assert relaxation.value <= solution.weight < relaxation.value + 2


def test_a_missing_glpk_says_how_to_get_it(monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert not shutil.which("glpsol")
    with pytest.raises(InputError, match="glpk-utils"):
        solve(None, "glpk", 1)


def test_the_lp_proves_what_area_cannot():
    job = job_of([(600, 600, 10)], [(1000, 1000, 3)])
    assert (area_bound(job), lp_bound(job, Budget(600))) == (12, 30)


@pytest.mark.parametrize("work", [0, 0.002, 0.01, 0.05])
def test_a_bound_that_was_cut_short_is_still_a_bound(work):
    job = job_of(furniture(2, 9, 500, 900), patterns="2-stage")
    _master, relaxation = solved_master(job)
    assert area_bound(job) <= lp_bound(job, Budget(600).share(work=work)) < relaxation.value + 1
