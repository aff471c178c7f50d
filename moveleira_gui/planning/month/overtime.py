"""The overtime that would bring the late orders in on time, and the refusal when no plan fits."""

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from moveleira_gui.i18n import _, date, ngettext, number
from moveleira_gui.planning.month.bound import Shortfall
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.planning.requests import more_time_may_help
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.plan.horizon import ShortfallError
from moveleira_gui.shop.plan.month import MonthPlan, Overtime
from moveleira_gui.shop.plan.purchases import purchase_words
from moveleira_gui.shop.project.periods import GRACE


def overtime_for(
    solution: MonthSolution, plan: MonthPlan, orders: Sequence[int]
) -> tuple[Overtime, ...]:
    """Estimate the overtime, by due minute, that would bring these late orders in on time.

    It is the lesser of two: for the stacks as planned, and for the same stacks in due-date order.
    The second counts only if it is not nothing, since the search found no such order.
    """
    data = solution.data
    if not orders:
        return ()
    cycles = np.searchsorted(plan.timetable.finishes, np.array(plan.finishes) + GRACE).tolist()
    as_planned = [(float(data.due[k]), plan.finishes[k], cycles[k]) for k in orders]
    last = max(data.due[order] for order in orders)
    by_due_date = [each for each in _by_due_date(solution) if each[0] <= last]
    ways = filter(None, [_steps(solution, each) for each in (as_planned, by_due_date)])
    return min(
        ways, key=lambda way: sum(s.minutes + s.cycles * data.cycle for s in way), default=()
    )


def _steps(
    solution: MonthSolution, finishes: list[tuple[float, float, int]]
) -> tuple[Overtime, ...]:
    """Return the overtime to add before each due minute, beyond that added before earlier ones.

    Each of `finishes` is a due minute, and the minutes and cycles taken until its need is met.
    """
    periods, steps, minutes, cycles = solution.data.periods, [], 0, 0
    for due, finish, taken in sorted(each for each in finishes if 0 < each[0] < math.inf):
        more = max(math.ceil(finish - due - GRACE) - minutes, 0)
        over = int(max(taken - sum(periods.cycles[: periods.holding(due) + 1]) - cycles, 0))
        if more or over:
            steps.append(Overtime(due, more, over))
        minutes, cycles = minutes + more, cycles + over
    return tuple(steps)


def _by_due_date(solution: MonthSolution) -> list[tuple[float, float, int]]:
    """Cut the plan's stacks in due-date order, and return the finishes that `_steps` takes.

    Each order, and each period's safety stock, calls for the next stacks with its parts.
    """
    data, horizon = solution.data, solution.data.horizon
    closes, (products, parts) = np.array(data.periods.closes), data.asked()
    due = np.where(np.isfinite(data.due), data.due, closes[data.due_period])
    left, cut = [run.sheets for run in solution.runs], horizon.parts.initial.copy()
    giving: list[deque[int]] = [deque() for _part in cut]
    for k, run in enumerate(solution.runs):
        for part in run.column.parts + horizon.part_slices[run.job].start:
            giving[part].append(k)
    finishes, made, minutes, cycles, set_up = [], 0 * horizon.making, 0.0, 0, None
    for moment in np.union1d(due[due > 0], closes[: data.stated]).tolist():
        gone, period = (due > 0) & (due <= moment), data.periods.holding(moment)
        is_close = moment == closes[period]
        wanted = gone @ products + horizon.products.floors[period] * is_close
        made = np.maximum(made, wanted - horizon.products.initial)
        wanted = gone @ parts + made @ horizon.recipes + horizon.parts.floors[period] * is_close
        for part in np.flatnonzero(wanted > cut).tolist():
            while cut[part] < wanted[part] and giving[part]:
                run = solution.runs[k := giving[part][0]]
                job = data.jobs[run.job]
                if sheets := min(left[k], job.stack):
                    cycle, close = (
                        job.cycle_minutes(run.column),
                        closes[data.periods.holding(minutes + 2 * GRACE)],
                    )
                    if minutes <= close < minutes + cycle + data.setup * (k != set_up) - GRACE:
                        minutes, set_up = close, None  # no cycle spans two periods
                    minutes += cycle + data.setup * (k != set_up)
                    left[k], cycles, set_up = left[k] - sheets, cycles + 1, k
                    cut[horizon.part_slices[run.job]] += sheets * run.column.counts
                else:
                    giving[part].popleft()
        finishes.append((moment, minutes, cycles))
    return finishes


def overruns(solution: MonthSolution) -> tuple[list[int], list[int]]:
    """Return the whole minutes, and the cycles, by which each period is too short."""
    data, periods = solution.data, solution.data.periods
    over = np.bincount(data.buckets.period, (solution.ends - data.buckets.limit).clip(0))
    minutes = np.ceil(over - GRACE / 10)
    cycles = np.bincount(data.buckets.period, solution.work.cycles) - periods.cycles
    return minutes.clip(0).astype(int).tolist(), cycles.clip(0).astype(int).tolist()


def refusal(solution: MonthSolution, proof: Shortfall | None, budget: Budget) -> ShortfallError:
    """Return the error for a plan that overruns its periods, with the overtime that would do.

    Where the project's periods can take that overtime, the error offers their new limits.
    """
    data, (minutes, cycles) = solution.data, overruns(solution)
    if not proof and (lacking := _sheets_lacking(solution)):
        return ShortfallError("\n".join([more_time_may_help(budget), *lacking]), False)
    lines = [_proven_cause(proof) if proof else more_time_may_help(budget)]
    extra = [
        _("period {period}: {overtime}").format(period=t + 1, overtime=_amounts(*each))
        for t, each in enumerate(zip(minutes, cycles, strict=True))
        if any(each)
    ]
    lines.append(_("The least overtime found: {overtime}.").format(overtime="; ".join(extra)))
    if not np.isfinite(data.due).all():
        lines.append(
            _("An order with no due date must be ready in its period. A dated one may be late.")
        )
    horizon = data.project.horizon
    if any(minutes) and not horizon.minutes:
        return ShortfallError("\n".join(lines), bool(proof))
    offers = (
        [usual + more for usual, more in zip(stated, added, strict=False)] + [*stated[len(added) :]]
        for stated, added in ((horizon.capacity, cycles), (horizon.minutes, minutes))
    )
    return ShortfallError("\n".join(lines), bool(proof), *offers)


def _sheets_lacking(solution: MonthSolution) -> list[str]:
    """Return a sentence for each stock of which the plan takes more than has come."""
    data, lines = solution.data, []
    lacks = solution.work.taken.cumsum(axis=1) - data.supply
    for code, own in zip(data.watched, lacks, strict=True):
        if own.max() > 0:
            message = _("{material}: the best plan found needs {purchases} by {day}.")
            stock, bucket = data.project.stock[code], int((own > 0).argmax())
            day = date(data.periods.clock.day_of(data.buckets.earliest[bucket]))
            words = purchase_words([stock], [int(own.max())])
            lines.append(message.format(material=stock.material, purchases=words, day=day))
    has_floors = data.horizon.products.floors.any() or data.horizon.parts.floors.any()
    if lines and (has_floors or np.isinf(data.due).any()):
        message = _(
            "Safety stocks, and orders with no due date, cannot wait beyond their periods for "
            "sheets."
        )
        lines.append(message)
    elif lines and data.lot_days is not None:
        lines.append(
            _("Whole lots take more sheets than a free plan. Allowing them more days may help.")
        )
    return lines


def _proven_cause(proof: Shortfall) -> str:
    message = _("Period {period} cannot be met: the saw lacks at least {overtime}.")
    return message.format(
        period=proof.period, overtime=_amounts(math.floor(proof.minutes * 10) / 10, proof.cycles)
    )


def _amounts(minutes: float, cycles: int) -> str:
    words = ngettext("{count} cycle", "{count} cycles", cycles).format(count=number(cycles))
    if not cycles:
        return f"{number(minutes)} min"
    return f"{number(minutes)} min + {words}" if minutes else words
