"""The annealing walk for bars that are cut one at a time.

It minimises the price of the bars plus the weighted lateness, with two kernels in turn. `swapping`
anneals the pieces on the bars. `splitting` takes all pieces in one order, and finds the cheapest
places at which to start a new bar.
"""

import math

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.search.due_dates import swapping
from moveleira_gui.patterns.search.due_dates.splitting import split
from moveleira_gui.patterns.search.due_dates.swapping import COUNT, DUE, MINUTES, STOCK, WEIGHT
from moveleira_gui.planning.runtime.work import SPLIT, SWAP, SWAP_BAR
from moveleira_gui.planning.schedule.params import PARAMS
from moveleira_gui.planning.schedule.solution import ScheduleData, SequenceSolution
from moveleira_gui.planning.schedule.walks import Walk

MAX_PIECES = 10_000
MAX_ON_A_BAR = 100


class BarWalk(Walk):
    """A walk that moves single pieces between bars. Each piece belongs to one order throughout."""

    @staticmethod
    def suits(data: ScheduleData) -> bool:
        """Tell whether the orders are few enough pieces of bars, cut singly on an untimed saw."""
        is_simple = data.all_bars and data.heights.max() == 1 and not data.project.saw.is_timed
        is_small = is_simple and data.book.need_quantity.sum() <= MAX_PIECES
        return bool(is_small and _most_on_a_bar(data) <= MAX_ON_A_BAR)

    def __init__(self, data: ScheduleData, start: SequenceSolution, rng: np.random.Generator):
        super().__init__(data, start, rng)
        book, served = data.book, data.shares(start)
        table = np.array([(k, *share) for k, shares in enumerate(served) for share in shares])
        cycles, orders, parts = np.repeat(table[:, :3], table[:, 3], axis=0).T.astype(np.int64)
        alone, slots = np.bincount(orders)[orders] == 1, len(parts) + 4
        facts = data.sizes[parts], book.minutes[parts], book.due[orders], book.weights[orders]
        self._parts, self._offers = parts, _offers(data)
        self._used, self._least, self._uncollected = 0, math.inf, 0.0
        self._state = swapping.BarSequence(
            pieces=np.stack([*facts, alone], axis=1),
            orders=orders.copy(),
            cycle_minutes=book.cycle_minutes,
            offers=self._offers[data.stock_job],
            rooms=data.rooms,
            prices=data.tied_prices,
            left=data.held.copy(),
            members=np.zeros((slots, 2 * _most_on_a_bar(data)), np.int32),
            facts=np.zeros((slots, swapping.FACTS)),
            links=np.zeros((slots, swapping.LINKS), np.int64),
            sequence=np.empty(slots, np.int64),
            window=np.empty(slots, np.int64),
            last_bar=np.empty(len(book.due), np.int64),
            seen=np.empty(len(book.due), np.int64),
            best=np.zeros((len(parts), 2), np.int64),
            seed=self.seed,
        )
        used, counts = np.unique(cycles, return_counts=True)
        stock = np.array([data.stock_of(start.stacks[k]) for k in used])
        self._lay(np.arange(len(parts)), counts, stock)

    def turn(self, temperature: float, cooled: float, work: float) -> float:
        pieces = len(self._parts)
        steps = math.ceil(work / (SWAP.of(pieces / self._used) + SWAP_BAR * self._used))
        self._split_anew(self._anneal(temperature, 1 - cooled, steps))
        self._uncollected += work
        if self._uncollected > PARAMS.collect_work:
            self.collect()
        return work + SPLIT.of(pieces)

    def collect(self) -> None:
        data, best, self._uncollected = self.data, self._state.best, 0.0
        if self._least < self.best.cost - data.tie:
            pieces = np.argsort(best[:, 0], kind="stable")
            bars = np.split(pieces, np.flatnonzero(np.diff(best[pieces, 0])) + 1)
            stacks = [data.bar_stack(best[bar[0], 1], self._parts[bar], 1) for bar in bars]
            last = np.zeros(len(data.book.due), np.int64)
            np.maximum.at(last, self._state.orders, best[:, 0])
            self.offer(data.solution(stacks, np.argsort(last, kind="stable")))

    def _anneal(self, temperature: float, gather: float, steps: int) -> float:
        so_far = self._state, self._used, self._least
        self._used, self._least, cost = swapping.anneal_bars(*so_far, temperature, gather, steps)
        return cost

    def _lay(self, pieces: Array, counts: Array, stock: Array) -> None:
        """Put the pieces on bars in this order, so many on each."""
        state, self._used = self._state, len(counts)
        state.sequence[:] = np.arange(len(state.sequence))
        state.links[: self._used, COUNT], state.links[: self._used, STOCK] = counts, stock
        state.members[: self._used][np.arange(state.members.shape[1]) < counts[:, None]] = pieces
        state.left[:] = self.data.held - np.bincount(stock, minlength=len(state.left))

    def _split_anew(self, cost: float) -> None:
        """Split the pieces into bars anew, if that beats `cost`.

        Within each bar, late pieces go first, in order of weight per minute.
        """
        state, bars = self._state, self._state.sequence[: self._used]
        counts = state.links[bars, COUNT]
        pieces = state.members[bars][np.arange(state.members.shape[1]) < counts[:, None]]
        facts, positions = state.pieces[pieces], np.repeat(np.arange(len(bars)), counts)
        slack = facts[:, DUE] - state.facts[bars, swapping.END][positions]
        rate = facts[:, WEIGHT] / np.maximum(facts[:, MINUTES], 1e-9)
        pieces = pieces[np.lexsort((np.where(slack < 0, -rate, slack), positions))]
        self._split(pieces, cost)

    def in_order(self, queue: Array) -> SequenceSolution:
        """Return the best bars that cut the orders strictly in turn, or the start if better."""
        self._split(np.argsort(np.argsort(queue)[self._state.orders], kind="stable"), math.inf)
        self._anneal(0.0, 0.0, 0)
        self.collect()
        return self.best

    def _split(self, pieces: Array, to_beat: float) -> None:
        """Lay the pieces in this order on the cheapest bars, if in stock and below `to_beat`."""
        data, state = self.data, self._state
        facts, last = state.pieces[pieces], np.zeros(len(state.seen), np.int64)
        np.maximum.at(last, state.orders[pieces], np.arange(len(pieces)))
        facts[:, WEIGHT] *= last[state.orders[pieces]] == np.arange(len(pieces))
        jobs = data.part_job[self._parts[pieces]]
        cost, starts, stock = split(
            facts, jobs, self._offers, state.rooms, state.prices, state.cycle_minutes
        )
        if cost < to_beat:
            ends = [len(pieces)]
            while ends[-1]:
                ends.append(starts[ends[-1]])
            stock = stock[ends[-2::-1]]
            if (np.bincount(stock, minlength=len(state.left)) <= data.held).all():
                self._lay(pieces, np.diff(ends[::-1]), stock)


def _most_on_a_bar(data: ScheduleData) -> int:
    """Return the most pieces that the longest bar can hold."""
    book = data.book
    sizes = np.sort(np.repeat(data.sizes[book.need_part], book.need_quantity))
    return int(np.searchsorted(np.cumsum(sizes), data.rooms.max(), side="right"))


def _offers(data: ScheduleData) -> Array:
    """Return a row for each job with its stocks in hand from the cheapest up, padded with -1."""
    offers = np.full((len(data.jobs), np.diff(data.first_stock).max() + 1), -1, np.int64)
    for job, row in enumerate(offers):
        stock = np.flatnonzero((data.stock_job == job) & (data.held > 0))
        row[: len(stock)] = stock[np.lexsort((-data.rooms[stock], data.tied_prices[stock]))]
    return offers
