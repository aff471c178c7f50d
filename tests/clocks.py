"""A fixture that frees a planner's time limit from the machine's speed."""

import contextlib

import pytest
from pyomo.contrib.solver.solvers.highs import Highs

from moveleira_gui.models import solver
from moveleira_gui.planning.runtime import progress
from moveleira_gui.planning.runtime.budget import Budget

AMPLE_SECONDS = 600


@contextlib.contextmanager
def counting_work():
    """Let every budget measure its time in counted work, so that any machine finds the same plan.

    The solvers keep their limits on nodes, and get all the time that they need.
    """
    highs, glpk = Highs.solve, solver._glpk

    def unhurried_highs(self, model, **options):
        return highs(self, model, **options | {"time_limit": AMPLE_SECONDS})

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Budget, "elapsed", property(lambda budget: budget.work))
        patch.setattr(progress, "MOST_RESERVE", 0)
        patch.setattr(Highs, "solve", unhurried_highs)
        patch.setattr(solver, "_glpk", lambda m, _seconds, *rest: glpk(m, AMPLE_SECONDS, *rest))
        yield


@pytest.fixture
def work_clock(kernels):
    with counting_work():
        yield
