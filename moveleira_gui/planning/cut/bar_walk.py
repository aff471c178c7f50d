"""One walk of the bar search: a solution goes into the kernel's table, and better ones come out."""

from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import LENGTH, UNLIMITED, Column, Job, PatternRun
from moveleira_gui.patterns.search.bars.anneal import SECONDS_PER_STEP, SPARE_ROWS, anneal
from moveleira_gui.patterns.search.bars.state import BARS, LOAD, PIECES, STOCK, Aim, BarInstance
from moveleira_gui.planning.bounds.stock import ceilings_of
from moveleira_gui.planning.cut.params import PARAMS
from moveleira_gui.planning.cut.solution import CutSolution, bar_rest
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.work import BAR_LAYOUT, BAR_WINDOW


def instance_of(job: Job, duals: Array | None, budget: Budget) -> BarInstance:
    """Return a job of bars as the arrays that the annealing kernel reads.

    A part is worth its dual, or without the LP's duals its length.
    """
    rooms, rule = job.rooms[:, 0].copy(), job.offcut_rule
    values, ceilings = job.areas, job.room_areas
    if duals is not None and duals.any():
        values = duals
        ceilings = ceilings_of(job, duals, budget.share(work=PARAMS.bar_ceiling_work))[0]
    return BarInstance(
        lengths=job.shapes[:, LENGTH].copy(),
        duals=values / ceilings.max(),
        rooms=rooms,
        ceilings=ceilings / ceilings.max(),
        costs=job.costs,
        is_new=(~job.old * job.old.any()).astype(np.int64),
        longest=int(rooms.max()),
        stack=job.stack,
        surplus=job.surplus,
        kerf=job.project.saw.kerf,
        shortest_offcut=max(rule.length, 1) if rule else int(rooms.max()) + 1,
        most_offcuts=UNLIMITED if not rule or rule.limit is None else rule.limit,
    )


def walk(
    start: CutSolution,
    instance: BarInstance,
    aim: Aim,
    goals: Array,
    work: float,
    budget: Budget,
    rng: np.random.Generator,
) -> tuple[CutSolution, list[CutSolution]]:
    """Anneal from a solution, and return where it ended and the plans that beat the start.

    `aim` is what the walk lowers. Each row of `goals` ranks plans by a list of figures, and the
    best plan by each is recorded. `work` is in nominal seconds.
    """
    job = start.job
    inside, outside = _walked_and_fixed(start, rng)
    counts = np.array([column.counts for column, _count in inside])
    parts = np.flatnonzero(counts.any(axis=0))
    plan = np.zeros((len(inside) + SPARE_ROWS, PIECES + len(parts)), np.int64)
    plan[: len(inside), STOCK] = [column.stock for column, _count in inside]
    plan[: len(inside), BARS] = [count for _column, count in inside]
    plan[: len(inside), LOAD] = counts @ instance.lengths
    plan[: len(inside), PIECES:] = counts[:, parts]
    records = np.zeros((len(goals), *plan.shape), np.int64)
    overrun = anneal(
        instance._replace(lengths=instance.lengths[parts], duals=instance.duals[parts]),
        plan,
        np.maximum(start.made - job.demand, 0)[parts],
        job.held - start.used,
        aim,
        goals,
        records,
        int(work / SECONDS_PER_STEP),
        int(rng.integers(2**31)),
    )
    tables = {table[table[:, BARS] > 0].tobytes(): table for table in records if table.any()}
    known = {(c.stock, row.tobytes()): c for (c, _n), row in zip(inside, counts, strict=True)}
    end, *found = (
        CutSolution(job, [*outside, *_runs(job, table, parts, known)])
        for table in (plan, *tables.values())
    )
    per_plan = BAR_WINDOW.of(len(inside)) + start.layouts * BAR_LAYOUT.of(len(job.parts))
    budget.spend(work + overrun * SECONDS_PER_STEP + (2 + len(found)) * per_plan)
    return end, found


def _walked_and_fixed(
    start: CutSolution, rng: np.random.Generator
) -> tuple[Sequence[PatternRun], Sequence[PatternRun]]:
    """Return the runs that one walk may change, and the rest, which stay fixed."""
    if start.layouts <= PARAMS.window:
        return start.runs, []
    rests = np.array([bar_rest(start.job, column) for column, _count in start.runs])
    order = np.argsort(-rests * rng.uniform(0.2, 1, len(rests)), kind="stable")
    rng.shuffle(order[PARAMS.long_remainder_layouts :])
    runs = [start.runs[index] for index in order.tolist()]
    return runs[: PARAMS.window], runs[PARAMS.window :]


def _runs(
    job: Job, table: Array, parts: Array, known: dict[tuple[int, bytes], Column]
) -> list[PatternRun]:
    """Return the runs in the kernel's table, reusing the `known` columns."""
    rows = table[table[:, BARS] > 0]
    counts = np.zeros((len(rows), len(job.parts)), np.int64)
    counts[:, parts] = rows[:, PIECES:]
    return [
        (known.get((stock, pieces.tobytes())) or job.bar(stock, pieces), bars)
        for (stock, bars), pieces in zip(rows[:, [STOCK, BARS]].tolist(), counts, strict=True)
    ]
