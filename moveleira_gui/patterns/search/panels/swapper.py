"""The search over a pool as planners use it. It prices new patterns for what its slots lack."""

import math
from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Job, PatternRun
from moveleira_gui.patterns.pricing.pricer import QUICK, Pricer
from moveleira_gui.shop.sheet.saw_work import cycles_for

from ..annealing import new_seed
from .pool import Pool
from .repacker import scales
from .swaps import BEST, COUNT, NOW, PATTERN, STOCK, UNFINISHED, SwapState, swap_patterns

SECONDS_PER_STEP = 6e-9
# Pairs: the value when the saw's minutes do not count, and when they do.
RISE, NOISE, MOST_EMPTIED = (0.02, 0.025), (0.2, 0.05), (3, 4)
SWAPPING = 0.6, 1.3  # the work of swapping, as a share of that of pricing


class Swapper:
    """A search that gives the slots whole patterns from a pool, until they cover the demand.

    It has the methods of `Repacker`. Slots keep their stock and their total of sheets, and add no
    cycle. With a `minute_weight`, the sheets that a minute is worth, it seeks the fewest minutes
    and may add cycles. The patterns of the `fixed` runs need no set-up.
    """

    def __init__(
        self,
        job: Job,
        slots: Sequence[PatternRun],
        rng: np.random.Generator,
        values: Array,
        pool: Pool,
        minute_weight: float = 0.0,
        fixed: Sequence[PatternRun] = (),
    ) -> None:
        self.job, self.work = job, 3e-4
        self._rng, self._pool, self._least = rng, pool, math.inf
        self._columns = [column for column, _count in slots]  # of the best state
        values, self._step = scales(job, slots, values)
        self._fixed = [column for column, _count in fixed]
        if minute_weight:
            self._step = minute_weight * job.cycle_minutes(slots[0][0])
        need, given = job.demand.copy(), []
        for column, count in slots:
            most = column.counts if job.surplus else need // max(count, 1)
            given.append(np.minimum(column.counts, most))
            need -= count * given[-1]
        rows = [(0, count, column.stock) for column, count in slots]
        self._state = SwapState(
            pool=pool.counts,
            pool_stock=pool.stock,
            scores=np.empty(len(pool.stock), np.float32),
            slots=np.array([rows] * 3, np.int64),
            given=np.array([given] * 3, np.int64),
            need=need,
            values=values,
            penalty=values.copy(),
            emptied=np.arange(len(slots), dtype=np.int64),
            seed=new_seed(rng),
            stack=job.stack,
            rise=RISE[bool(minute_weight)],
            noise=NOISE[bool(minute_weight)],
            most_emptied=MOST_EMPTIED[bool(minute_weight)],
            minute_weight=float(minute_weight),
            setup=job.times.setup,
            pool_minutes=pool.minutes,
            uses=np.zeros(len(pool.stock), np.int32),
            minutes=np.zeros(1),
        )
        self._present = self._columns

    @property
    def left_out(self) -> float:
        """Return the area, in µm², of the pieces that the best state lacks."""
        slots, given = self._state.slots[BEST], self._state.given[BEST]
        return float((self.job.demand - slots[:, COUNT] @ given).clip(0) @ self.job.areas)

    def run(self, work: float, temperature: float) -> bool:
        """Price and swap in turns for `work` nominal seconds, and return whether all now fits.

        With a `minute_weight`, return whether it met a quicker state in which all fits.
        """
        job, state, pool, end = self.job, self._state, self._pool, self.work + work
        # Another search may have had the pool since the last call.
        state.slots[NOW, :, PATTERN] = pool.add(self._present)
        fixed, before = pool.add(self._fixed), min(self._least, UNFINISHED)
        while True:
            swapping = SWAPPING[bool(state.minute_weight)] * self._price()
            state.uses[:], state.uses[fixed] = 0, 1
            steps, size = int(swapping / SECONDS_PER_STEP), len(pool.columns)
            least = swap_patterns(
                state, size, job.surplus, steps, temperature * self._step, self._least
            )
            if least < self._least:
                self._least = least
                self._columns = [pool.columns[k] for k in state.slots[BEST, :, PATTERN].tolist()]
            pool.use(state.slots[NOW, :, PATTERN].tolist())
            self.work += swapping + 5e-5
            if not least or self.work >= end:
                self._present = [pool.columns[k] for k in state.slots[NOW, :, PATTERN].tolist()]
                return least < before if state.minute_weight else not least

    def slots(self) -> list[PatternRun]:
        """Return each slot's pattern and count in the best state so far."""
        counts, given = self._state.slots[BEST, :, COUNT].tolist(), self._state.given[BEST]
        return [
            (self.job.clipped(column, limits), count)
            for column, limits, count in zip(self._columns, given, counts, strict=True)
        ]

    def _price(self) -> float:
        """Add to the pool the best patterns for a random slot, and return the nominal seconds.

        They are priced for the need that there would be if that slot, and maybe another, were
        empty.
        """
        state, pricer = self._state, Pricer(self.job)
        slots, given = state.slots[NOW], state.given[NOW]
        emptied = self._rng.permutation(np.flatnonzero(slots[:, COUNT]))[: self._rng.integers(1, 3)]
        need = (state.need + slots[emptied, COUNT] @ given[emptied]).clip(0)
        count, stock = slots[emptied[0], [COUNT, STOCK]].tolist()
        limits = -(-need // count) if self.job.surplus else need // count
        values = state.penalty * np.minimum(need / np.maximum(limits * count, 1), 1)
        minute_weight = state.minute_weight * cycles_for(count, state.stack) / count
        self._pool.add(pricer.columns(stock, values, limits, QUICK, minute_weight))
        self.work += pricer.work + 1.5e-4
        return pricer.work + 1.5e-4
