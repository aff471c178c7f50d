"""The step from a method's lots and runs to the verified plan that users see."""

from collections.abc import Mapping
from dataclasses import replace

from moveleira_gui.models.horizon_data import HorizonData, PeriodPattern
from moveleira_gui.patterns.jit import Array
from moveleira_gui.planning.period_lp.pool import HorizonPool
from moveleira_gui.shop.plan.horizon import HorizonResult, make_horizon
from moveleira_gui.shop.sheet.pattern import Pattern


def verified(
    pool: HorizonPool,
    lots: Array,
    runs: Mapping[PeriodPattern, int],
    cycle_worths: Array,
    *,
    relaxed: bool = False,
) -> HorizonResult:
    """Return the lots (periods, products) and the runs as a verified result.

    In each period the materials follow each other, with the longest runs first. `cycle_worths`
    (periods,) is the money that one more cycle would save.
    """
    data = pool.data
    patterns: list[list[Pattern]] = [[] for _period in range(data.periods)]
    for period, pattern in sorted(runs, key=lambda slot: (pool[slot[1]].job, -runs[slot])):
        job, column = pool[pattern][:2]
        patterns[period].append(data.jobs[job].pattern(column, runs[period, pattern]))
    result = make_horizon(data.project, by_product(data, lots), patterns, relaxed=relaxed)
    worths = zip(result.periods, cycle_worths.round(2).tolist(), strict=True)
    return replace(result, periods=tuple(replace(p, cycle_worth=max(0.0, w)) for p, w in worths))


def by_product(data: HorizonData, lots: Array) -> list[dict[str, float]]:
    """Return each period's lots by product code, without those of 0."""

    def tidy(count: float) -> float:
        return round(count) if abs(count - round(count)) < 1e-9 else count

    rows = [zip(data.products.ids, map(tidy, row), strict=True) for row in lots.tolist()]
    return [{product: count for product, count in row if count} for row in rows]
