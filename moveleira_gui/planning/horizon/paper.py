"""The methods of Vanzela, Rangel, Araujo and Carravilla: column generation, then a reduced MIP.

PDLM sizes the lots alone, with an estimate of the saw's load. PCEM cuts given lots. PIDCM decides
lots and cuts together. The LP of either of the last two starts from one-part patterns and gains
those of negative reduced cost. It is then solved in whole sheets over the patterns found. The
models are in `models.lot_sizing`, and numbers in brackets are the paper's equations.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from moveleira_gui.i18n import _, number
from moveleira_gui.models import lot_sizing
from moveleira_gui.models.horizon_data import HorizonData, PeriodPattern, PooledPattern
from moveleira_gui.models.solver import solve
from moveleira_gui.patterns.jit import Array
from moveleira_gui.planning.cut.papers.residual import effort_for
from moveleira_gui.planning.horizon.results import verified
from moveleira_gui.planning.lp.column_generation import generate, priced
from moveleira_gui.planning.lp.master import homogeneous_columns
from moveleira_gui.planning.period_lp.pool import HorizonPool
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.progress import Reporter
from moveleira_gui.shop.errors import NoPlanError, VerificationError
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.plan.horizon import NOISE, HorizonResult

LEAST_GAIN = 1e-5  # in sheets
MIP_GAP = {"highs": 1e-4, "glpk": 1e-3}
MIP_NODES = 2000
LP_SECONDS = 600.0  # one LP is always finished, or there would be nothing to show
ROUNDINGS = 6
PRICING_TIME, MIP_TIME = 0.5, 0.93  # of the time left; the rest is for drawing and verifying


def lots_alone(data: HorizonData, options: Options, budget: Budget, *, whole: bool) -> Array:
    """Return the lots (periods, products) that PDLM chooses without regard to patterns.

    Raise a `NoPlanError` where the estimated load so far passes the capacity so far.
    """
    loads, capacity = lot_sizing.estimated_loads(data)
    if not loads.any():
        return data.latest_lots
    short = np.cumsum(data.latest_lots @ loads - capacity)
    if short.max() > NOISE:
        period = int(np.argmax(short > NOISE))
        message = _(
            "Planning separately fails in period {period}: by its estimate of the waste, "
            "the saw lacks {cycles} cycles."
        )
        cycles = number(math.ceil(short[period] * 10) / 10)
        raise NoPlanError(message.format(period=period + 1, cycles=cycles), proven=False)
    model = lot_sizing.build_pdlm(data, whole=whole)
    if not solve(model, options.solver, max(0.2 * budget.left, 1), gap=1e-6, nodes=MIP_NODES).found:
        raise NoPlanError(_("Planning separately finds no whole lots within its estimate."), False)
    lots = lot_sizing.lots_of(model, data)
    return np.rint(lots) if whole else lots


class PyomoMaster:
    """The restricted master of PIDCM, or of PCEM when the lots are given."""

    def __init__(self, data: HorizonData, solver: str, lots: Array | None) -> None:
        self.data, self.solver, self.lots, self.work = data, solver, lots, 0.0
        self.pool = HorizonPool(data)
        self.columns: dict[PeriodPattern, PooledPattern] = {}
        for index, job in enumerate(data.jobs):
            for column in homogeneous_columns(job.remaining(job.demand, job.held + 1)):
                for period in range(data.periods):
                    self.add(period, self.pool.add(index, column))

    def add(self, period: int, pattern: int) -> bool:
        is_new = (period, pattern) not in self.columns
        self.columns[period, pattern] = self.pool[pattern]
        return is_new

    def build(self, data: HorizonData, *, lp: bool) -> Any:
        if self.lots is None:
            return lot_sizing.build_pidcm(data, self.columns, lp=lp)
        return lot_sizing.build_pcem(data, self.lots, self.columns, lp=lp)

    def solve(self, reserve: Array | float = 0.0) -> tuple[Any, dict[Any, float]]:
        """Return the solved LP and its duals, with `reserve` cycles of each period kept back."""
        capacity = (self.data.capacity - reserve).clip(0)
        model = self.build(replace(self.data, capacity=capacity), lp=True)
        return model, solve(model, self.solver, LP_SECONDS, duals=True).duals or {}


def column_generation(master: PyomoMaster, budget: Budget) -> tuple[Any, dict[Any, float]]:
    """Add columns by pricing (9) and (10) for each material and period; return the LP and duals.

    A column that meets (11) in later periods is used there too, and they are not priced in that
    round.
    """
    data, pool = master.data, master.pool

    def add_columns(solution: tuple[Any, dict[Any, float]]) -> int:
        model, duals = solution
        values = _table(model.part_balance, duals, (len(data.parts.ids), data.periods)).T
        cycles = _table(model.saw_capacity, duals, (data.periods,))
        prices = data.prices - _table(model.stock_held, duals, data.prices.shape)
        added = 0
        for index, job in enumerate(data.jobs):
            own, effort = values[:, data.part_slices[index]], effort_for(job)
            for stock, price in enumerate(prices[data.stock_slices[index]]):
                served = np.zeros(data.periods, np.bool_)
                for t in range(data.periods):
                    if served[t] or budget.over:
                        continue
                    for column in priced(job, budget, stock, own[t].clip(0), job.demand, effort):
                        reduced = price - cycles / job.stack - own @ column.counts
                        good = reduced[t:] < -LEAST_GAIN * data.unit
                        for later in (t + np.flatnonzero(good & good[0])).tolist():
                            added += master.add(later, pool.add(index, column))
                            served[later] = True
        return added

    return generate(master, budget, [add_columns])


def study(data: HorizonData, options: Options, budget: Budget, reporter: Reporter) -> HorizonResult:
    """Return the verified plan of PIDCM or, for the method "separate", of PDLM and then PCEM.

    Raise a `NoPlanError` if the method finds none.
    """

    def tick() -> bool:
        reporter.tick()
        return budget.over

    lots = lots_alone(data, options, budget, whole=False) if options.method == "separate" else None
    master, failure = PyomoMaster(data, options.solver, lots), _("This method found no plan.")
    lp, duals = column_generation(master, Budget(PRICING_TIME * budget.left, tick))
    if _is_short(lp):  # nothing can be shown until the patterns fit, so they get more time
        lp, duals = column_generation(master, budget.at_least(1))
    if _is_short(lp):
        raise NoPlanError(failure, proven=False)
    solved = _rounded_up(master, lp)
    if not budget.over:
        model = master.build(data, lp=False)
        for slot, sheets in model.y.items():
            sheets.value = solved.y[slot].value if solved else 0
        gap, start = MIP_GAP[options.solver], solved is not None
        seconds = MIP_TIME * budget.left
        found = solve(
            model, options.solver, seconds, stop=tick, gap=gap, nodes=MIP_NODES, start=start
        ).found
        if found and (solved is None or model.cost() <= solved.cost()):
            solved = model
    if solved is None:
        raise NoPlanError(failure, proven=False)
    runs = {slot: count for slot, y in solved.y.items() if (count := round(y.value or 0))}
    lots = lot_sizing.lots_of(solved, data) if lots is None else lots
    worths = -_table(lp.saw_capacity, duals, (data.periods,))
    try:
        return verified(master.pool, lots, runs, worths)
    except VerificationError:
        return verified(master.pool, lots, runs, worths, relaxed=True)


def _rounded_up(master: PyomoMaster, lp: Any) -> Any:
    """Return the LP with its sheets rounded up, as the MIP's first solution, or None if that fails.

    Where rounding overloads the saw, the LP is solved again with fewer cycles.
    """
    data, reserve = master.data, np.zeros(master.data.periods)
    for _rounding in range(ROUNDINGS):
        sheets = np.zeros((data.periods, len(data.prices)))
        extra = np.zeros((data.periods, len(data.parts.ids)))
        for (period, pattern), y in lp.y.items():
            entry, fraction = master.pool[pattern], y.value or 0
            y.value = max(math.ceil(fraction - NOISE / 100), 0)
            sheets[period, entry.stock] += y.value
            extra[period, entry.parts] += (y.value - fraction) * entry.counts
        over = (sheets / data.stacks).sum(axis=1) - data.capacity
        if (sheets.sum(axis=0) > data.held).any():
            return None
        if over.max() <= NOISE / 100:
            for (period, part), count in np.ndenumerate(np.cumsum(extra, axis=0)):
                lp.IP[part, period].set_value(lp.IP[part, period].value + count, True)
            return lp
        reserve += (over > 0) * (over + 1 + reserve) + (over < 0) * 0.1 * over.max()
        lp = master.solve(reserve)[0]
        if _is_short(lp):
            return None
    return None


def _is_short(model: Any) -> bool:
    """Tell whether a model is unsolved, takes overtime or buys stock."""
    missing = [*model.overtime.values(), *model.bought.values()]
    return any(each.value is None or each.value > NOISE for each in missing)


def _table(constraints: Any, duals: dict[Any, float], shape: tuple[int, ...]) -> Array:
    """Return the duals of indexed constraints as an array of this shape."""
    table = np.zeros(shape)
    for index, constraint in constraints.items():
        table[index] = duals.get(constraint, 0.0)
    return table
