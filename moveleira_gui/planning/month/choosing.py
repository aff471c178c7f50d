"""The move by a mixed-integer model, which chooses lots, sheets, cycles and set-ups together.

Some runs are released and the rest stay fixed. The model (`models.month`) has a slot for each
offered pattern in a bucket, and fills the slots with whole sheets so that every mark gets the
pieces that the fixed runs leave owing, at the least cost. It starts from the present plan. In a
tiny month it is offered every pattern in every bucket and moves the orders too, and its bound may
then hold for all plans.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from moveleira_gui.models.horizon_data import PooledPattern
from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import UNLIMITED, Column
from moveleira_gui.planning.lp.enumeration import every_pattern
from moveleira_gui.planning.month.data import MonthData
from moveleira_gui.planning.month.needs import Needs
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.placing import trimmed
from moveleira_gui.planning.month.runs import NEW, BucketRun
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.shop.sheet.saw_work import cycles_for


class Chosen(NamedTuple):
    """The plan that the model chose, and the solver's bound on its cost."""

    solution: MonthSolution  # the plan itself, if the solver found none
    bound: float = 0.0  # in money; 0 if there is none


def choose_some(
    plan: MonthSolution,
    others: Sequence[BucketRun],
    solver: str,
    rng: np.random.Generator,
    budget: Budget,
) -> MonthSolution:
    """Return the plan with some runs chosen anew by the model, or the plan itself if that fails.

    The released runs are those nearest to a random one, its own material first. The model may keep
    them, cut them at a neighbouring mark, or take some of `others`.
    """
    data, marks = plan.data, plan.needs.marks
    free = [run for run in plan.runs if run.turn == NEW and not run.is_pinned]
    first = free[rng.integers(len(free))] if free else None
    centre, job = (data.buckets.period[first.bucket], first.job) if first else (0, 0)
    ranks = [(r.job != job, abs(data.buckets.period[r.bucket] - centre), r.job) for r in free]
    released = [
        free[k] for k in sorted(range(len(free)), key=ranks.__getitem__)[: PARAMS.model_runs]
    ]
    periods = [centre, *(data.buckets.period[run.bucket] for run in released)]
    marks = marks[
        (data.buckets.period[marks] >= min(periods)) & (data.buckets.period[marks] <= max(periods))
    ]
    jobs, places = (
        {run.job for run in released},
        dict(zip(marks.tolist(), range(len(marks)), strict=True)),
    )
    near = [
        run._replace(bucket=plan.needs.mark_of[run.bucket])
        for run in others
        if run.job in jobs and not run.is_pinned
    ]
    for k in rng.permutation(len(released)).tolist():
        place = np.clip(places[released[k].bucket] + rng.choice([-1, 1]), 0, len(marks) - 1)
        near.insert(2 * len(near) // 3, released[k]._replace(bucket=int(marks[place])))
    near = [run for run in near if run.bucket in places][: PARAMS.model_columns]
    return _solve(plan, released, near, marks, solver, budget, is_whole=False).solution


def choose_all(plan: MonthSolution, solver: str, budget: Budget) -> Chosen | None:
    """Solve the whole month by the model: every pattern in every bucket, and the orders' buckets.

    Return None unless the month is tiny and has neither pins nor runs of an earlier plan.
    """
    data = plan.data
    jobs, buckets = [data.whole(job) for job in range(len(data.jobs))], np.arange(len(data.buckets))
    found = every_pattern(jobs, PARAMS.tiny_slots // len(buckets), budget) if data.is_tiny else None
    if found is None or plan.kept or data.terms.pins:
        return None
    found = [each for each in found if len(jobs[each[0]].windows_of(each[1]))]
    found = [(job, column) for job, column in found if column.key not in jobs[job].rejected]
    found += [run[:2] for run in plan.runs]
    for job, column in found:
        data.jobs[job].settle(column)
    near = [
        BucketRun(job, column, 0, bucket) for job, column in found for bucket in buckets.tolist()
    ]
    chosen = _solve(plan, plan.runs, near, buckets, solver, budget, is_whole=True)
    return chosen if _holds_every_plan(data) else Chosen(chosen.solution)


def _holds_every_plan(data: MonthData) -> bool:
    """Tell whether no plan beats the whole model, so that its bound is one on the month.

    A plan's ready minutes part each period into at most one bucket more than there are orders, and
    a run that spans buckets carries its set-up. So the model lacks only what is ruled out here:
    layouts of panels, offcuts, products that nobody needs, needs that lateness lowers, and the
    needless pieces that get round a rejection, mixed stacks, and cycles that pause overnight
    or for a lorry. With firm orders it minimises more than the cost.
    """
    horizon = data.horizon
    return bool(
        all(job.is_bar and not (job.offcut_rule or job.rejected) for job in data.jobs)
        and not (data.is_capped or data.deadlines.has_firm_orders or horizon.pays_early.any())
        and len(data.periods) == data.stated
        and data.buckets.takes_orders.all()
        and not (data.floors_fall or data.by_day or data.watched or data.project.saw.mixed_stacks)
    )


def _solve(
    plan: MonthSolution,
    released: Sequence[BucketRun],
    near: Sequence[BucketRun],
    marks: Array,
    solver: str,
    budget: Budget,
    *,
    is_whole: bool,
) -> Chosen:
    """Release some runs, and let the model choose among them and `near` in the buckets `marks`.

    With `is_whole`, the orders may change buckets too.
    """
    from moveleira_gui.models.month import build_month  # Pyomo is slow to load
    from moveleira_gui.models.solver import solve

    data, base = plan.data, plan.changed(released, ())
    patterns: dict[object, BucketRun] = {}
    for run in [*released, *near]:
        twin, minutes = patterns.setdefault(run.key, run), data.jobs[run.job].cycle_minutes
        patterns[run.key] = min(twin, run, key=lambda each: minutes(each.column))
    numbers, listed = {key: k for k, key in enumerate(patterns)}, list(patterns.values())
    slots = [(int(np.searchsorted(marks, r.bucket)), numbers[r.key]) for r in [*released, *near]]
    entries = [_entry(data, run.job, run.column) for run in listed]
    choice = _choice(plan, base, {slot: entries[slot[1]] for slot in slots}, marks, is_whole)
    model = build_month(choice)
    if not model.nvariables() or budget.over:
        return Chosen(plan)
    _start_from(model, plan, dict(zip(slots, released, strict=False)), marks)
    nodes = None if is_whole else PARAMS.nodes
    solved = solve(model, solver, budget.left, stop=lambda: budget.over, nodes=nodes, start=True)
    if not solved.found:
        return Chosen(plan)
    buckets, made = plan.needs.buckets.copy(), plan.made.copy()
    for (order, bucket), ready in model.ready.items():
        buckets[order] = bucket if round(ready.value) else buckets[order]
    for bucket in range(data.buckets.opening[data.buckets.period[marks[0]]], marks[-1] + 1):
        for product in model.F:
            mark = int(np.searchsorted(marks, bucket, "right")) - 1
            before = made[bucket - 1, product] if bucket else 0
            made[bucket, product] = round(model.made[mark, product].value) if mark >= 0 else before
    runs = [
        BucketRun(
            listed[j].job, listed[j].column, round(model.sheets[b, j].value or 0), int(marks[b])
        )
        for b, j in model.J
    ]
    solution = trimmed(MonthSolution(data, Needs(data, buckets, made), [*base.runs, *runs]))
    items = (data.horizon.products, data.horizon.parts)
    at_the_start = len(data.periods) * sum(float(i.initial @ i.holding) for i in items)
    bound = 0.0 if solved.bound is None else solved.bound + at_the_start
    return Chosen(solution if solution.is_sound() else plan, bound)


def _entry(data: MonthData, job: int, column: Column) -> PooledPattern:
    """Return a material's pattern with its stock and parts numbered through all materials."""
    stock, parts = data.horizon.stock_slices[job].start, data.horizon.part_slices[job].start
    return PooledPattern(job, column, stock + column.stock, parts + column.parts, column.copies)


def _choice(
    plan: MonthSolution,
    base: MonthSolution,
    slots: dict[tuple[int, int], PooledPattern],
    marks: Array,
    is_whole: bool,
) -> Any:
    """Return the model's data: what the fixed runs of `base` leave owing and free at each mark.

    A key of `slots` is a place in `marks` and a pattern's number.
    """
    from moveleira_gui.models.month import FreeOrder, MonthChoice

    data, needs, horizon, jobs = (
        plan.data,
        plan.needs,
        plan.data.horizon,
        range(len(plan.data.jobs)),
    )
    # What the fixed runs leave owing, with the plan's own lots, and then without them.
    owing = (plan.made - needs.made) @ data.recipes - base.all_levels()
    owed = owing[marks] - plan.made[marks] @ data.recipes
    owed[-1] += owing[marks[-1] :].max(axis=0) - owing[marks[-1]]
    opening = data.buckets.opening[data.buckets.period[marks[0]]]
    least = np.tile(plan.made[opening - 1] * bool(opening), (len(marks), 1))
    least[-1] = plan.made[marks[-1]]
    # Any of the offered patterns may open a day, so the day starts no sooner than the quickest may.
    cycle = min((data.jobs[e.job].cycle_minutes(e.column) for e in slots.values()), default=0)
    release = np.maximum(data.buckets.release, data.buckets.earliest - data.setup - cycle)
    work = base.work._replace(release=release if data.by_day else data.buckets.release)
    ceilings = None
    if data.has_lots:
        ceilings = np.full_like(owed, UNLIMITED)
        for job, columns in enumerate(horizon.part_slices):
            spares = base.spares(job)
            ceilings[:-1, columns] = plan.ceilings(job)[marks[:-1]]
            owed[:, columns] -= spares[marks] - (spares[marks[0] - 1] if marks[0] else 0)
    wanted, load = (
        needs.wanted[marks],
        data.load(data.weighed_within(needs.buckets, marks), needs.buckets, work, marks),
    )
    orders, saw = [], data.project.saw
    most = np.maximum(owing.max(axis=0), 0)
    most_made = plan.made[marks if data.has_lots else np.full_like(marks, marks[-1])]
    room = np.concatenate([marks[:0], *map(base.room, jobs)])
    if is_whole:  # the orders may move, and the month may then need more than this plan does
        most_made[:], most = data.totals[0], np.maximum(most, data.totals[1])
        room += (most - needs.pieces)[: len(room)]
        owed, wanted, none = data.floors(horizon.parts), data.floors(horizon.products), marks[:0]
        least[-1], load = 0, data.load(none, none, work, marks)
        for order, products, parts in zip(range(len(data.due)), *data.asked(), strict=True):
            own = np.flatnonzero(data.may_take[order])
            if order in data.fixed:
                own = own[data.buckets.day[own] == data.buckets.day[needs.buckets[order]]]
            due, weight = data.due[order], data.weights[order]
            # The bound must hold for an order that is ready a mere instant after a period opens.
            earliest = (
                data.buckets.earliest
                if data.firmness[order] or data.by_day
                else 0 * data.buckets.dawn
            )
            prices = data.waiting_costs[order] + data.day_prices[order]
            starts = data.lot_starts[order]
            orders.append(
                FreeOrder(own.tolist(), due, weight, products, parts, earliest, prices, starts)
            )
        if ceilings is not None:  # beside the orders' own pieces, the stocks may wait
            products, parts = (
                i.initial + i.floors.max(axis=0) for i in (horizon.products, horizon.parts)
            )
            ceilings[:-1] = products @ horizon.recipes + parts
    return MonthChoice(
        horizon=horizon,
        load=load,
        is_close=data.buckets.is_close[marks],
        closes_left=data.buckets.closes_left[marks],
        slots=slots,
        most_sheets={
            j: max(int(-(-most[e.parts] // e.counts).min()), 1) for (_b, j), e in slots.items()
        },
        orders=orders,
        wanted=wanted,
        least_made=least,
        most_made=most_made,
        owed=owed,
        ceilings=ceilings,
        stretch=data.buckets.stretch[marks],
        watched=np.concatenate([marks[:0], *map(data.rows_of, jobs)]),
        room=room,
        left=np.concatenate([marks[:0], *map(base.left, jobs)]),
        setup=data.setup,
        minute_price=data.minute_price,
        cycle_price=saw.cycle_cost if is_whole else data.cycle_price,
        setup_price=0 if is_whole else data.setup_price,
    )


def _start_from(
    model: Any, plan: MonthSolution, runs: dict[tuple[int, int], BucketRun], marks: Array
) -> None:
    """Set the model's variables to the plan, as the solver's first solution."""
    for (bucket, product), made in model.made.items():
        made.value = int(plan.made[marks[bucket], product])
    for (order, bucket), ready in model.ready.items():
        ready.value = int(plan.needs.buckets[order] == bucket)
    after = dict(zip(plan.runs[1:], plan.runs, strict=False))
    for slot in model.J:
        run = runs.get(slot)
        # A run may have sheets that give only spare pieces, and the model allows none of those.
        sheets, is_carried = min(run.sheets, model.sheets[slot].ub) if run else 0, False
        if slot in model.K:
            is_carried = run in after and after[run] == runs.get((slot[0] - 1, slot[1]))
            model.carried[slot].value = int(is_carried)
        model.sheets[slot].value, model.set_up[slot].value = (
            sheets,
            int(bool(run) and not is_carried),
        )
        model.cycles[slot].value = cycles_for(sheets, plan.data.jobs[run.job].stack) if run else 0
