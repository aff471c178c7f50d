"""The one adapter that runs a Pyomo model under HiGHS or GLPK."""

import logging
import math
import threading
import time
from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyo
from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs

from moveleira_gui.models.availability import require_solver, solves
from moveleira_gui.models.highs import quiet_highs
from moveleira_gui.shop.options import Stop

_ONE_AT_A_TIME = threading.Lock()  # two threads in Pyomo at once hang


# Pyomo warns, on the standard output, whenever `stop` interrupts HiGHS.
logging.getLogger(Highs.__module__).setLevel(logging.ERROR)


@dataclass(frozen=True)
class Solved:
    """The outcome of one solve. When `found`, the model's variables hold the solution."""

    found: bool
    optimal: bool = False  # within the gap that was asked for
    bound: float | None = None  # a proven lower bound on the objective, if there is one
    duals: dict[Any, float] | None = None  # by constraint


def solve(
    model: Any,
    solver: str,
    seconds: float,
    *,
    stop: Stop | None = None,
    gap: float = 0.0,
    nodes: int | None = None,
    start: bool = False,
    duals: bool = False,
) -> Solved:
    """Minimise the model for at most `seconds`, and return what was found.

    `gap` is the relative gap at which to stop, and `nodes` caps the branch and bound. `start`
    offers the variables' values as a first solution. `duals` asks for an LP's duals.

    `stop`, `nodes` and `start` reach HiGHS only: GLPK's program has no such options.
    """
    require_solver(solver)
    deadline = time.monotonic() + seconds
    with _ONE_AT_A_TIME:
        if seconds <= 0 or (stop and stop()):
            return Solved(found=False)
        solves[model.name.strip("'"), solver] += 1
        if solver == "glpk":
            return _glpk(model, seconds, gap, duals)
        return _highs(model, deadline, stop, gap, nodes, start, duals)


def _highs(
    model: Any,
    deadline: float,
    stop: Stop | None,
    gap: float,
    nodes: int | None,
    start: bool,
    duals: bool,
) -> Solved:
    highs = Highs()
    highs.set_instance(model)
    # Pyomo hands over the starting point before it captures the output, and HiGHS may warn of it.
    highs._solver_model.setOptionValue("log_to_console", False)
    if stop:
        highs._solver_model.cbMipInterrupt.subscribe(lambda event: event.interrupt(stop()))
    results = highs.solve(
        model,
        time_limit=max(deadline - time.monotonic(), 0.01),
        rel_gap=gap,
        threads=quiet_highs().getOptions().threads,
        warmstart_discrete_vars=start,
        solver_options={"mip_max_nodes": nodes} if nodes else {},
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
        auto_updates=dict.fromkeys(highs.config.auto_updates.keys(), False),  # just loaded
    )
    bound = results.objective_bound
    bound = bound if bound is not None and math.isfinite(bound) else None
    if results.solution_status == SolutionStatus.noSolution:
        ran_out = results.termination_condition == TerminationCondition.maxTimeLimit
        return Solved(found=False, bound=bound if ran_out else None)
    results.solution_loader.load_vars()
    optimal = results.solution_status == SolutionStatus.optimal
    prices = results.solution_loader.get_duals() if duals and optimal else None
    return Solved(found=True, optimal=optimal, bound=bound, duals=prices)


def _glpk(model: Any, seconds: float, gap: float, duals: bool) -> Solved:
    if duals and not hasattr(model, "dual"):
        model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    options = {"tmlim": max(1, math.floor(seconds)), "mipgap": gap}
    results = pyo.SolverFactory("glpk").solve(model, options=options, load_solutions=False)
    ending = results.solver.termination_condition
    optimal = ending == pyo.TerminationCondition.optimal
    if not len(results.solution) or not (optimal or ending == pyo.TerminationCondition.feasible):
        return Solved(found=False)
    results.solver.status = pyo.SolverStatus.ok  # a time limit is no reason for a warning
    model.solutions.load_from(results)
    objective = next(model.component_data_objects(pyo.Objective, active=True))
    return Solved(
        found=True,
        optimal=optimal,
        bound=pyo.value(objective) if optimal and not gap else None,
        duals=dict(model.dual.items()) if duals and optimal else None,
    )
