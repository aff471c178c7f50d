"""The colours of one board as a single cutting problem, in which parts and sheets have no colour.

Parts of one size in different colours become one *blank*, and stocks whose sheets may share a stack
become one *size*. A pattern of blanks can then be cut in any colour that it suits.
"""

from __future__ import annotations

import copy
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import PART, TURNED, UNLIMITED, Column, Job
from moveleira_gui.planning.cut.mixing.params import PARAMS
from moveleira_gui.shop.project.nouns import Part, Saw, Stock
from moveleira_gui.shop.sheet.pattern import Pattern, as_stack
from moveleira_gui.shop.sheet.stacks import sheet_kind, with_parts

Row = TypeVar("Row")
Stack = tuple[Column, Array]  # a pattern of blanks, and its sheets of each colour


class Board:
    """The jobs of a board's colours, and the job of blanks that stands for all of them.

    `job` has the blanks as its parts and the sizes as its stock. Arrays are (colours, blanks) or
    (colours, sizes), and a colour is an index into `jobs`.
    """

    def __init__(self, jobs: Sequence[Job]) -> None:
        self.jobs = jobs
        blanks: dict[Hashable, Part] = {}
        sizes: dict[Hashable, Stock] = {}
        self.blank_of = [_numbered(blanks, _blanks(job)) for job in jobs]
        self._size_of = [_numbered(sizes, _sizes(job)) for job in jobs]
        self.heights = np.ones(len(sizes), np.int64)  # (sizes,): the sheets in a full stack
        self.demand, self.most = np.zeros((2, len(jobs), len(blanks)), np.int64)
        self.held = np.zeros((len(jobs), len(sizes)), np.int64)
        self.prices = np.zeros(self.held.shape)  # of the dearest such sheet
        self.may_turn = np.ones(self.demand.shape, np.bool_)
        self._part_of = np.full(self.demand.shape, -1)  # in the colour's own job
        for colour, job in enumerate(jobs):
            own = self.blank_of[colour]
            self.demand[colour, own] = job.demand
            self.most[colour, own] = (job.demand + job.extra) * (job.demand > 0)
            self.may_turn[colour, own] = [job.project.parts[part].rotate for part in job.parts]
            self._part_of[colour, own] = np.arange(len(own))
            self.heights[self._size_of[colour]] = job.stack
            np.add.at(self.held[colour], self._size_of[colour], job.held)
            np.maximum.at(self.prices[colour], self._size_of[colour], job.costs)
        self.job = self._job_of_blanks(list(blanks.values()), list(sizes.values()))
        self._upright: dict[bytes, tuple[Job, Array]] = {}
        self._is_free = self.may_turn.all() and not any(job.rejected for job in jobs)

    def _job_of_blanks(self, blanks: Sequence[Part], sizes: Sequence[Stock]) -> Job:
        project, material = self.jobs[0].project, self.jobs[0].material
        parts = (
            replace(p, id=str(k), material=material, rotate=True) for k, p in enumerate(blanks)
        )
        stock = (replace(s, id=str(k), material=material) for k, s in enumerate(sizes))
        project = replace(
            project,
            saw=_with_times(project.saw),
            parts={part.id: part for part in parts},
            stock={size.id: size for size in stock},
            rejected=(),
            library=(),
        )
        job = Job.of(project, material, dict(zip(project.parts, self.demand.sum(0), strict=True)))
        return job.remaining(job.demand, self.held.sum(axis=0).clip(0, UNLIMITED))

    def remaining(self, jobs: Sequence[Job], rooms: Sequence[Array]) -> Board:
        """Return the board with these jobs, which differ from its own only in demand and stock.

        `rooms` has the most pieces of each colour's parts. Patterns of blanks serve both boards.
        """
        board = copy.copy(self)
        board.jobs, board.held = jobs, np.zeros_like(self.held)
        board.demand, board.most = np.zeros((2, *self.demand.shape), np.int64)
        for colour, (job, own) in enumerate(zip(jobs, self.blank_of, strict=True)):
            board.demand[colour, own], board.most[colour, own] = job.demand, rooms[colour]
            np.add.at(board.held[colour], self._size_of[colour], job.held)
        return board

    @property
    def size(self) -> float:
        """Return a measure of the search's task, which sets its share of time and its patience."""
        sheets = self.job.demand @ self.job.areas / self.job.room_areas.max()
        return float(np.count_nonzero(self.demand) * np.sqrt(sheets + 1))

    @property
    def shared_sheets(self) -> float:
        """Return the area, in sheets, of the pieces that could join another colour's.

        They are each blank's pieces in all colours but the one that wants most of it.
        """
        joining = self.demand.sum(axis=0) - self.demand.max(axis=0)
        return float(joining @ self.job.areas / self.job.room_areas.max())

    @property
    def can_mix(self) -> bool:
        """Return whether two colours share a blank and a size, and stacking them saves anything."""
        wants, holds = (self.demand > 0).astype(int), (self.held > 0).astype(int)
        pairs = np.triu((wants @ wants.T) * (holds @ holds.T), 1)
        saves = self.heights.max() > 1 or self.jobs[0].project.saw.setup_minutes
        return bool(pairs.any() and saves and all(job.may_mix for job in self.jobs))

    @property
    def library(self) -> list[Column]:
        """Return the stored patterns of all the colours, as columns of blanks."""
        stored = ((c, run[0]) for c, job in enumerate(self.jobs) for run in job.library.values())
        return [self.of_blanks(colour, column) for colour, column in stored]

    def of_blanks(self, colour: int, column: Column) -> Column:
        """Return a column of a colour's job as a column of blanks."""
        own, blanks = self.jobs[colour], self.blank_of[colour]
        moved = _moved(column, own, self.job, blanks, self._size_of[colour][column.stock])
        if not column.drawn:
            return moved
        codes = {own.parts[part]: self.job.parts[blanks[part]] for part in column.parts}
        return replace(moved, drawn=with_parts(column.drawn, codes))

    def in_colour(self, colour: int, column: Column, stock: int) -> Column:
        """Return a column of blanks as one of a colour's job, which must have all those parts."""
        return _moved(column, self.job, self.jobs[colour], self._part_of[colour], stock)

    def can_cut(self, colour: int, column: Column) -> bool:
        """Return whether a column of blanks suits a colour, which has all of those parts."""
        return bool((self._part_of[colour, column.parts] >= 0).all() and self.suits(column)[colour])

    def suits(self, column: Column) -> Array:
        """Return which colours may be cut by a column of blanks.

        The colour must hold the size of sheet, keep its grain, and not have rejected the pattern.
        """
        suits: Array = self.held[:, column.stock] > 0
        if self._is_free:
            return suits
        shapes = self.job.shapes[column.places[:, 0]]
        suits &= self.may_turn[:, shapes[shapes[:, TURNED] > 0, PART]].all(axis=1)
        for colour in np.flatnonzero(suits & (self._part_of[:, column.parts] >= 0).all(1)).tolist():
            if rejected := self.jobs[colour].rejected:
                stock = self._stocks(colour, column.stock)[0]
                suits[colour] = self.in_colour(colour, column, stock).key not in rejected
        return suits

    def for_colours(self, colours: Array) -> tuple[Job, Array]:
        """Return the job of blanks that turn only as all these colours allow, for pricing.

        With it comes the number in `job` of each of its shapes.
        """
        shapes = self.job.shapes
        kept = (shapes[:, TURNED] == 0) | self.may_turn[colours][:, shapes[:, PART]].all(axis=0)
        if kept.tobytes() not in self._upright:
            own = replace(self.job, shapes=shapes[kept])
            self._upright[kept.tobytes()] = own, np.flatnonzero(kept)
        return self._upright[kept.tobytes()]

    def cost(self, taken: Array) -> float:
        """Return the cost of so many sheets of each colour and size, from the cheapest stocks."""
        cost = 0.0
        for colour, size in np.argwhere(taken).tolist():
            job, left = self.jobs[colour], int(taken[colour, size])
            for stock in self._stocks(colour, size):
                count = min(left, int(job.held[stock]))
                cost, left = cost + count * job.costs[stock], left - count
        return round(cost, 6)

    def layers(self, stacks: Iterable[Stack]) -> Iterator[list[tuple[int, Column, int]]]:
        """Yield each stack from the bottom up, as colours with their own columns and sheets."""
        held = [job.held.copy() for job in self.jobs]
        for column, sheets in stacks:
            layers = []
            for colour in np.flatnonzero(sheets).tolist():
                left = int(sheets[colour])
                for stock in self._stocks(colour, column.stock):
                    if count := min(left, int(held[colour][stock])):
                        layers.append((colour, self.in_colour(colour, column, stock), count))
                        held[colour][stock] -= count
                        left -= count
            yield layers

    def patterns(self, stacks: Sequence[Stack]) -> Iterator[Pattern]:
        """Yield the patterns of each stack from the bottom up, with their own stock and parts."""
        for (blanks, _sheets), layers in zip(stacks, self.layers(stacks), strict=True):
            patterns = []
            for colour, column, count in layers:
                job, own = self.jobs[colour], self._part_of[colour]
                parts = {self.job.parts[blank]: job.parts[own[blank]] for blank in blanks.parts}
                tree = with_parts(self.job.tree(blanks), parts)
                patterns.append(Pattern(job.stock[column.stock], count, tree))
            yield from as_stack(patterns)

    def _stocks(self, colour: int, size: int) -> list[int]:
        """Return a colour's stocks of one size, the cheapest first."""
        stocks = np.flatnonzero(self._size_of[colour] == size).tolist()
        return sorted(stocks, key=self.jobs[colour].weights.__getitem__)


def _blanks(job: Job) -> Iterator[tuple[Hashable, Part]]:
    """Yield each of a job's parts, with a key that its twin in another colour has too.

    Parts of one size within a colour stay apart, and pair off in the order of their typed codes.
    """
    parts, keys, seen = [job.project.parts[part] for part in job.parts], {}, Counter[Hashable]()
    for part in sorted(parts, key=lambda part: (part.base or part.id, part.id)):
        seen[size := (part.length, part.width, part.minutes)] += 1
        keys[part.id] = size, seen[size]
    return ((keys[part.id], part) for part in parts)


def _sizes(job: Job) -> Iterator[tuple[Hashable, Stock]]:
    return ((sheet_kind(job.project, code), job.project.stock[code]) for code in job.stock)


def _numbered(known: dict[Hashable, Row], keyed: Iterator[tuple[Hashable, Row]]) -> Array:
    """Add the rows whose keys are new to those known, and return each row's place among them."""
    rows = list(keyed)
    for key, row in rows:
        known.setdefault(key, row)
    places = {key: place for place, key in enumerate(known)}
    return np.array([places[key] for key, _row in rows], np.int64)


def _moved(column: Column, source: Job, target: Job, parts: Array, stock: int) -> Column:
    """Return a column in another job, in which `parts` has the number of each of its parts."""
    shapes, places = source.shapes[column.places[:, 0]], column.places.copy()
    upright = np.searchsorted(target.shapes[:, PART], parts[shapes[:, PART]])
    places[:, 0] = upright + shapes[:, TURNED]  # a part's turned shape follows its upright one
    return target.column(int(stock), places)


def _with_times(saw: Saw) -> Saw:
    """Return the saw with times by which to compare plans: its own, or else made-up ones."""
    if saw.is_timed:
        return replace(saw, setup_minutes=max(saw.setup_minutes, PARAMS.least_setup))
    cycle, setup, cut, turn = PARAMS.untimed
    return replace(
        saw, cycle_minutes=cycle, setup_minutes=setup, cut_seconds=cut, turn_seconds=turn
    )
