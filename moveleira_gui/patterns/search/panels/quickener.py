"""The local search with the saw's time in its energy: the same demand in fewer minutes."""

from collections.abc import Sequence

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Job, PatternRun
from moveleira_gui.shop.sheet.saw_work import cycles_for

from .anneal import merit
from .edits import clock
from .repacker import Limits, Repacker

SMALL_PIECES = 1.0  # of a mean piece, added to each penalty, or a small piece would cost a turn


class Quickener(Repacker):
    """A `Repacker` that goes on once all fits, to lower the saw's minutes.

    Here `minute_weight` is relative: what a turn and a cut weigh against leaving out a mean piece.
    """

    _drops_spares = False  # they may be what keeps two strips alike

    def __init__(
        self,
        job: Job,
        slots: Sequence[PatternRun],
        rng: np.random.Generator,
        minute_weight: float,
        limits: Limits | None = None,
    ) -> None:
        mean = job.areas @ job.demand / job.demand.sum()
        super().__init__(job, slots, rng, limits=limits, values=job.areas + SMALL_PIECES * mean)
        times = job.times
        cycles = sum(cycles_for(count, job.stack) for _column, count in slots) / len(slots)
        step = cycles * (times.turn + times.cut) + 0.1 * (times.setup + times.cycle)
        self.state = self.state._replace(
            times=times, minute_weight=minute_weight * self._step / step
        )
        self._step *= minute_weight
        for row in self.state.rows.tolist():
            clock(self.state, row)
        self._goal = -np.inf
        self._best: tuple[Array, Array] | None = None

    def run(self, work: float, temperature: float) -> bool:
        """Search for `work` nominal seconds, and return whether a quicker state was met.

        At a temperature of one, the search would often add a turn.
        """
        state, end, known = self.state, self.work + work, self._best
        while self.work < end and super().run(end - self.work, temperature):
            self._goal = merit(state) + 1e-6
            self._best = state.heads[state.rows], state.pieces[state.rows]
        return self._best is not known

    def slots(self) -> list[PatternRun]:
        """Return the quickest state that held every piece or, until there is one, the present."""
        if not self._best:
            return super().slots()
        state, spare = self.state, self.state.rows ^ 1
        state.heads[spare], state.pieces[spare] = self._best
        return self._runs(spare)
