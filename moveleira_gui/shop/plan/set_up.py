"""A set-up of the saw: one layout, the sheets cut under it, and the cycles and minutes they take.

Cutting plans, the month, the sequence and work orders all count cycles and minutes here.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import NamedTuple

from moveleira_gui.shop.project.nouns import Project, Saw
from moveleira_gui.shop.sheet.pattern import Pattern, as_stack, stacks_of
from moveleira_gui.shop.sheet.saw_work import SawWork, cycles_for, work_of


class Pace(NamedTuple):
    """The minutes that a layout takes to set up, and for each cycle of any height."""

    setting_up: float
    cycle: float

    @classmethod
    def of(cls, saw: Saw, work: SawWork, placing: float) -> Pace:
        """Return the pace of these cuts and turns. `placing` is the sum of the pieces' minutes."""
        cutting = work.seconds(saw) / 60 if saw.times_cuts else 0
        return cls(saw.setup_minutes, saw.cycle_minutes + cutting + placing)

    def minutes(self, cycles: int) -> float:
        return self.setting_up + cycles * self.cycle if cycles else 0


class TimedCycle(NamedTuple):
    """One cycle on the plan's clock. The first of a set-up includes the setting up."""

    stack: tuple[Pattern, ...]  # from the bottom up, each with its sheets in this cycle
    start: float
    end: float


@dataclass(frozen=True)
class SetUp:
    """One setting of the saw, and the stacks that are cut with it.

    The patterns share one layout, and each has its own stock. They are loaded in their order, so
    several of them make mixed stacks.
    """

    patterns: tuple[Pattern, ...]
    stacks: tuple[int, ...]  # the sheets or bars of each cycle
    pace: Pace
    start: float | None = None  # the minute before which the saw waits; else it follows on

    @classmethod
    def of(
        cls,
        project: Project,
        *patterns: Pattern,
        stacks: Sequence[int] | None = None,
        start: float | None = None,
    ) -> SetUp:
        """Return the set-up of these patterns, by default in full stacks with the rest last."""
        saw, layout = project.saw, patterns[0]
        if stacks is None:
            sheets = sum(pattern.count for pattern in patterns)
            full = project.stack_of(layout.stock)
            stacks = [min(full, sheets - k * full) for k in range(cycles_for(sheets, full))]
        work = work_of(saw, layout.tree) if saw.times_cuts else SawWork(0, 0)
        placing = sum(project.parts[piece.part].minutes for piece in layout.pieces)
        return cls(as_stack(patterns), tuple(stacks), Pace.of(saw, work, placing), start)

    @property
    def cycles(self) -> int:
        return len(self.stacks)

    @property
    def minutes(self) -> float:
        return self.pace.minutes(self.cycles)

    @property
    def loads(self) -> list[tuple[int, ...]]:
        """Return for each pattern its sheets in every cycle, which may be none."""
        if len(self.patterns) == 1:
            return [self.stacks]
        cycles = list(pairwise(accumulate(self.stacks, initial=0)))
        spans = pairwise(accumulate((pattern.count for pattern in self.patterns), initial=0))
        return [
            tuple(max(min(last, top) - max(first, bottom), 0) for bottom, top in cycles)
            for first, last in spans
        ]

    def timed(self, free: float) -> Iterator[TimedCycle]:
        """Yield the cycles, for a saw that is free from this minute."""
        clock, setting_up = max(free, self.start or free), self.pace.setting_up
        for counts in zip(*self.loads, strict=True):
            loaded = zip(self.patterns, counts, strict=True)
            end = clock + setting_up + self.pace.cycle
            yield TimedCycle(tuple(replace(p, count=n) for p, n in loaded if n), clock, end)
            clock, setting_up = end, 0


def set_ups_of(
    project: Project, patterns: Iterable[Pattern], starts: Sequence[float | None] = ()
) -> list[SetUp]:
    """Return one set-up for each pattern, which it shares with the patterns that join it.

    `starts` may have a minute for each pattern. A set-up waits for the latest of its own.
    """
    set_ups, first = [], 0
    for stack in stacks_of(patterns):
        own = (minute for minute in starts[first : first + len(stack)] if minute is not None)
        set_ups.append(SetUp.of(project, *stack, start=max(own, default=None)))
        first += len(stack)
    return set_ups


def joined(project: Project, cycles: Iterable[Pattern | Sequence[Pattern]]) -> list[SetUp]:
    """Group single cycles into set-ups. A mixed cycle is given as its `TimedCycle.stack`.

    A cycle stays in the set-up before it if it repeats that pattern, or if its own joins it.
    """
    groups: list[tuple[list[Pattern], list[int]]] = []
    for cycle in cycles:
        stack = [cycle] if isinstance(cycle, Pattern) else cycle
        if not groups or not (stack[0].joins or _repeats(stack[0], groups[-1][0][-1])):
            groups.append(([], []))
        patterns, heights = groups[-1]
        heights.append(sum(pattern.count for pattern in stack))
        for pattern in stack:
            if patterns and _repeats(pattern, patterns[-1]):
                patterns[-1] = replace(patterns[-1], count=patterns[-1].count + pattern.count)
            else:
                patterns.append(pattern)
    return [SetUp.of(project, *patterns, stacks=heights) for patterns, heights in groups]


def _repeats(pattern: Pattern, before: Pattern) -> bool:
    return (pattern.stock, pattern.tree) == (before.stock, before.tree)


def in_turn(set_ups: Iterable[SetUp], free: float) -> Iterator[TimedCycle]:
    """Yield the cycles of set-ups that are cut one after another from this minute."""
    for set_up in set_ups:
        for cycle in set_up.timed(free):
            free = cycle.end
            yield cycle
