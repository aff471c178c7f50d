"""A board's plan as the search for mixed stacks holds it: not yet drawn or verified."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from moveleira_gui.planning.cut.mixing.board import Board, Stack
from moveleira_gui.planning.cut.solution import CutSolution
from moveleira_gui.shop.sheet.pattern import Pattern
from moveleira_gui.shop.sheet.piles import ordered_within
from moveleira_gui.shop.sheet.saw_work import cycles_for


class MixedSolution:
    """A board's set-ups, with the figures by which plans are compared.

    Stacks with the same blanks are joined, if the quicker pattern suits the colours of both.
    """

    def __init__(self, board: Board, stacks: Iterable[Stack]) -> None:
        self.board, self.job = board, board.job
        job = self.job
        self.stacks: list[Stack] = []
        places: dict[tuple[int, bytes], int] = {}
        cut = (stack for stack in stacks if stack[1].any() and len(stack[0].places))
        for column, sheets in sorted(cut, key=lambda stack: job.cycle_minutes(stack[0])):
            place = places.setdefault(column.key, len(self.stacks))
            if place < len(self.stacks) and board.suits(self.stacks[place][0])[sheets > 0].all():
                self.stacks[place] = self.stacks[place][0], self.stacks[place][1] + sheets
            else:
                self.stacks.append((column, sheets))
        self.made, self.taken = np.zeros_like(board.demand), np.zeros_like(board.held)
        self.cycles, minutes = 0, 0.0
        for column, sheets in self.stacks:
            self.made[:, column.parts] += np.outer(sheets, column.copies)
            self.taken[:, column.stock] += sheets
            cycles = cycles_for(int(sheets.sum()), int(board.heights[column.stock]))
            self.cycles += cycles
            minutes += job.times.setup + cycles * job.cycle_minutes(column)
        self.cost, self.minutes = board.cost(self.taken), round(minutes, 6)
        self.sheets = int(self.taken.sum())

    @classmethod
    def of_colours(cls, board: Board, solutions: Sequence[CutSolution]) -> MixedSolution:
        """Return the solution that cuts each colour by its own."""
        one_of = np.eye(len(solutions), dtype=np.int64)
        return cls(
            board,
            (
                (board.of_blanks(colour, column), count * one_of[colour])
                for colour, solution in enumerate(solutions)
                for column, count in solution.runs
            ),
        )

    @property
    def is_valid(self) -> bool:
        """Return whether each colour gets its pieces from its stock, by patterns that suit it."""
        board = self.board
        is_met = (board.demand <= self.made).all() and (self.made <= board.most).all()
        suits = (board.suits(column)[sheets > 0].all() for column, sheets in self.stacks)
        return bool(is_met and (self.taken <= board.held).all() and all(suits))

    @property
    def patterns(self) -> list[Pattern]:
        return list(self.board.patterns(self.stacks))

    @property
    def keeps_the_cap(self) -> bool:
        """Return whether an order of the stacks is found that keeps the saw's cap on piles."""
        cap = self.job.project.saw.piles
        return not cap or ordered_within(self.patterns, cap) is not None

    def without_spares(self) -> MixedSolution:
        """Return the solution without the extra pieces that a pattern can lose in all its colours.

        Extra pieces stay where they save the saw's time, by keeping strips alike.
        """
        job, spare, stacks = self.board.job, self.made - self.board.demand, []
        for column, sheets in sorted(self.stacks, key=lambda stack: -stack[1].sum()):
            own = sheets > 0
            for blank in column.parts[spare[own][:, column.parts].all(axis=0)].tolist():
                counts = column.counts
                dropped = min(counts[blank], (spare[own, blank] // sheets[own]).min())
                counts[blank] -= dropped
                smaller = job.clipped(column, counts)
                is_as_quick = job.cycle_minutes(smaller) <= job.cycle_minutes(column)
                if is_as_quick and self.board.suits(smaller)[own].all():
                    column = smaller
                    spare[:, blank] -= dropped * sheets
            stacks.append((column, sheets))
        return MixedSolution(self.board, stacks)
