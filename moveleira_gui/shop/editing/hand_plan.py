"""One material's plan while a person changes it. Every change is verified, or refused with why."""

from __future__ import annotations

from bisect import bisect_right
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
from moveleira_gui.shop.sheet.pattern import Pattern, parts_made, stacks_of
from moveleira_gui.shop.sheet.piles import QUICK, most_piles, order_for_few_piles
from moveleira_gui.shop.sheet.stacks import stacked, twins_in, with_parts


@dataclass(frozen=True)
class HandPlan:
    """One material's verified plan, as a person has edited it so far.

    A pattern that is changed becomes pinned, so that planning the rest leaves it alone. A mixed
    stack is pinned as a whole, and patterns that come to have the same places are joined.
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

    def stack_of(self, index: int) -> range:
        """Return the indices of the patterns that share a set-up with this one, and its own."""
        firsts = [k for k, pattern in enumerate(self.patterns) if not pattern.joins]
        following = bisect_right(firsts, index)
        return range(firsts[following - 1], [*firsts, len(self.patterns)][following])

    def pinning(self, index: int, pinned: bool) -> HandPlan:
        own = {contents(self.patterns[k]) for k in self.stack_of(index)}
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
        verify_patterns(uncounted(project), [replace(pattern, joins=False)])
        return pattern

    def changed(
        self, edited: Mapping[int, Iterable[Pattern]], untouched: Pattern | None = None
    ) -> HandPlan:
        """Return the verified plan in which the patterns at these indices are replaced, and pinned.

        An index past the last adds patterns at the end. `untouched` is a replacement that has only
        lost some of its sheets, and so gains no pin.
        """
        edited = self._in_every_colour({index: list(own) for index, own in edited.items()})
        patterns, touched = list[Pattern](), set[Contents]()
        for index in range(len(self.patterns) + 1):
            for pattern in edited.get(index, self.patterns[index : index + 1]):
                if pattern.count and not pattern.tree.is_waste:
                    patterns.append(pattern)
                    if index in edited and pattern is not untouched:
                        touched.add(contents(pattern))
        layouts, project, pinned = stacked(self.project, patterns), self.project, set(self.pinned)
        for stack in stacks_of(layouts):
            if touched.intersection(own := list(map(contents, stack))):
                pinned.update(own)
        if project.saw.piles and most_piles(layouts) > project.saw.piles:
            layouts = order_for_few_piles(layouts, 5 * QUICK)
        made, demand = parts_made(layouts), Counter(self.demand)
        project = allowing(project, made - demand)
        plan = make_plan(project, self.plan.material, layouts, made & demand, keep_order=True)
        plan = replace(plan, is_in_best_order=True)  # the numbers must not jump under the hand
        return replace(self, plan=plan, pinned=frozenset(pinned) & set(map(contents, layouts)))

    def _in_every_colour(self, edited: dict[int, list[Pattern]]) -> dict[int, list[Pattern]]:
        """Return the edits, with a new layout of a pattern's own pieces given to its whole stack.

        The verifier then refuses a piece that is turned against the grain of any colour.
        """
        for index in [index for index in edited if index < len(self.patterns)]:
            old, (new, *split) = self.patterns[index], edited[index] or [self.patterns[index]]
            if split or new.tree == old.tree or contents(new) != contents(old):
                continue
            for other in (k for k in self.stack_of(index) if k not in edited):
                twins = twins_in([old, self.patterns[other]])
                tree = with_parts(new.tree, {part: own[-1] for part, own in twins.items()})
                same = replace(self.patterns[other], tree=tree)
                if contents(same) == contents(self.patterns[other]):
                    edited[other] = [same]
        return edited

    def pin_rows(self) -> list[Row]:
        """Return the pinned patterns as the file holds them, with any surplus marked for stock."""
        pins = [pattern for k, pattern in enumerate(self.patterns) if self.is_pinned(k)]
        spare, rows = parts_made(pins) - Counter(self.demand), []
        for pin in pins:
            own = parts_made([pin]) & spare
            spare -= own
            rows.append(drawn_row(pin) | ({"for_stock": dict(own)} if own else {}))
        return rows
