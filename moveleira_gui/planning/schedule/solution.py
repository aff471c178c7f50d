"""The orders of all materials as arrays, and the sequences that the searches work on."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import Column, Job, PatternRun
from moveleira_gui.patterns.search.due_dates.timing import (
    ENTRY_COLUMNS,
    CycleQueue,
    OrderBook,
    lateness,
)
from moveleira_gui.planning.runtime import work
from moveleira_gui.shop.plan.schedule import Timetable, make_timetable
from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.plan.work_order import Cycle
from moveleira_gui.shop.project.deadlines import Deadlines
from moveleira_gui.shop.project.demand import order_needs
from moveleira_gui.shop.project.nouns import Project

NEVER = 1e15  # a due date for the kernels, which multiply it by a weight that may be 0
TIE = 1e-9  # of the dearest stock: at equal cost, fewer cycles and old offcuts win


class Stack(NamedTuple):
    """One saw cycle: so many sheets or bars of one job, all cut alike."""

    job: int
    column: Column
    height: int

    @property
    def run(self) -> PatternRun:
        return self.column, self.height


@dataclass(frozen=True, eq=False)
class SequenceSolution:
    """Cycles in cutting order, with their cost.

    A piece goes to the first order in `queue` that waits for its part.
    """

    stacks: tuple[Stack, ...]
    queue: Array  # (orders,): their indices, in the order in which they are served
    price: float  # the money for the stock
    lateness: float  # in money at the orders' weights, the firm orders' included
    firm_lateness: float  # the firm orders' minutes late, each times its priority's factor

    @property
    def cost(self) -> float:
        return self.price + self.lateness

    @property
    def rank(self) -> tuple[float, float, int]:
        """Return the key by which sequences are compared, where less is better.

        Firm orders' lateness comes first, so no saving makes up for it. Then come cost and cycles.
        """
        return self.firm_lateness, round(self.cost, 6), len(self.stacks)

    @property
    def work(self) -> float:
        """Return the nominal seconds that it takes to build and measure a solution of this size."""
        return work.SEQUENCE.of(len(self.stacks)) + work.QUEUED_ORDER * len(self.queue)


class ScheduleData:
    """The orders, parts and stock of all materials, as arrays.

    Parts and stock are numbered through all jobs, each job's in its own order. Areas are as the
    jobs measure them, with the kerf.

    - `firmness` (orders,): the priority's factor for a firm order, else 0.
    - `first_part`, `first_stock` (jobs + 1,): where each job's numbers start.
    - `part_job` (parts,), `stock_job` (stocks,): the job that each belongs to.
    - `heights` (jobs,): the most sheets that are of use in one stack.
    - `sizes` (parts,), `rooms` (stocks,): the area of a piece, and of a sheet.
    - `prices`, `held` (stocks,): the money for a sheet, and the sheets in hand.
    - `tied_prices` (stocks,): the prices, plus `tie` for all but old offcuts.
    - `part_marks` (parts,), `stock_marks` (stocks,): random keys, whose sum identifies a pattern.
    - `unit`: the dearest sheet's price.
    """

    def __init__(self, project: Project, jobs: Sequence[Job]) -> None:
        self.project, self.jobs, self.deadlines = project, jobs, Deadlines.of(project)
        self.firmness = np.array(self.deadlines.firmness, np.float64)
        self.parts = [part for job in jobs for part in job.parts]
        self.first_part = np.cumsum([0, *(len(job.parts) for job in jobs)])
        self.first_stock = np.cumsum([0, *(len(job.stock) for job in jobs)])
        self.part_job = np.repeat(np.arange(len(jobs)), np.diff(self.first_part))
        self.stock_job = np.repeat(np.arange(len(jobs)), np.diff(self.first_stock))
        self.heights = np.array([min(job.stack, job.demand.max()) for job in jobs], np.int64)
        self.sizes = np.concatenate([job.areas for job in jobs])
        self.rooms = np.concatenate([job.room_areas for job in jobs])
        self.prices = np.concatenate([job.costs for job in jobs])
        self.held = np.concatenate([job.held for job in jobs])
        self.unit = float(self.prices.max()) or 1.0
        self.tie = TIE * self.unit
        self.tied_prices = self.prices + self.tie * ~np.concatenate([job.old for job in jobs])
        self.all_bars = all(job.is_bar for job in jobs)
        marks = np.random.default_rng(0).integers(1, 2**44, len(self.parts) + len(self.prices))
        self.part_marks, self.stock_marks = np.split(marks, [len(self.parts)])

    @cached_property
    def book(self) -> OrderBook:
        """Return the orders as the kernels read them, with a row for each part of each order."""
        number = {part: index for index, part in enumerate(self.parts)}
        needs = order_needs(self.project)[0]
        rows = [(k, number[p], n) for k, parts in enumerate(needs) for p, n in parts.items()]
        order, part, quantity = np.array(rows, np.int64).T.copy()
        return OrderBook(
            first_need=np.searchsorted(order, np.arange(len(needs) + 1)),
            need_order=order,
            need_part=part,
            need_quantity=quantity,
            due=np.minimum(np.array(self.deadlines.due, np.float64), NEVER),
            weights=np.array(self.deadlines.weights, np.float64),
            minutes=np.array([self.project.parts[p].minutes for p in self.parts], np.float64),
            cycle_minutes=float(self.project.saw.cycle_minutes),
            setup_minutes=float(self.project.saw.setup_minutes),
        )

    @property
    def by_due_date(self) -> Array:
        """Return the orders' indices by due date, and the weightiest first among equals."""
        return np.lexsort((-self.book.weights, self.book.due))

    @cached_property
    def timing_work(self) -> float:
        """Return the nominal seconds that it takes to time one sequence."""
        return work.TIMING.of(len(self.book.need_part) + len(self.book.due))

    def stock_of(self, stack: Stack) -> int:
        return int(self.first_stock[stack.job]) + stack.column.stock

    def stacked(self, job: int, runs: Iterable[PatternRun]) -> list[Stack]:
        """Return a job's runs parted into cycles, with each run's full stacks first."""
        full = self.jobs[job].stack
        return [
            Stack(job, column, min(full, left))
            for column, count in runs
            for left in range(count, 0, -full)
        ]

    def bar_stack(self, stock: int, parts: Array, height: int) -> Stack:
        """Return the cycle that cuts these parts end to end from a stack of `height` bars."""
        index = int(self.stock_job[stock])
        job = self.jobs[index]
        counts = np.bincount(parts - self.first_part[index], minlength=len(job.parts))
        return Stack(index, job.bar(int(stock - self.first_stock[index]), counts), height)

    def load(self, stack: Stack) -> tuple[Array, Array]:
        """Return the parts of a stack's pattern, and the copies of each on one sheet."""
        return stack.column.parts + self.first_part[stack.job], stack.column.copies

    def line(
        self, stacks: Sequence[Stack], queue: Array, slots: int = 0, room: int = 0
    ) -> CycleQueue:
        """Return the stacks, in this order, as the timing kernels' arrays.

        Before them come `slots` empty cycles, each with room for `room` different parts.
        """
        book, cycles = self.book, slots + len(stacks)
        loads = [self.load(stack) for stack in stacks]
        sizes = np.array([room] * slots + [len(parts) for parts, _places in loads])
        starts = np.cumsum(sizes) - sizes
        entries = np.zeros((sizes.sum(), ENTRY_COLUMNS), np.int64)
        minutes, layouts = np.zeros(cycles), np.zeros(cycles, np.int64)
        if stacks:
            parts, places = (np.concatenate(each) for each in zip(*loads, strict=True))
            heights = np.repeat([stack.height for stack in stacks], sizes[slots:])
            entries[slots * room :, :2] = np.stack([parts, places * heights], axis=1)
            cutting = np.add.reduceat(book.minutes[parts] * places, starts[slots:] - slots * room)
            minutes[slots:] = book.cycle_minutes + cutting
            if self.project.saw.is_timed:
                minutes[slots:] = [self.jobs[s.job].cycle_minutes(s.column) for s in stacks]
                marks = np.add.reduceat(
                    self.part_marks[parts] * places, starts[slots:] - slots * room
                )
                layouts[slots:] = marks + self.stock_marks[list(map(self.stock_of, stacks))]
        lists = np.concatenate([np.arange(cycles), queue])
        return CycleQueue(
            spans=np.stack([starts, starts + sizes], axis=1),
            entries=entries,
            minutes=minutes,
            layouts=layouts,
            ends=np.zeros(cycles),
            lists=lists,
            sequence=lists[:cycles],
            queue=lists[cycles:],
            kept=lists.copy(),
            finish=np.zeros(len(queue)),
            behind=np.empty(len(book.need_part), np.int64),
            shelves=np.empty((len(self.parts), 2), np.int64),
            turns=np.empty(2 * cycles + len(queue) + 1, np.int64),
        )

    def solution(self, stacks: Sequence[Stack], queue: Array) -> SequenceSolution:
        """Return the stacks as a measured solution, with the queue in the order of finishing."""
        if self.project.saw.is_timed:
            stacks = self._alike(stacks)
        line = self.line(stacks, queue)
        lateness(self.book, line)
        line.queue[:] = queue[np.argsort(line.finish[queue], kind="stable")]
        price = sum(self.prices[self.stock_of(stack)] * stack.height for stack in stacks)
        late = lateness(self.book, line)
        firm = round(float((line.finish - self.book.due).clip(0) @ self.firmness), 5)
        return SequenceSolution(tuple(stacks), line.queue, round(float(price), 6), late, firm)

    def _alike(self, stacks: Sequence[Stack]) -> list[Stack]:
        """Give cycles of the same pieces their quickest layout, so that they can share a set-up."""
        by_time = sorted(
            stacks, key=lambda stack: -self.jobs[stack.job].cycle_minutes(stack.column)
        )
        quickest = {(stack.job, stack.column.key): stack.column for stack in by_time}
        return [s._replace(column=quickest[s.job, s.column.key]) for s in stacks]

    def shares(self, solution: SequenceSolution) -> list[list[tuple[int, int, int]]]:
        """Return, for each cycle, the (order, part, quantity) that it serves."""
        book = self.book
        waiting: defaultdict[int, deque[list[int]]] = defaultdict(deque)
        for order in solution.queue.tolist():
            for need in range(book.first_need[order], book.first_need[order + 1]):
                waiting[int(book.need_part[need])].append([order, int(book.need_quantity[need])])
        served: list[list[tuple[int, int, int]]] = []
        for stack in solution.stacks:
            served.append([])
            parts, places = self.load(stack)
            for part, left in zip(parts.tolist(), (places * stack.height).tolist(), strict=True):
                while left and waiting[part]:
                    order, wanted = waiting[part][0]
                    served[-1].append((order, part, min(left, wanted)))
                    if wanted > left:
                        waiting[part][0][1] -= left
                    else:
                        waiting[part].popleft()
                    left -= min(left, wanted)
        return served

    def timetable(self, solution: SequenceSolution) -> Timetable:
        cycles = []
        for stack, shares in zip(solution.stacks, self.shares(solution), strict=True):
            pattern = self.jobs[stack.job].pattern(*stack.run)
            serves = tuple(Share(self.parts[part], n, order) for order, part, n in sorted(shares))
            cycles.append(Cycle(pattern, serves))
        return make_timetable(self.project, self.deadlines, cycles)
