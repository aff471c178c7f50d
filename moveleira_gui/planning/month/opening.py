"""The opening of the month's search: its periods and days, and the plans that it starts from."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from moveleira_gui.i18n import _
from moveleira_gui.patterns.job import UNLIMITED
from moveleira_gui.planning.month.data import MonthData, Terms
from moveleira_gui.planning.month.days import days_of, minutes_in, on_days
from moveleira_gui.planning.month.lots import lot_by_lot
from moveleira_gui.planning.month.materials import Materials
from moveleira_gui.planning.month.needs import Needs
from moveleira_gui.planning.month.overtime import overruns
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.replanning import from_earlier, kept_long_lots, kept_orders
from moveleira_gui.planning.month.search import MonthSearch, Watch
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.planning.month.starts import (
    after_their_sheets,
    finishing,
    lined_up,
    piece_minutes,
    queued,
)
from moveleira_gui.planning.requests import check_saw_times
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.errors import NoPlanError
from moveleira_gui.shop.options import Options
from moveleira_gui.shop.project.nouns import EarlierPlan, Project
from moveleira_gui.shop.project.periods import check_days, check_periods, deferred, periods_of
from moveleira_gui.shop.project.supply import Supply, supplies


def first_search(
    project: Project,
    options: Options,
    budget: Budget,
    earlier: EarlierPlan | None,
    watch: Watch,
    notes: list[str],
) -> MonthSearch:
    """Check the project, and return a search that holds its first plan.

    A period that has begun passes on to the next what it has no time for. Once work has been
    issued, so does any period whose sheets come too late. Remarks for the user are added to
    `notes`.
    """
    if project.horizon.minutes:
        check_saw_times(project)
    check_days(project)
    periods = periods_of(project)
    check_periods(project, periods)

    def opened(own: Project) -> MonthSearch:
        return search_of(
            own, Materials(own, options, earlier, budget, notes), earlier, watch, budget
        )

    first = periods.begun(project)
    search = opened(project if first is None else deferred(project, first))
    is_short = first is not None and any(each[first] for each in overruns(search.best))
    if first is not None and is_short and (periods.is_dated or first + 1 < len(periods)):
        note = _(
            "What is left of period {period} is too short for its safety stocks and its orders "
            "with no due date, so these move to the next."
        )
        notes.append(note.format(period=first + 1))
        search = opened(deferred(project, first + 1))
    is_running = periods.is_dated and (first is not None or project.backlog.issued)
    if is_running and _awaited_period(search.best):
        search.improve(budget.share(PARAMS.first_share), until_it_fits=True)
    if is_running and (period := _awaited_period(search.best)):
        note = _(
            "Some sheets come only in period {period}, so the safety stocks and the orders with no "
            "due date wait until then."
        )
        notes.append(note.format(period=period + 1))
        search = opened(deferred(search.data.project, period))
    return search


def _awaited_period(plan: MonthSolution) -> int:
    """Return the period that brings the sheets which safety stocks or undated orders take sooner.

    It is 0 if no period ends with such sheets lacking.
    """
    data, awaited = plan.data, 0
    closing, items = data.buckets.closing, (data.horizon.products, data.horizon.parts)
    is_firm = np.any([each.floors.any(axis=1) for each in items], axis=0)
    is_firm[data.due_period[np.isinf(data.due)]] = True
    for taken, supply in zip(plan.work.taken.cumsum(axis=1), data.supply, strict=True):
        for count in taken[closing[is_firm & (taken > supply)[closing]]].tolist():
            if count <= supply[-1]:
                awaited = max(awaited, int(data.buckets.period[np.searchsorted(supply, count)]))
    return awaited


def search_of(
    project: Project,
    materials: Materials,
    earlier: EarlierPlan | None,
    watch: Watch,
    budget: Budget,
) -> MonthSearch:
    """Start a search from sound plans, for a project with the orders and stock of `materials`."""
    data = month_of(project, materials, earlier)
    first_plans = _by_day if data.by_day else _by_period
    return MonthSearch(first_plans(data, materials, earlier, budget), materials, watch, budget)


def month_of(project: Project, materials: Materials, earlier: EarlierPlan | None) -> MonthData:
    """Return the month to search, with spare periods for the orders that will be late.

    It is planned by day where days matter: for lots, for fixed orders, for staying with a kept
    plan, and for a cap on piles if sheets come in the middle of a period.
    """
    base, batches, clock = materials.data, materials.batches, project.clock
    has_lots = project.horizon.lot_days is not None or any(o.cut_on for o in project.orders)
    watched, last = _watched(project, materials, has_lots=has_lots)
    if base.is_capped:
        by_day = has_lots or (last > 0 and base.periods.is_dated)
    else:
        by_day = has_lots or (project.kept_plan is not None and base.periods.is_dated)
    kept = kept_orders(project, earlier)
    spare = PARAMS.spare_days if by_day else PARAMS.spare_time
    work = spare * sum(batch.minutes for batch in batches)
    cycles = spare * sum(batch.cycles for batch in batches)
    days = [*(o.cut_on for o in project.orders if o.cut_on), *(m.date() for m in kept.values())]
    reach = max([work + last, *(map(clock.minutes, days) if by_day else ())])
    periods = periods_of(project, len(base.periods) + (cycles > sum(base.periods.cycles)), reach)
    if by_day:
        periods = periods_of(project, len(periods) + 1)
    if all(order.due is None for order in project.orders):
        periods = periods.first(len(base.periods))
    jobs = list(base.jobs)
    for index, job in enumerate(jobs if has_lots else ()):
        # A lot by itself may take more than there is. The search counts that as overtime.
        is_watched = [code in watched for code in job.stock]
        jobs[index] = job.remaining(job.demand, np.where(is_watched, UNLIMITED, job.held))
    waits = materials.waits if by_day else {}
    may_buy, long_lots = materials.options.buy, kept_long_lots(project, earlier)
    terms = Terms(by_day, may_buy, watched, base.terms.pins, long_lots, kept, waits, work)
    terms = replace(terms, mixes=project.saw.mixed_stacks and earlier is not None)
    return MonthData(project, periods, jobs, len(base.periods), terms)


def _watched(
    project: Project, materials: Materials, *, has_lots: bool
) -> tuple[dict[str, Supply], float]:
    """Return the supply of the stocks that a plan may overdraw, and when the last needed comes."""
    used: Counter[str] = Counter()
    for job, batch in zip(materials.data.jobs, materials.batches, strict=True):
        for column, sheets in batch.runs:
            used[job.stock[column.stock]] += sheets
    watched, last = {}, 0.0
    for code, supply in supplies(project, may_buy=materials.options.buy).items():
        most = math.ceil(PARAMS.scarce * used[code]) + len(project.orders) * has_lots * bool(
            used[code]
        )
        is_scarce = has_lots and supply.total < most and not project.stock[code].offcut
        if is_scarce or any(arrival.minute > 0 for arrival in supply.arrivals):
            watched[code] = supply
            if used[code]:
                last = max(last, supply.bringing(int(min(most, supply.total))).minute)
    return watched, last


def _by_period(
    data: MonthData, materials: Materials, earlier: EarlierPlan | None, budget: Budget
) -> list[MonthSolution]:
    """Return the earlier plan mended, or else the batches lined up for the orders' queue."""
    batches = materials.batches
    if materials.waits:
        period = np.array(list(materials.waits.values()), np.int64)
        start = lined_up(data, Needs(data, data.buckets.at(data.due, period)), batches)
    else:
        needs = queued(data, piece_minutes(data, batches), budget)
        kept = from_earlier(data, needs, earlier, budget) if earlier else None
        start = kept or lined_up(data, needs, batches)
    if not start.is_sound():  # its late orders need fewer pieces, and those patterns are rejected
        start = lined_up(data, Needs(data, data.home), batches)
    return [after_their_sheets(start) if start.overtime and data.watched else start]


def _by_day(
    data: MonthData, materials: Materials, earlier: EarlierPlan | None, budget: Budget
) -> list[MonthSolution]:
    """Return the earlier plan mended, and a plan lot by lot unless that one needs no mending."""
    buckets, chooser, starts = data.buckets, materials.chooser, []
    minutes = chooser.guessed_minutes(data)
    opens = buckets.dawn[buckets.opening[data.due_period]] + 1e-2
    days = buckets.evening_of(np.maximum(finishing(data, minutes, budget), opens))
    for order, ready in data.terms.kept.items():
        days[order] = buckets.evening_of(data.periods.clock.minutes(ready.date()))
    for order, off in zip(
        data.fixed.tolist(), data.days_off if len(data.fixed) else (), strict=True
    ):
        days[order] = off[buckets.evenings].argmin()
    first, last = np.searchsorted(buckets.evenings, [data.first, data.last])
    days = days.clip(first, last).clip(0, len(buckets.evenings) - 1)
    if earlier and (
        kept := from_earlier(data, Needs(data, buckets.evenings[days]), earlier, budget)
    ):
        minutes = minutes_in(kept)
        if kept.overtime or kept.lateness or len(data.terms.kept) < len(days):
            days = chooser.choose(data, days_of(kept), minutes, budget, stays=True)
        moved = on_days(kept, days, budget)
        starts = [moved, kept] if moved.is_sound() else [kept]
    else:
        days = chooser.choose(data, days, minutes, budget)
    if all(start.overtime for start in starts):
        built = lot_by_lot(data, days, materials.cutter, budget)
        starts = [
            MonthSolution(built.data, Needs(built.data, s.needs.buckets), s.runs) for s in starts
        ]
        starts = [start for start in (*starts, built) if start.is_sound()]
    if not starts:
        message = _(
            "No plan was found that cuts whole lots from the stock that there is. Add to the "
            "stock, or allow the lots more days."
        )
        if data.project.rejected:
            message += " " + _("Taking back a rejected pattern may help too.")
        raise NoPlanError(message, proven=False)
    return starts
