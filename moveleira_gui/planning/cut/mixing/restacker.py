"""The annealing of mixed stacks as the mixer uses it. It prices patterns for several colours."""

import math
from collections.abc import Container, Hashable

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column
from moveleira_gui.patterns.pricing.pricer import QUICK, Pricer
from moveleira_gui.patterns.search.annealing import new_seed
from moveleira_gui.patterns.search.panels.pool import CAPACITY, Pool
from moveleira_gui.patterns.search.panels.restacks import BARRED, BEST, NOW, StackState, restack
from moveleira_gui.planning.cut.mixing.board import Board
from moveleira_gui.planning.cut.mixing.params import PARAMS
from moveleira_gui.planning.cut.mixing.solution import MixedSolution
from moveleira_gui.shop.sheet.saw_work import cycles_for

SECONDS_PER_STEP = 6e-9


class BoardPool(Pool):
    """A pool of patterns of blanks, which knows the colours that each must not be cut in."""

    def __init__(self, board: Board) -> None:
        super().__init__(board.job, timed=True)
        self._board = board
        self.barred = np.zeros((len(board.jobs), CAPACITY), np.float32)

    def _key(self, column: Column) -> Hashable:
        """Return a key that keeps a layout for colours with grain beside a quicker, turned one."""
        return column.key, self._board.suits(column).tobytes()

    def _store(self, place: int, column: Column) -> None:
        super()._store(place, column)
        self.barred[:, place] = BARRED * ~self._board.suits(column)


class Restacker:
    """A search for the quickest stacks of given sheets, which starts from a whole solution.

    Only the stacks whose indices are in `loose` may change. `more` has further sheets of each
    colour and size that it may cut, and `prices` what it gains by leaving one uncut. `values` has
    the worth of a piece of each colour and blank. Both are in minutes.
    """

    def __init__(
        self,
        start: MixedSolution,
        loose: Container[int],
        pool: BoardPool,
        rng: np.random.Generator,
        more: Array,
        prices: Array,
        values: Array,
    ) -> None:
        board, job = start.board, start.board.job
        self.work = 1e-3
        self._board, self._pool, self._rng, self._least = board, pool, rng, math.inf
        # An old offcut that a plan takes is meant to be used up, so it has no idle slot.
        sizes = np.flatnonzero((start.taken + more).any(axis=0) & ~job.old)
        stacks = [stack for k, stack in enumerate(start.stacks) if k in loose]
        self._fixed = [stack for k, stack in enumerate(start.stacks) if k not in loose]
        columns = [column for column, _sheets in stacks]
        spare = [columns[k] for k in rng.integers(len(columns), size=PARAMS.spare_slots)]
        self._present = self._best = [*[columns[0]] * len(sizes), *columns, *spare]
        sheets = np.zeros((3, len(self._present), len(board.jobs) + 1), np.int64)
        loads = np.vstack([more.T[sizes], [own for _column, own in stacks]])
        sheets[:, : len(loads)] = np.c_[loads, loads.sum(axis=1)]
        given = np.array([[column.counts for column in self._present]] * 3)
        given[:, : len(sizes)] = 0
        size = np.array([*sizes, *(column.stock for column in (*columns, *spare))], np.int64)
        self._state = StackState(
            pool=pool.counts,
            pool_size=pool.stock,
            pool_minutes=pool.minutes,
            barred=pool.barred,
            scores=np.empty(CAPACITY, np.float32),
            pattern=np.zeros((3, len(size)), np.int64),
            sheets=sheets,
            given=given,
            size=size,
            stack=board.heights[size],
            idle=len(sizes),
            prices=np.ascontiguousarray(prices.T[sizes], np.float64),
            touched=np.zeros(len(size) + 1, np.int64),
            focus=np.zeros(1, np.int64),
            lifted=np.zeros(len(board.jobs), np.int64),
            need=board.demand - start.made,
            extra=board.most - board.demand,
            values=values,
            penalty=values.copy(),
            setup=job.times.setup,
            seed=new_seed(rng),
        )

    def run(self, work: float, temperature: float) -> None:
        """Price and anneal in turns, for this much work. The temperature is in minutes."""
        state, pool, end = self._state, self._pool, self.work + work
        state.pattern[NOW] = pool.add(self._present)
        while True:
            annealing = PARAMS.annealing * self._price()
            steps = int(annealing / SECONDS_PER_STEP)
            least = restack(state, len(pool.columns), steps, temperature, self._least)
            if least < self._least:
                self._least = least
                self._best = [pool.columns[k] for k in state.pattern[BEST].tolist()]
            pool.use(state.pattern[NOW].tolist())
            self.work += annealing + 5e-5
            if self.work >= end:
                self._present = [pool.columns[k] for k in state.pattern[NOW].tolist()]
                return

    def best(self) -> MixedSolution:
        """Return the quickest whole solution that the search has met."""
        state, job = self._state, self._board.job
        slots = zip(self._best, state.given[BEST], state.sheets[BEST, :, :-1].copy(), strict=True)
        stacks = ((job.clipped(c, given), own) for c, given, own in slots if own.any())
        return MixedSolution(self._board, [*self._fixed, *stacks])

    def _price(self) -> float:
        """Add to the pool the best patterns for a random slot's stack, and return the work done.

        They are priced for all its colours at once, against the need that there would be if that
        slot, and maybe another, cut nothing. A blank is worth what its pieces give to each colour.
        """
        state, rng = self._state, self._rng
        used = state.idle + np.flatnonzero(state.sheets[NOW, state.idle :, -1])
        emptied = rng.permutation(used)[: rng.integers(1, 4)]
        if not len(emptied):
            return 1e-4
        loads = state.sheets[NOW, emptied, :-1]
        need = state.need + loads.T @ state.given[NOW, emptied]
        # Now and then the stack is priced as if it had taken in the other slots' sheets.
        sheets = loads.sum(axis=0) if rng.random() < 0.2 else loads[0]
        own, counts = sheets > 0, sheets[sheets > 0, None]
        room = ((need + state.extra)[own].clip(0) // counts).min(axis=0)
        need = need[own].clip(0)
        wanted = np.sort(cycles_for(need, counts), axis=0)
        limits = np.minimum(wanted[-1 if rng.random() < 0.5 else rng.integers(len(wanted))], room)
        values = (state.penalty[own] * np.minimum(need, limits * counts)).sum(axis=0)
        job, shapes = self._board.for_colours(own)
        pricer, slot = Pricer(job), emptied[0]
        cycles = cycles_for(int(sheets.sum()), int(state.stack[slot]))
        values /= limits.clip(1)
        priced = pricer.columns(int(state.size[slot]), values, limits, QUICK, cycles)
        runs = self._board.job.from_subset(shapes, [(column, 1) for column in priced])
        self._pool.add(column for column, _count in runs)
        self.work += pricer.work + 3e-4
        return pricer.work + 3e-4
