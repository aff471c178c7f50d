"""When no plan fits: the first period that fails, what it lacks, and the overtime that would do."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from moveleira_gui.i18n import _, ngettext, number
from moveleira_gui.models.horizon_data import HorizonData
from moveleira_gui.patterns.jit import Array
from moveleira_gui.planning.bounds.horizon import is_impossible
from moveleira_gui.planning.horizon.search import Search
from moveleira_gui.planning.horizon.solution import HorizonSolution
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.horizon import ShortfallError
from moveleira_gui.shop.lengths import show_size
from moveleira_gui.shop.options import Options

TRIALS = 3  # of the overtime


def shortfall(
    best: HorizonSolution, options: Options, budget: Budget, lots: Array | None
) -> ShortfallError:
    """`best` is the search's plan, with overtime or purchases."""
    failing = _first_failure(best, options, budget.share(0.5), lots)
    data, period = failing.data, failing.data.periods
    proof = budget.share(0.3, work=0.05 * options.seconds)
    proven = lots is None and is_impossible(data, proof, best.pool.entries)
    message = (
        _("Period {period} is the first that cannot be met: {missing}.")
        if proven
        else _("Period {period} is the first for which no plan was found: {missing}.")
    )
    lines = [message.format(period=period, missing="; ".join(_missing(failing)))]
    if best.purchases.any() and (best.purchases != failing.purchases).any():
        message = _("For the whole horizon: {missing}.")
        lines.append(message.format(missing="; ".join(_purchases(best))))
    overtime = best.overtime if best.purchases.any() else _tried(best, options, budget, lots)
    if overtime.any():
        each = _("period {period}: +{cycles}")
        extra = [each.format(period=t + 1, cycles=number(n)) for t, n in enumerate(overtime) if n]
        message = _("The least overtime found for the whole horizon, in saw cycles: {overtime}.")
        lines.append(message.format(overtime="; ".join(extra)))
    if budget.over and not proven:
        lines.append(_("The time ran out. More time may find a plan that needs less."))
    usual = data.project.horizon.capacity
    offer = [cycles + extra for cycles, extra in zip(usual, overtime.tolist(), strict=True)]
    return ShortfallError("\n".join(lines), period, () if best.purchases.any() else offer)


def _attempt(
    data: HorizonData, options: Options, budget: Budget, lots: Array | None
) -> HorizonSolution:
    search = Search(data, options, budget, None if lots is None else lots[: data.periods])
    search.fit()
    return search.best


def _first_failure(
    best: HorizonSolution, options: Options, budget: Budget, lots: Array | None
) -> HorizonSolution:
    """A plan for the shortest horizon that fails.

    The first period in which `best` runs over may do so only to cut ahead for a later one.
    """
    data = best.data
    over = (best.overtime > 0) | (np.cumsum(best.sheets, axis=0) > data.held).any(axis=1)
    for periods in range(int(over.argmax()) + 1, data.periods):
        runs = {slot: count for slot, count in best.runs.items() if slot[0] < periods}
        solution = HorizonSolution(data.first(periods), best.pool, best.lots[:periods], runs)
        if not budget.over:
            fresh = _attempt(
                solution.data, replace(options, seconds=options.seconds / 4), budget, lots
            )
            solution = min(solution, fresh, key=lambda each: each.rank)
        if not solution.fits:
            return solution
    return best


def _tried(best: HorizonSolution, options: Options, budget: Budget, lots: Array | None) -> Array:
    """Overtime with which a fresh search finds a plan, as the user's next one will."""
    overtime = best.overtime
    for _trial in range(TRIALS):
        data = replace(best.data, capacity=best.data.capacity + overtime)
        more = 0 * overtime if budget.over else _attempt(data, options, budget, lots).overtime
        if budget.over or not more.any():
            break
        overtime = overtime + more
    return overtime


def _missing(solution: HorizonSolution) -> list[str]:
    cycles = int(solution.overtime.sum())
    message = ngettext("{count} saw cycle is missing", "{count} saw cycles are missing", cycles)
    return [message.format(count=number(cycles))] * (cycles > 0) + _purchases(solution)


def _purchases(solution: HorizonSolution) -> list[str]:
    project, texts = solution.data.project, []
    rows = [project.stock[stock] for job in solution.data.jobs for stock in job.stock]
    for row, count in zip(rows, solution.purchases.tolist(), strict=True):
        if row.width:
            message = ngettext(
                "{count} sheet of {stock} is missing",
                "{count} sheets of {stock} are missing",
                count,
            )
        else:
            message = ngettext(
                "{count} bar of {stock} is missing", "{count} bars of {stock} are missing", count
            )
        stock = f"{row.id} ({row.material}, {show_size(row.length, row.width)} mm)"
        texts += [message.format(count=number(count), stock=stock)] * (count > 0)
    return texts
