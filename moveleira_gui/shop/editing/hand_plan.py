"""One material's plan while a person changes it. Every change is verified, or refused with why."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from moveleira_gui.shop.cut_tree import Node, Piece
from moveleira_gui.shop.plan.cutting import Plan, make_plan
from moveleira_gui.shop.plan.pins import allowing
from moveleira_gui.shop.plan.stored_patterns import Contents, Row, contents, drawn_row
from moveleira_gui.shop.plan.verify import uncounted, verify_patterns
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.sheet.arrange import arrange
from moveleira_gui.shop.sheet.pattern import Pattern, merged, parts_made
from moveleira_gui.shop.sheet.piles import THOROUGH, most_piles, order_for_few_piles


@dataclass(frozen=True)
class HandPlan:
    """One material's verified plan, as a person has edited it so far.

    A pattern that is changed becomes pinned, so that planning the rest leaves it alone.
    """

    project: Project
    demand: Mapping[str, int]
    plan: Plan
    pinned: frozenset[Contents] = frozenset()

    @property
    def patterns(self) -> tuple[Pattern, ...]:
        return self.plan.patterns

    @cached_property
    def tray(self) -> Counter[str]:
        """Return the pieces that are wanted and on no sheet."""
        return Counter(self.demand) - parts_made(self.patterns)

    def is_pinned(self, index: int) -> bool:
        return bool(self.pinned) and contents(self.patterns[index]) in self.pinned

    def pinning(self, index: int, pinned: bool) -> HandPlan:
        own = {contents(self.patterns[index])}
        return replace(self, pinned=self.pinned | own if pinned else self.pinned - own)

    def with_count(self, index: int, count: int) -> HandPlan:
        """Return the plan with a pattern cut so many times. A count of 0 takes the pattern out."""
        return self.changed({index: [replace(self.patterns[index], count=count)]})

    def with_pattern(self, pattern: Pattern) -> HandPlan:
        return self.changed({len(self.patterns): [pattern]})

    def without(self, index: int, node: Node) -> Pattern:
        """Return the pattern with a piece or a strip taken off, and the others closed up."""
        pattern, gone = self.patterns[index], set(node.pieces())
        return self.laid_out(pattern, [piece for piece in pattern.pieces if piece not in gone])

    def laid_out(self, pattern: Pattern, pieces: Sequence[Piece]) -> Pattern:
        """Return the pattern with these pieces instead, or raise a VerificationError."""
        project = self.project
        if not pieces:
            return replace(pattern, tree=project.trimmed(project.stock[pattern.stock]))
        pattern = replace(pattern, tree=arrange(project, pattern.stock, pieces, as_drawn=True))
        verify_patterns(uncounted(project), [pattern])
        return pattern

    def changed(
        self, edited: Mapping[int, Iterable[Pattern]], untouched: Pattern | None = None
    ) -> HandPlan:
        """Return the verified plan in which the patterns at these indices are replaced, and pinned.

        An index past the last adds patterns at the end. `untouched` is a replacement that has only
        lost some of its sheets, and so gains no pin.
        """
        patterns, pinned = list[Pattern](), set(self.pinned)
        for index in range(len(self.patterns) + 1):
            for pattern in edited.get(index, self.patterns[index : index + 1]):
                if pattern.count and not pattern.tree.is_waste:
                    patterns.append(pattern)
                    if index in edited and pattern is not untouched:
                        pinned.add(contents(pattern))
        layouts, project = merged(patterns), self.project
        if project.saw.piles and most_piles(layouts) > project.saw.piles:
            layouts = order_for_few_piles(layouts, THOROUGH // 10)
        made, demand = parts_made(layouts), Counter(self.demand)
        project = allowing(project, made - demand)
        plan = make_plan(project, self.plan.material, layouts, made & demand, keep_order=True)
        plan = replace(plan, is_in_best_order=True)  # the numbers must not jump under the hand
        return replace(self, plan=plan, pinned=frozenset(pinned) & set(map(contents, layouts)))

    def pin_rows(self) -> list[Row]:
        """Return the pinned patterns as the file holds them, with any surplus marked for stock."""
        pins = [pattern for k, pattern in enumerate(self.patterns) if self.is_pinned(k)]
        spare, rows = parts_made(pins) - Counter(self.demand), []
        for pin in pins:
            own = parts_made([pin]) & spare
            spare -= own
            rows.append(drawn_row(pin) | ({"for_stock": dict(own)} if own else {}))
        return rows
