"""Less saw time by column generation: the LP with a price on the minute, dives, and the MIP.

Each step minimises (weight of the stock) + minute_weight * (minutes of the saw). The LP finds
patterns for that sum, a dive rounds it to whole stacks, and now and then an integer model (MIP)
chooses among the best patterns. Each minute weight gives one point of the trade between stock and
time, so several take turns.
"""

import importlib
import itertools
from collections.abc import Iterator

from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.planning.cut.state import SearchState
from moveleira_gui.planning.cut.strategies.save_cycles import batch_or_series, pool_chance
from moveleira_gui.planning.cut.strategies.save_stock import squeezed
from moveleira_gui.planning.cut.strategies.save_time import readiness, swap_for_time
from moveleira_gui.planning.lp.integer import solve_cover
from moveleira_gui.planning.lp.master import Master, Relaxation
from moveleira_gui.planning.lp.timed import dive_in_stacks, solve_timed
from moveleira_gui.shop.options import SOLVERS


def price_time(state: SearchState, *, with_model: bool) -> Iterator[float]:
    """Offer plans for one minute weight after another, and yield a priority between steps.

    Only the thread that may use Pyomo sets `with_model`.
    """
    job, rng = state.job, state.rng
    if len(job.parts) > PARAMS.most_timed_parts:
        return
    while state.best.missing:
        yield 0
    master, minute_weights = Master(job), _minute_weights(state)
    # The two threads start on different minute weights.
    in_turn = itertools.cycle(minute_weights[with_model::2] + minute_weights[not with_model :: 2])
    # The model seldom gains before the dives have, but a user who names a solver expects it to run.
    first_model = PARAMS.dives_for_a_model - 1 if state.options.solver == SOLVERS[0] else 1
    for turn in itertools.count():
        models, since = divmod(turn - first_model, PARAMS.dives_for_a_model)
        is_modelled = with_model and not since
        at_least_stock = is_modelled and models % 2 == 1
        minute_weight = min(minute_weights) if at_least_stock else next(in_turn)
        master.add(column for solution in state.solutions for column, _count in solution.runs)
        master.price_time(
            minute_weight * (rng.uniform(0.6, 1.6) if turn >= len(minute_weights) else 1)
        )
        budget = state.budget.share(work=PARAMS.timed_lp_share * state.allowance)
        relaxation = solve_timed(master, budget)
        yield _priority(state)
        _dive(state, master, relaxation)
        if is_modelled:
            yield _priority(state)
            _choose(state, master, relaxation, at_least_stock=at_least_stock)
        if len(master.columns) > PARAMS.most_timed_columns:
            best = sorted(master.columns, key=relaxation.reduced_cost)
            master = Master(job)
            master.add(best[: PARAMS.most_timed_columns // 2])
        yield _priority(state)


def _dive(state: SearchState, master: Master, relaxation: Relaxation) -> None:
    """Offer a dive's plan, and then try to quicken it by swapping patterns.

    A dive ends in many short runs, which mostly cost a sheet more than they need. Swaps merge
    them, and do so better with a little more stock.
    """
    job, minute_weight = state.job, master.minute_weight
    budget = state.budget.share(work=PARAMS.timed_dive_share * state.allowance)
    dived = CutSolution(job, dive_in_stacks(master, budget, state.rng))
    state.offer(dived)
    if not dived.missing and 0 < dived.weight - state.best.weight <= PARAMS.near_least:
        dived = squeezed(state, dived, state.best.weight)
    if pool_chance(job) and not dived.missing:
        best = sorted(master.columns, key=relaxation.reduced_cost)[: PARAMS.pooled_columns]
        more = min(
            PARAMS.after_dive * minute_weight * dived.minutes, PARAMS.cheap_end * dived.weight
        )
        more *= state.rng.uniform(0.5, 1.2)
        limits = [dived.weight, dived.weight + more][: 1 + int(more > job.weights.min())]
        if 0 < dived.weight - state.best.weight <= PARAMS.near_least:
            limits[0] = state.best.weight
        for most in limits:
            state.quick_pool(most).add(best)
            swap_for_time(state, dived, most)


def _priority(state: SearchState) -> float:
    return batch_or_series(state, PARAMS.timed_lp_priorities) * readiness(state)


def _minute_weights(state: SearchState) -> list[float]:
    """Return the weights of a minute to try, in the units of `Job.weights`.

    The project's cost per hour comes first, if it has one. The others make the best plan's minutes
    weigh set shares of its stock.
    """
    job, best = state.job, state.best
    break_even = max(best.weight / max(best.minutes, 1e-9), 1e-9)
    weights = [share * break_even for share in PARAMS.time_shares]
    if price := job.project.saw.hour_cost:
        weights.insert(0, price / 60 / (job.costs.max() or 1))
    return weights


def _choose(
    state: SearchState, master: Master, relaxation: Relaxation, *, at_least_stock: bool
) -> None:
    """Offer the Pyomo model's choice among the patterns of the plans so far and the LP's best."""
    job, minute_weight, plans, most = state.job, master.minute_weight, state.quickest, None
    if at_least_stock:
        most = plans[0].weight + 1e-6
    else:
        plans.sort(key=lambda each: each.weight + minute_weight * each.minutes)
    known = [column for plan in plans[: PARAMS.modelled_plans] for column, _count in plan.runs]
    columns = [*sorted(master.columns, key=relaxation.reduced_cost)[: PARAMS.timed_columns], *known]
    importlib.import_module("moveleira_gui.models.solver")  # or loading Pyomo would use up its time
    budget, solver = state.budget.share(PARAMS.timed_model_time), state.options.solver
    if runs := solve_cover(job, columns, solver, budget, plans[0].runs, minute_weight, most):
        state.offer(CutSolution(job, runs))
