"""Saw cycles in time. A Timetable comes from `make_timetable`, so it has been verified."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from moveleira_gui.i18n import _
from moveleira_gui.shop.bounds import checked
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.options import ModelRun
from moveleira_gui.shop.plan.set_up import in_turn, joined
from moveleira_gui.shop.plan.verify import verify_demand, verify_patterns
from moveleira_gui.shop.plan.work_order import Cycle
from moveleira_gui.shop.project.deadlines import Deadlines
from moveleira_gui.shop.project.demand import order_needs, part_demand
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.sheet.pattern import Pattern, parts_made, stock_cost

_ROUNDING = 1e-6  # minutes: sums of decimal times must not make an order late


@dataclass(frozen=True)
class Completion:
    """One order's outcome, in saw minutes from the start."""

    due: float  # infinite without a due date
    finish: float
    last_cycle: int | None  # None when nothing is cut for the order
    lateness: float


@dataclass(frozen=True)
class Timetable:
    """Saw cycles in cutting order, with their times, each order's outcome and the costs."""

    cycles: tuple[Cycle, ...]
    starts: tuple[float, ...]  # of each cycle, in saw minutes from the plan's start
    finishes: tuple[float, ...]
    ends: tuple[float, ...]  # the same as `finishes`, but from the calendar's start
    completions: tuple[Completion, ...]  # one for each order
    sheets: int
    bars: int
    stock_cost: float
    lateness_cost: float  # by the penalties that the project states
    weighed_cost: float  # the stock and all lateness, that of the firm orders included

    @property
    def cost(self) -> float:
        return round(self.stock_cost + self.lateness_cost, 6)

    @property
    def loaded(self) -> list[tuple[Pattern, Cycle, float]]:
        """Return the sheets of each stock in each cycle, with that cycle and its start."""
        timed = zip(self.cycles, self.starts, strict=True)
        return [(pattern, cycle, start) for cycle, start in timed for pattern in cycle.stack]

    @property
    def late_orders(self) -> list[int]:
        return [order for order, completion in enumerate(self.completions) if completion.lateness]

    @property
    def most_late_first(self) -> list[int]:
        """Return the orders' indices: the late ones, worst first, then the rest as they finish."""
        keys = [(-completion.lateness, completion.finish) for completion in self.completions]
        return sorted(range(len(keys)), key=keys.__getitem__)


@dataclass(frozen=True)
class ScheduleResult:
    """The result of sequencing the saw for due dates.

    `timetable` is the answer. `cheapest` takes the least stock, if that is any less.
    """

    timetable: Timetable
    deadlines: Deadlines
    bound: float | None  # proven: no timetable's `cost` is less
    optimal: bool  # proven: no timetable's `weighed_cost` is less
    cheapest: Timetable | None = None
    notes: tuple[str, ...] = ()
    models: tuple[ModelRun, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "bound", checked(self.bound, self.cost))

    @property
    def drawings(self) -> int:
        return len({cycle.pattern.tree for cycle in self.timetable.cycles})

    @property
    def cost(self) -> float:
        return self.timetable.cost


def make_timetable(project: Project, deadlines: Deadlines, sequence: Iterable[Cycle]) -> Timetable:
    """Verify the cycles, and measure them in this order."""
    cycles = tuple(sequence)
    patterns = [cycle.pattern for cycle in cycles]
    verify_patterns(project, patterns)
    verify_demand(project, patterns, part_demand(project))
    _verify_serving(project, cycles)
    times = [(each.start, each.end) for each in in_turn(joined(project, patterns), 0)]
    return measured(project, deadlines, cycles, times)


def measured(
    project: Project,
    deadlines: Deadlines,
    cycles: tuple[Cycle, ...],
    times: Sequence[tuple[float, float]],
    ready: Sequence[float] = (),
) -> Timetable:
    """Return the timetable of cycles that are already verified, given each one's start and end.

    `ready` has the minute at which each order is ready. Without it, that is when its last cycle
    ends.
    """
    patterns = [pattern for cycle in cycles for pattern in cycle.stack]
    ends = tuple(end for _start, end in times)
    last = {share.order: index for index, cycle in enumerate(cycles) for share in cycle.serves}
    completions = []
    for order, due in enumerate(deadlines.due):
        finish = ready[order] if ready else ends[last[order]] if order in last else 0.0
        lateness = finish - due if finish - due > _ROUNDING else 0.0
        completions.append(Completion(due, finish, last.get(order), lateness))

    def priced(penalties: Sequence[float]) -> float:
        return sum(each * d.lateness for each, d in zip(penalties, completions, strict=True))

    bars = sum(pattern.count for pattern in patterns if not pattern.tree.width)
    stock = stock_cost(project, patterns)
    return Timetable(
        cycles=cycles,
        starts=tuple(start for start, _end in times),
        finishes=ends,
        ends=tuple(map(deadlines.clock.since_origin, ends)),
        completions=tuple(completions),
        sheets=sum(pattern.count for pattern in patterns) - bars,
        bars=bars,
        stock_cost=stock,
        lateness_cost=round(priced(deadlines.penalties), 6),
        weighed_cost=round(stock + priced(deadlines.weights), 6),
    )


def _verify_serving(project: Project, cycles: Sequence[Cycle]) -> None:
    """Check that each cycle fits the saw and hands out only the pieces that it cuts.

    Each order must also get exactly its parts.
    """
    served: Counter[tuple[int | None, str]] = Counter()
    for cycle in cycles:
        if cycle.pattern.count > project.stack_of(cycle.pattern.stock):
            raise VerificationError(_("A cycle's stack is higher than the saw."))
        made = parts_made([cycle.pattern])
        for share in cycle.serves:
            made[share.part] -= share.quantity
            served[share.order, share.part] += share.quantity
            if share.quantity < 1 or made[share.part] < 0:
                raise VerificationError(_("A cycle hands out pieces that it does not cut."))
    needs = order_needs(project)[0]
    wanted = {(k, part): count for k, parts in enumerate(needs) for part, count in parts.items()}
    if dict(served) != wanted:
        raise VerificationError(_("An order does not get exactly its parts."))
