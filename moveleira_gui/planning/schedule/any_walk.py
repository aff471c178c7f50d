"""The annealing walk for any stock, which hands some cycles at a time to the `recutting` kernel.

The kernel lays their pieces out anew and moves them in the sequence, against the price of the stock
plus the weighted lateness. The other cycles keep their patterns.
"""

from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.search.due_dates.recutting import Snapshot, recut
from moveleira_gui.patterns.search.due_dates.replacing import TimingState
from moveleira_gui.patterns.search.panels import state as at
from moveleira_gui.patterns.search.panels.repacker import SECONDS_PER_STEP, Repacker, empty_slot
from moveleira_gui.planning.schedule.params import PARAMS
from moveleira_gui.planning.schedule.solution import SequenceSolution, Stack
from moveleira_gui.planning.schedule.walks import Walk


class AnyWalk(Walk):
    """A walk whose every turn recuts a stretch of one material's cycles."""

    def turn(self, temperature: float, cooled: float, work: float) -> float:
        """Recut the cycles of a material around a random one, and return the work done."""
        now, rng = self.now, self.rng
        job = now.stacks[rng.integers(len(now.stacks))].job
        own = np.array([k for k, stack in enumerate(now.stacks) if stack.job == job])
        distance = np.abs(np.arange(len(own)) - rng.integers(len(own))) * rng.random(len(own))
        chosen = np.sort(own[np.argsort(distance)[: PARAMS.recut_cycles]]).tolist()
        recutter = _Recutter(self, job, chosen)
        if not recutter.left_out:  # else one of the patterns does not fit the kernel's arrays
            self.now, best = recutter.recut(temperature, work, self.floor)
            self.offer(best)
        return recutter.work + 3 * now.work


class _Recutter(Repacker):
    """A repacker whose slots are the chosen cycles of one material, and a few empty ones."""

    def __init__(self, walk: Walk, index: int, chosen: Sequence[int]) -> None:
        data, solution, rng = walk.data, walk.now, walk.rng
        self.data, self.solution, self.index, self.chosen = data, solution, index, chosen
        self.fixed = sorted(set(range(len(solution.stacks))) - set(chosen))
        slots = [solution.stacks[k].run for k in chosen]
        others = [solution.stacks[k].run for k in self.fixed if solution.stacks[k].job == index]
        job = data.jobs[index].after(others)
        job = job if job.demand.any() else job.remaining(slots[0][0].counts, job.held)
        empty = empty_slot(job, int(job.room_areas.argmax()))
        super().__init__(job, slots + [empty] * (3 + len(slots) // 6), rng)

    def recut(
        self, temperature: float, work: float, floor: float
    ) -> tuple[SequenceSolution, SequenceSolution]:
        """Anneal at one temperature, and return the last solution and the best one met."""
        data, state, job, solution = self.data, self.state, self.job, self.solution
        slots, room = len(state.rows), state.pieces.shape[1]
        line = data.line([solution.stacks[k] for k in self.fixed], solution.queue, slots, room)
        line.sequence[self.chosen] = np.arange(len(self.chosen))
        line.sequence[self.fixed] = slots + np.arange(len(self.fixed))
        line.sequence[len(solution.stacks) :] = np.arange(len(self.chosen), slots)
        stock = data.stock_job == self.index
        unit = float(job.costs[job.room_areas.argmax()] or data.unit)
        timing = TimingState(
            part_marks=data.part_marks,
            stock_marks=data.stock_marks[stock],
            first_part=int(data.first_part[self.index]),
            prices=data.tied_prices[stock],
            unit=unit,
            nudge=PARAMS.cycle_charge * unit * (job.stack > 1),
            tie=data.tie,
            floor=floor,
            fits=job.fits,
            left=job.held.copy(),
            times=np.zeros((slots, 3)),
            takers=np.zeros(slots * room, np.int64),
            finish=np.zeros(len(solution.queue)),
            wishes=np.zeros((len(job.parts), 3)),
        )
        best = Snapshot(state.heads[::2].copy(), state.pieces[::2].copy(), line.lists.copy())
        state.tally[at.WORK] = 0
        recut(state, data.book, line, timing, best, temperature, int(work / SECONDS_PER_STEP))
        self.work += work
        now = self._solution(line.lists)
        state.heads[state.rows], state.pieces[state.rows] = best.heads, best.pieces
        return now, self._solution(best.lists)

    def _solution(self, lists: Array) -> SequenceSolution:
        """Return the solution of the present slots. `lists` is their sequence, then the queue."""
        stacks = [Stack(self.index, *slot) for slot in self.slots()]
        stacks += [self.solution.stacks[k] for k in self.fixed]
        sequence, queue = np.split(lists, [len(stacks)])
        lined = [stacks[k] for k in sequence.tolist()]
        return self.data.solution([stack for stack in lined if len(stack.column.places)], queue)
