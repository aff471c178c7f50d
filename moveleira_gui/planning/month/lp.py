"""The LP that chooses the month's patterns with the saw's clock in view.

It is the master of `period_lp`, with stages in place of periods. A stage ends at a mark, and must
have cut the pieces that are owed there. Each stage has one more row, which keeps the minutes of its
sheets within its length. A sheet takes its share of a cycle, and of a set-up that `USUAL_RUN`
cycles share. Minutes may be borrowed from the period's next stage at the price of lateness, or
bought as overtime. The solution is rounded down, and what is then missing is cut greedily.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from moveleira_gui.models.horizon_data import Items, PeriodPattern
from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import UNLIMITED, Column, PatternRun
from moveleira_gui.patterns.pricing.pricer import QUICK
from moveleira_gui.planning.lp.simplex import NOISE, LpColumn
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.placing import completed, placed_in
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.planning.period_lp.master import HorizonLp, HorizonMaster
from moveleira_gui.planning.period_lp.pool import HorizonPool
from moveleira_gui.planning.period_lp.pricing import gains, plain_slots, solve_lp
from moveleira_gui.planning.period_lp.solution import HorizonSolution
from moveleira_gui.planning.runtime.budget import Budget

USUAL_RUN = 3  # cycles, which share a set-up


class TimedMaster(HorizonMaster):
    """The master LP over stages that end at `marks`, with a limit on each stage's minutes.

    A stage lasts until its orders are due or, if later, until the plan has them ready. `more_rows`
    (stages,) has those lengths, in minutes.
    """

    def __init__(self, plan: MonthSolution, marks: Array) -> None:
        month, horizon = plan.data, plan.data.horizon
        self._month, self.marks = month, marks
        stage = np.searchsorted(marks, plan.needs.buckets)
        self._late = np.bincount(stage, month.weights, len(marks))
        closes = month.buckets.dusk[marks]
        ends = closes.copy()
        np.minimum.at(ends, stage, np.where(month.weights > 0, month.due, np.inf))
        planned = np.maximum(plan.ends, month.buckets.dawn)[marks]
        ends = np.where(np.isfinite(month.buckets.limit[marks]), closes, ends.clip(planned, closes))
        self.more_rows = np.diff(np.maximum.accumulate(ends), prepend=0)
        owed = plan.needs.least[marks]
        ordered, zeros = np.diff(owed, axis=0, prepend=0), np.zeros(owed.shape[1])
        is_first = np.diff(month.buckets.period[marks], prepend=-1) > 0
        staged = replace(
            horizon,
            products=Items((), *[np.zeros((len(marks), 0))] * 2, *[np.zeros(0)] * 2),
            parts=replace(horizon.parts, ordered=ordered, floors=0 * ordered, initial=zeros),
            recipes=horizon.recipes[:0],
            making=np.zeros(0),
            capacity=horizon.capacity.clip(0, UNLIMITED // 1000)[month.buckets.period[marks]]
            * is_first,
        )
        self._times: list[float] = []  # minutes of one cycle of each pattern of the pool
        super().__init__(HorizonSolution(staged, HorizonPool(staged), staged.latest_lots))

    def _closes(self) -> Array:
        return np.asarray(self._month.buckets.is_close[self.marks])

    def _more_columns(self) -> Iterator[LpColumn]:
        """Yield the columns for overtime, for borrowing minutes and for passing cycles on."""
        month, unit, last = self._month, self.solution.data.unit, len(self.marks) - 1
        for stage, is_close in enumerate(self._closes().tolist()):
            minutes, cycles = self._more_rows + stage, self._cycle_rows + stage
            yield 20 * month.overtime_price / unit, [minutes], [-1]
            if not is_close and stage < last:
                if np.isinf(month.buckets.limit[self.marks[stage]]):
                    yield self._late[stage] / unit, [minutes, minutes + 1], [-1, 1]
                yield 0, [cycles, cycles + 1], [1, -1]

    def _pool_minutes(self) -> list[float]:
        data, pool = self.solution.data, self.solution.pool
        new = pool.entries[len(self._times) :]
        self._times += [data.jobs[entry.job].cycle_minutes(entry.column) for entry in new]
        return self._times

    def _with_time(self, column: LpColumn, slot: PeriodPattern, repeats: int) -> LpColumn:
        """Return a pattern's column with a sheet's share of the saw's minutes and their price."""
        (price, rows, entries), (stage, pattern), month = column, slot, self._month
        height = min(repeats, month.jobs[self.solution.pool[pattern].job].stack)
        minutes = (self._pool_minutes()[pattern] + month.setup / USUAL_RUN) / height
        saw = minutes * month.minute_price + self._cycle_price / height
        cost = price + saw / self.solution.data.unit
        return cost, [*rows, self._more_rows + stage], [*entries, minutes]

    @property
    def _cycle_price(self) -> float:
        return self._month.cycle_price + self._month.setup_price / USUAL_RUN

    def saw_values(self, lp: HorizonLp, period: int) -> tuple[float, float]:
        month, unit = self._month, self.solution.data.unit
        minute = month.minute_price / unit + max(-float(lp.more_duals[period]), 0)
        cycle = float(lp.cycle_values[period]) + self._cycle_price / unit
        return cycle + minute * month.setup / USUAL_RUN, minute

    def saw_prices(self, lp: HorizonLp, heights: Array) -> Array:
        cycle, minute = np.array([self.saw_values(lp, t) for t in range(len(heights))]).T[..., None]
        return np.asarray((cycle + minute * self._pool_minutes()) / heights.clip(1))


def from_the_lp(
    plan: MonthSolution, known: Sequence[Sequence[Column]], budget: Budget
) -> tuple[MonthSolution, list[list[Column]]]:
    """Return a plan rounded from the LP, and each material's patterns from the best down.

    The plan has the given plan's needs. `known` has patterns to start from, for each material.
    """
    data, marks = plan.data, plan.needs.marks
    if len(marks) * len(data.horizon.parts.ids) > PARAMS.lp_rows:
        marks = data.buckets.lasts
    master = TimedMaster(plan, marks)
    pool = master.solution.pool
    for job, seeds in enumerate(known):
        for column in seeds:
            pool.add(job, column)
    start = [(int(np.searchsorted(marks, r.bucket)), pool.add(r.job, r.column)) for r in plan.runs]
    master.add([*plain_slots(master.solution), *start])
    stages = sorted({0, *np.flatnonzero(data.buckets.is_close[marks]).tolist()})
    lp = solve_lp(master, budget, QUICK, stages)
    columns: list[list[Column]] = [[] for _job in data.jobs]
    for pattern in np.argsort(-gains(master, lp).max(axis=0), kind="stable").tolist():
        columns[pool[pattern].job].append(pool[pattern].column)
    carried: dict[int, float] = {}
    rounded: dict[tuple[int, int], list[PatternRun]] = {}
    for (stage, pattern), sheets in sorted(lp.usage.items()):
        count, carried[pattern] = divmod(sheets + carried.get(pattern, NOISE), 1)
        own = rounded.setdefault((int(data.buckets.stretch[marks[stage]]), pool[pattern].job), [])
        if count:
            own.append((pool[pattern].column, int(count)))
    empty = MonthSolution(data, plan.needs, ())
    levels = [empty.levels(job) for job in range(len(data.jobs))]
    buckets, runs = data.buckets, []
    for (stretch, job), own in rounded.items():
        within = buckets.firsts[stretch], buckets.lasts[stretch]
        runs += placed_in(*within, data.jobs[job], job, levels[job], own)
    return completed(empty.changed((), runs), budget), columns
