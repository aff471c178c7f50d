"""The walk for bars that are cut one at a time: `swapping` and `splitting` in turns."""

from __future__ import annotations

import math

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.search.due_dates import swapping
from moveleira_gui.patterns.search.due_dates.splitting import split
from moveleira_gui.patterns.search.due_dates.swapping import (
    COUNT,
    DUE,
    MINUTES,
    STOCK,
    WEIGHT,
    Rack,
)
from moveleira_gui.planning.schedule.solution import Draft, Workload
from moveleira_gui.planning.schedule.walks import Walk

MAX_PIECES = 10_000
MAX_ON_A_BAR = 100
COLLECT_AFTER = 0.5  # nominal seconds: a draft of many bars is slow to make


class BarWalk(Walk):
    @staticmethod
    def suits(workload: Workload) -> bool:
        is_simple = workload.all_bars and workload.heights.max() == 1
        is_small = is_simple and workload.book.need_quantity.sum() <= MAX_PIECES
        return bool(is_small and _most_on_a_bar(workload) <= MAX_ON_A_BAR)

    def __init__(self, workload: Workload, start: Draft, rng: np.random.Generator) -> None:
        super().__init__(workload, start, rng)
        book, served = workload.book, workload.shares(start)
        table = np.array([(k, *share) for k, shares in enumerate(served) for share in shares])
        cycles, orders, parts = np.repeat(table[:, :3], table[:, 3], axis=0).T.astype(np.int64)
        alone, slots = np.bincount(orders)[orders] == 1, len(parts) + 4
        facts = workload.sizes[parts], book.minutes[parts], book.due[orders], book.weights[orders]
        self._parts, self._offers = parts, _offers(workload)
        self._used, self._least, self._uncollected = 0, math.inf, 0.0
        self._rack = Rack(
            pieces=np.stack([*facts, alone], axis=1),
            orders=orders.copy(),
            cycle_minutes=book.cycle_minutes,
            offers=self._offers[workload.stock_job],
            rooms=workload.rooms,
            prices=workload.tied_prices,
            left=workload.held.copy(),
            members=np.zeros((slots, 2 * _most_on_a_bar(workload)), np.int32),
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
        stock = np.array([workload.stock_of(start.stacks[k]) for k in used])
        self._lay(np.arange(len(parts)), counts, stock)

    def turn(self, heat: float, cooled: float, work: float) -> float:
        pieces = len(self._parts)
        steps = math.ceil(work / (1.7e-7 + 1.2e-8 * pieces / self._used + 3e-10 * self._used))
        self._used, self._least, cost = swapping.anneal_bars(
            self._rack, self._used, self._least, heat, 1 - cooled, steps
        )
        self._split_anew(cost)
        self._uncollected += work
        if self._uncollected > COLLECT_AFTER:
            self.collect()
        return work + 2e-4 + 1e-6 * pieces

    def collect(self) -> None:
        workload, best, self._uncollected = self.workload, self._rack.best, 0.0
        if self._least < self.best.cost - workload.tie:
            pieces = np.argsort(best[:, 0], kind="stable")
            bars = np.split(pieces, np.flatnonzero(np.diff(best[pieces, 0])) + 1)
            stacks = [workload.bars(best[bar[0], 1], self._parts[bar], 1) for bar in bars]
            last = np.zeros(len(workload.book.due), np.int64)
            np.maximum.at(last, self._rack.orders, best[:, 0])
            self.offer(workload.draft(stacks, np.argsort(last, kind="stable")))

    def _lay(self, pieces: Array, counts: Array, stock: Array) -> None:
        """Fill the rack with bars of so many of the pieces each, in this order."""
        rack, self._used = self._rack, len(counts)
        rack.sequence[:] = np.arange(len(rack.sequence))
        rack.links[: self._used, COUNT], rack.links[: self._used, STOCK] = counts, stock
        rack.members[: self._used][np.arange(rack.members.shape[1]) < counts[:, None]] = pieces
        rack.left[:] = self.workload.held - np.bincount(stock, minlength=len(rack.left))

    def _split_anew(self, cost: float) -> None:
        """Within each bar, late pieces go first, the most weight for their minutes foremost."""
        rack, bars = self._rack, self._rack.sequence[: self._used]
        counts = rack.links[bars, COUNT]
        pieces = rack.members[bars][np.arange(rack.members.shape[1]) < counts[:, None]]
        facts, positions = rack.pieces[pieces], np.repeat(np.arange(len(bars)), counts)
        slack = facts[:, DUE] - rack.facts[bars, swapping.END][positions]
        rate = facts[:, WEIGHT] / np.maximum(facts[:, MINUTES], 1e-9)
        pieces = pieces[np.lexsort((np.where(slack < 0, -rate, slack), positions))]
        self._split(pieces, cost)

    def in_order(self, queue: Array) -> Draft:
        """The best bars that cut the orders strictly in this order, if they beat the start."""
        self._split(np.argsort(np.argsort(queue)[self._rack.orders], kind="stable"), math.inf)
        self._used, self._least, _cost = swapping.anneal_bars(
            self._rack, self._used, self._least, 0.0, 0.0, 0
        )
        self.collect()
        return self.best

    def _split(self, pieces: Array, to_beat: float) -> None:
        workload, rack = self.workload, self._rack
        facts, last = rack.pieces[pieces], np.zeros(len(rack.seen), np.int64)
        np.maximum.at(last, rack.orders[pieces], np.arange(len(pieces)))
        facts[:, WEIGHT] *= last[rack.orders[pieces]] == np.arange(len(pieces))
        jobs = workload.part_job[self._parts[pieces]]
        cost, starts, stock = split(
            facts, jobs, self._offers, rack.rooms, rack.prices, rack.cycle_minutes
        )
        if cost < to_beat:
            ends = [len(pieces)]
            while ends[-1]:
                ends.append(starts[ends[-1]])
            stock = stock[ends[-2::-1]]
            if (np.bincount(stock, minlength=len(rack.left)) <= workload.held).all():
                self._lay(pieces, np.diff(ends[::-1]), stock)


def _most_on_a_bar(workload: Workload) -> int:
    book = workload.book
    sizes = np.sort(np.repeat(workload.sizes[book.need_part], book.need_quantity))
    return int(np.searchsorted(np.cumsum(sizes), workload.rooms.max(), side="right"))


def _offers(workload: Workload) -> Array:
    """Each job's stock from the cheapest up, and then -1."""
    offers = np.full((len(workload.jobs), np.diff(workload.first_stock).max() + 1), -1, np.int64)
    for job, row in enumerate(offers):
        stock = np.flatnonzero((workload.stock_job == job) & (workload.held > 0))
        row[: len(stock)] = stock[np.lexsort((-workload.rooms[stock], workload.tied_prices[stock]))]
    return offers
