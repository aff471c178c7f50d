"""The moves by which some runs of a board's colours become mixed stacks.

The runs are released together, and `cut.mixing` anneals stacks that give what the rest of the plan
then lacks. It knows no time, so the runs come from one stretch or from neighbouring ones, and each
new stack goes to the last of their buckets in which all its colours are in time. Where each
period's pieces fill their sheets too tightly for that, one run at a time joins another stack as a
guest, and a swap shares out its colour's pieces over the periods anew.
"""

from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column
from moveleira_gui.planning.cut.mixing.board import Board
from moveleira_gui.planning.cut.mixing.mixer import restacked
from moveleira_gui.planning.cut.mixing.params import PARAMS as MIXING
from moveleira_gui.planning.cut.mixing.restacker import BoardPool
from moveleira_gui.planning.cut.mixing.solution import MixedSolution
from moveleira_gui.planning.month.data import MonthData
from moveleira_gui.planning.month.params import PARAMS
from moveleira_gui.planning.month.placing import can_wait
from moveleira_gui.planning.month.runs import BucketRun
from moveleira_gui.planning.month.solution import MonthSolution
from moveleira_gui.planning.runtime.budget import Budget
from moveleira_gui.planning.runtime.work import MONTH_SOLUTION
from moveleira_gui.shop.plan.cutting import Saving


class Restacking:
    """One thread's restack moves on one board, with its pool of patterns.

    `colours` has the board's jobs, and `values` the money that a piece is worth, for every job.
    """

    def __init__(
        self,
        data: MonthData,
        colours: Sequence[int],
        values: Sequence[Array],
        rng: np.random.Generator,
    ) -> None:
        self._colours, self._rng = colours, rng
        self._board = board = Board([data.whole(job) for job in colours])
        self._pool = BoardPool(board)
        areas = np.tile(board.job.areas / board.job.room_areas.max(), (len(colours), 1))
        duals = areas.copy()
        for colour, (job, own) in enumerate(zip(colours, board.blank_of, strict=True)):
            if (worth := values[job] @ board.demand[colour, own]) > 0:
                duals[colour, own] = values[job] * (areas[colour] @ board.demand[colour]) / worth
        self._worths = areas, duals

    def learn(self, job: int, columns: Sequence[Column]) -> None:
        """Add patterns of one colour to the pool, for all the colours that they suit."""
        colour = self._colours.index(job)
        self._pool.add(self._board.of_blanks(colour, c) for c in columns if c.drawn is None)

    def restacked(
        self, plan: MonthSolution, centre: BucketRun, budget: Budget, *, may_add: bool = True
    ) -> MonthSolution:
        """Return the plan with the stacks near the centre chosen anew, or the plan if that fails.

        With `may_add`, they may take a few more sheets where the saw's time is worth that.
        """
        data, released = plan.data, self._near(plan, centre)
        base = plan.changed([run for stack in released for run in stack], ())
        levels = [base.levels(job) for job in self._colours]
        jobs = [
            data.jobs[job].remaining(-own.min(axis=0).clip(None, 0), base.left(job))
            for job, own in zip(self._colours, levels, strict=True)
        ]
        board = self._board.remaining(jobs, [base.room(job) for job in self._colours])
        start = MixedSolution(board, map(self._of_blanks, released))
        more, prices = np.zeros_like(board.held), board.prices / (board.prices.max() or 1)
        if may_add and self._rng.random() < PARAMS.more_sheets_chance:
            minute = data.minute_price + plan.is_pressed * data.unit / data.cycle
            prices = board.prices / max(minute, PARAMS.least_setup * data.unit / data.cycle)
            has_more = (start.taken > 0) & (start.taken < board.held) & ~board.job.old
            more[:] = has_more * self._rng.integers(2, size=more.shape)
        else:
            prices = prices * MIXING.free_price
        loose = range(len(start.stacks))
        found = restacked(start, loose, self._pool, (more, prices), self._worths, self._rng, budget)
        budget.spend(len(self._colours) * MONTH_SOLUTION.of(len(plan.runs)))
        if not found.is_valid:
            return plan
        first, last = (limit(stack[0].bucket for stack in released) for limit in (min, max))
        tried = base.changed((), self._placed(found.without_spares(), levels, first, last))
        return tried if tried.is_sound(self._colours) else plan

    def guest(self, plan: MonthSolution, centre: BucketRun) -> BucketRun | None:
        """Return the centre's sheets on another stack of its stretch, most likely a similar one."""
        board, stretch = self._board, plan.data.buckets.stretch
        colour = self._colours.index(centre.job)
        own = board.of_blanks(colour, centre.column)
        hosts, odds = [], []
        for stack in plan.stacks:
            run = stack[0]
            is_near = run.job in self._colours and stretch[run.bucket] == stretch[centre.bucket]
            if is_near and centre not in stack and not run.is_pinned:
                column, sheets = self._of_blanks(stack)
                if column.stock == own.stock and board.can_cut(colour, column):
                    shared = np.minimum(own.counts, column.counts) @ board.job.areas
                    has_room = -sheets.sum() % board.heights[own.stock] >= centre.sheets
                    hosts.append((column, run.bucket))
                    odds.append((0.1 + shared / own.worth(board.job.areas)) ** 3 * (1 + has_room))
        if not hosts:
            return None
        column, bucket = hosts[self._rng.choice(len(hosts), p=np.divide(odds, sum(odds)))]
        column = board.in_colour(colour, column, centre.column.stock)
        return BucketRun(centre.job, column, centre.sheets, bucket)

    def _near(self, plan: MonthSolution, centre: BucketRun) -> list[Sequence[BucketRun]]:
        """Return some of the board's stacks: of the centre's bucket, stretch or the days beside."""
        buckets, rng = plan.data.buckets, self._rng
        own = [s for s in plan.stacks if s[0].job in self._colours and not s[0].is_pinned]
        places, luck = np.array([stack[0].bucket for stack in own]), rng.random()
        if luck < PARAMS.restack_reach[0]:
            is_near = places == centre.bucket
        elif luck < PARAMS.restack_reach[1]:
            is_near = buckets.stretch[places] == buckets.stretch[centre.bucket]
        else:
            after = (buckets.day[places] - buckets.day[centre.bucket]) * rng.choice([-1, 1])
            is_near = (after == 0) | (after == 1)
        count = int(rng.integers(*PARAMS.restacked_stacks))
        return [own[k] for k in rng.permutation(np.flatnonzero(is_near))[:count].tolist()]

    def _of_blanks(self, stack: Sequence[BucketRun]) -> tuple[Column, Array]:
        colours = [self._colours.index(run.job) for run in stack]
        sheets = np.bincount(colours, [run.sheets for run in stack], len(self._colours))
        return self._board.of_blanks(colours[0], stack[0].column), sheets.astype(np.int64)

    def _placed(
        self, found: MixedSolution, levels: Sequence[Array], first: int, last: int
    ) -> list[BucketRun]:
        """Return the stacks as runs, each stack in the last bucket up to `last` that is in time."""
        stacks, runs = list(found.board.layers(found.stacks)), []
        for colour, column, sheets in (layer for layers in stacks for layer in layers):
            levels[colour][first:, column.parts] += sheets * column.copies
        for layers in stacks:
            waits = (
                can_wait(levels[c][first : last + 1], column, n) == n for c, column, n in layers
            )
            bucket = first + min(int(np.flatnonzero(own)[-1]) for own in waits)
            for colour, column, sheets in layers:
                levels[colour][first:bucket, column.parts] -= sheets * column.copies
                runs.append(BucketRun(self._colours[colour], column, sheets, bucket))
        return runs


def mixing_saving(
    plan: MonthSolution, values: Sequence[Array], rng: np.random.Generator, budget: Budget
) -> Saving:
    """Return what a short search saves on the plan with mixed stacks, where it has none."""
    data = plan.data.mixing()
    best = MonthSolution(data, plan.needs, plan.runs)
    boards = {own: Restacking(data, own, values, rng) for own in set(data.colours.values())}
    runs = [run for run in plan.runs if run.job in data.colours and not run.is_pinned]
    for place in rng.permutation(len(runs)).tolist():
        if budget.over:
            break
        centre = runs[place]
        if any(run.bucket == centre.bucket for run in best.loose(centre.job)):
            tried = boards[data.colours[centre.job]].restacked(best, centre, budget, may_add=False)
            best = min(best, tried, key=lambda each: each.rank)
    before, after = ([each.work[k].sum() for k in (0, 1)] for each in (plan, best.settled()))
    minutes, cycles = saved = np.subtract(before, after)
    if (saved <= np.multiply(before, PARAMS.least_mixing_saving)).all():
        return Saving()
    return Saving(cycles=max(int(cycles), 0), minutes=max(float(minutes), 0.0))
