import shutil
import subprocess
import sys

import numpy as np
import pyomo.environ as pyo
import pytest

from moveleira_gui.models.cover import build_cover
from moveleira_gui.models.solver import solve
from moveleira_gui.planning.bounds.stock import area_bound, lp_bound
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.lp.column_generation import solve_lp
from moveleira_gui.planning.lp.integer import solve_cover
from moveleira_gui.planning.lp.master import Master
from moveleira_gui.planning.lp.simplex import Simplex, SimplexError
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.options import SOLVERS
from tests.bars import planned
from tests.jobs import furniture, job_of
from tests.shops import shop

pytestmark = pytest.mark.usefixtures("work_clock")


def solved_master(job):
    master = Master(job)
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


def test_an_lp_with_no_optimum_gives_no_duals():
    lp = Simplex(1)
    lp.add([(1, [0], [-1])])
    lp.bound_rows(np.ones(1), np.full(1, np.inf))
    with pytest.raises(SimplexError):
        lp.solve()


def test_a_solve_ends_at_a_limit_on_its_iterations(monkeypatch):
    monkeypatch.setattr("moveleira_gui.planning.lp.simplex.ITERATIONS_A_ROW", 0)
    with pytest.raises(SimplexError, match="Iteration limit"):
        Master(job_of(furniture(0, 6, 20, 90))).solve()


def test_a_solver_that_fails_costs_neither_the_plan_nor_the_truth_of_its_bound(monkeypatch):
    def fail(_lp):
        raise SimplexError

    monkeypatch.setattr(Simplex, "solve", fail)
    material = planned(shop([(600, 600, 10)], [(1000, 1000, 3)]), seconds=1)
    assert (material.bound, material.plans[0].cost) == (12, 30)


def test_a_caller_may_have_run_highs_on_more_threads():
    program = """
import highspy
from moveleira_gui import plan_horizon
from moveleira_gui.shop.project.validation import read_project
from tests.horizons import tables
highs = highspy.Highs()
highs.setOptionValue("output_flag", False)
highs.setOptionValue("threads", 2)
highs.addVar(0, 1)
highs.run()
for method in ("auto", "pidcm"):
    print(round(plan_horizon(read_project(tables((20, 20, 3))), method=method).cost))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.split() == ["3216", "3216"], done.stderr
