"""The least stock by column generation: the LP, its bound, dives, and a MIP over the patterns.

The LP of `lp/master.py` covers the demand with fractions of sheets. Its duals guide the other
strategies. Dives round it to whole sheets, and then an integer model (MIP) chooses among its
patterns of least reduced cost. Random dives go on until a plan's cost meets the lower bound.
"""

from collections.abc import Iterator

import numpy as np

from moveleira_gui.patterns.pricing.pricer import QUICK, THOROUGH
from moveleira_gui.planning.bounds.stock import lp_bound
from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.cut.state import Duals, SearchState
from moveleira_gui.planning.cut.strategies.save_stock import squeezed
from moveleira_gui.planning.lp.column_generation import solve_lp
from moveleira_gui.planning.lp.dive import dive
from moveleira_gui.planning.lp.integer import solve_cover
from moveleira_gui.planning.lp.master import Master, Relaxation
from moveleira_gui.shop.options import SOLVERS


def solved_master(state: SearchState, share: float, enough: float = 0) -> tuple[Master, Relaxation]:
    """Return the LP and its optimum, solved with this share of the material's allowance.

    It starts from the best solution's patterns. Its duals are offered to the other strategies.
    """
    is_for_cost = (
        state.only_cost_matters and not state.job.is_bar
    )  # other searches need its duals too
    master, budget = Master(state.job), state.share(share, until_proven=is_for_cost)
    master.add(column for column, _count in state.best.runs)
    relaxation = solve_lp(master, budget, () if state.job.is_bar else (QUICK, THOROUGH), enough)
    # An LP that was cut short stands too high to tell whether a sheet can be saved.
    total = 0.0 if is_for_cost and budget.over else relaxation.value
    state.offer(Duals(relaxation.duals, total, () if state.job.is_bar else tuple(master.columns)))
    return master, relaxation


def round_the_lp(state: SearchState) -> Iterator[float]:
    """Offer the LP's duals, a bound and rounded plans, and yield a priority between steps."""
    job = state.job
    # A user who chooses another solver expects it to run, even where it cannot gain.
    is_asked = state.options.solver != SOLVERS[0] and not job.is_timed
    if len(job.parts) > PARAMS.most_lp_parts or (
        state.proven and state.only_cost_matters and not is_asked
    ):
        return
    is_sparse = state.only_cost_matters and job.demand.mean() < PARAMS.model_demand and not is_asked
    if (
        is_sparse
        and PARAMS.sparse_lp_work * len(job.parts) ** 2 > PARAMS.lp_share * state.allowance
    ):
        # The LP could not finish, and the local search makes better use of the time.
        known = (column for column, _count in state.best.runs)
        state.offer(lp_bound(job, state.share(PARAMS.lp_share), known, state.best.whole_cost))
        return

    def offer_dives(share: float, rng: np.random.Generator | None) -> None:
        budget = state.share(share, until_proven=state.only_cost_matters)
        for runs in dive(job, master, budget, efforts=(QUICK,), rng=rng):
            state.offer(dived := CutSolution(job, runs))
            # A dive wastes most in its last sheets, which the local search packs better.
            is_near = dived.weight - state.best.weight <= PARAMS.near_least
            if is_near and state.may_improve and not (dived.missing or budget.over):
                squeezed(state, dived, state.best.weight - PARAMS.lp_margin)

    master, relaxation = solved_master(state, PARAMS.lp_share)
    if not (state.proven and state.only_cost_matters):
        offer_dives(PARAMS.first_dive_share, None)
    if not state.proven:
        budget = state.share(PARAMS.bound_share)
        state.offer(lp_bound(job, budget, master.columns, state.best.whole_cost))
    # The gap may come from the grids that the LP lacks, unless it is one sheet in a large order.
    is_large = len(job.stock) == 1 and state.best.sheets > PARAMS.few_sheets
    tolerated = job.costs[0] if is_large else 0.0
    if job.family.groups and state.best.whole_cost > state.bound + tolerated:
        relaxation = solve_lp(master, state.budget.share(work=PARAMS.lp_share * state.allowance))
        state.offer(Duals(relaxation.duals, relaxation.value, tuple(master.columns)))
        offer_dives(PARAMS.first_dive_share, None)
    yield PARAMS.eager_dive_priority if state.may_improve else 1
    # Where the LP leaves room, one of the next few dives mostly saves a sheet.
    is_dense = job.demand.mean() >= PARAMS.model_demand
    eager_until = state.budget.work + is_dense * PARAMS.eager_share * state.allowance
    while state.may_improve and state.budget.work < eager_until and not is_asked:
        offer_dives(PARAMS.dive_share, state.rng)
        yield PARAMS.eager_dive_priority
    # The model cannot beat its own LP, so it runs only where that leaves room, or was asked for.
    if not state.is_short and ((state.may_improve and is_dense) or is_asked):
        start = None if state.best.missing else state.best.runs
        most, budget = PARAMS.model_columns + len(job.parts), state.budget.share(PARAMS.model_time)
        columns = sorted(master.columns, key=relaxation.reduced_cost)[:most]
        if runs := solve_cover(job, columns, state.options.solver, budget, start):
            state.offer(CutSolution(job, runs))
    while not state.proven:
        yield 1 if state.may_improve else PARAMS.unlikely_dive_priority
        offer_dives(PARAMS.dive_share, state.rng)
