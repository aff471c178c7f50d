"""The horizon's moves of ruin and recreate: some sheets are taken out and their pieces cut anew.

What a move returns may be worse than the plan that it was given.
"""

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.planning.horizon.dive import dive, sweep
from moveleira_gui.planning.horizon.params import PARAMS
from moveleira_gui.planning.period_lp.master import HorizonMaster
from moveleira_gui.planning.period_lp.solution import HorizonSolution
from moveleira_gui.planning.repacking import a_sheet_fewer, repacked_on
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.work import DIVE_AGAIN, REPACK


def restacked(plan: HorizonSolution, budget: Budget) -> HorizonSolution:
    """Return the plan with the part stacks of overloaded periods cut anew in higher stacks."""
    stacks, is_over = plan.data.stacks[plan.pool.stocks], plan.overtime > 0
    kept = {(t, j): n - (n % stacks[j] if is_over[t] else 0) for (t, j), n in plan.runs.items()}
    solution = HorizonSolution(plan.data, plan.pool, plan.lots, kept)
    sweep(solution, {}, budget)
    return solution


def dived_again(
    plan: HorizonSolution,
    losses: Array,
    order: list[int],
    budget: Budget,
    rng: np.random.Generator,
    *,
    squeeze: bool = False,
) -> HorizonSolution:
    """Take a part stack or a stack off some runs, poor ones above all, and finish by a dive.

    `losses` are the reduced costs of the plan's runs. With `squeeze`, the dive may use no cycle
    that the plan leaves free, and one period has a cycle fewer.
    """
    pool, slots = plan.pool, list(plan.runs)
    periods, patterns = np.array(slots).T
    jobs, stocks = np.array([pool[pattern].job for pattern in patterns]), pool.stocks[patterns]
    counts, stacks = np.array(list(plan.runs.values())), plan.data.stacks[stocks]
    odds = 0.1 + (losses > PARAMS.poor_sheet) + (counts % stacks > 0) * (1 + plan.overtime[periods])
    if plan.purchases.any():
        odds *= 0.01 + (plan.purchases[stocks] > 0)
    centre = rng.choice(len(slots), p=odds / odds.sum())
    decay = rng.uniform(*PARAMS.period_decay)
    near = (odds + 5 * losses) * decay ** np.abs(periods - periods[centre])
    if not plan.overtime.any() or rng.random() < 0.5:
        near *= jobs == jobs[centre]
    size = min(rng.integers(*PARAMS.runs_released), np.count_nonzero(near))
    for k in rng.choice(len(slots), size, replace=False, p=near / near.sum()):
        counts[k] -= counts[k] % stacks[k] or stacks[k]
        if rng.random() < PARAMS.extra_stack_chance:
            counts[k] -= stacks[k]
    kept = dict(zip(slots, counts.tolist(), strict=True))
    master = HorizonMaster(HorizonSolution(plan.data, pool, plan.lots, kept))
    if squeeze:
        master.reserve = plan.cycles_left + (np.arange(len(order)) == periods[centre])
    elif rng.random() < PARAMS.reserve_chance:  # the LP counts too few cycles where the saw is full
        master.reserve = rng.integers(0, 2 + 2 * plan.overtime) * (plan.cycles_left <= 0)
    master.restrict()
    budget.spend(DIVE_AGAIN.of(len(slots)))
    is_shuffled = rng.random() < 0.5
    return dive(master, budget, rng.permutation(order).tolist() if is_shuffled else order, rng)


def repacked(
    plan: HorizonSolution, losses: Array, budget: Budget, rng: np.random.Generator
) -> HorizonSolution:
    """Fit the pieces of some poor runs of a material on a sheet fewer, by the local search.

    This is what saves sheets where there are few copies of many parts, and the LP is weak.
    """
    data, pool, slots = plan.data, plan.pool, list(plan.runs)
    jobs = np.array([pool[pattern].job for _period, pattern in slots])
    odds = (losses + 0.01) ** 2
    index = int(jobs[rng.choice(len(slots), p=odds / odds.sum())])
    job, odds = data.jobs[index], odds * (jobs == index)
    size = min(rng.integers(*PARAMS.sheets_repacked), np.count_nonzero(odds))
    kept, loose = dict(plan.runs), []
    for k in rng.choice(len(slots), size, replace=False, p=odds / odds.sum()):
        count = kept[slots[k]] % job.stack or job.stack
        kept[slots[k]] -= count
        loose.append((pool[slots[k][1]].column, count))
    solution = HorizonSolution(data, pool, plan.lots, kept)
    rest = job.remaining(solution.limits[0, data.part_slices[index]])
    budget.spend(REPACK.of(len(slots)))
    if not (
        runs := repacked_on(rest, a_sheet_fewer(job, loose), budget, rng, PARAMS.repack_seconds)
    ):
        return plan
    waiting = [(pool.add(index, column), count) for column, count in runs]
    first = int(solution.needs.any(axis=1).argmax())
    for period in reversed(range(first, data.periods)):  # each as late as it is of use
        for pattern, count in list(waiting):
            is_useful = solution.repeats(period, pattern) >= count
            if (is_useful and solution.cycles_left[period] > 0) or period == first:
                solution.take(period, pattern, count)
                waiting.remove((pattern, count))
    return plan if solution.limits.any() else solution.without_surplus()
