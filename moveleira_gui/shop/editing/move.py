"""A piece or a strip on its way: from a sheet, the tray or the catalogue, to a spot on a sheet."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from moveleira_gui.i18n import _
from moveleira_gui.shop.cut_tree import Node, Piece
from moveleira_gui.shop.editing.hand_plan import HandPlan
from moveleira_gui.shop.editing.spots import Carried, Spot, extent, spots
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.lengths import show_size
from moveleira_gui.shop.sheet.pattern import Pattern

Point = tuple[float, float]
_MOST_TRIED = 12  # layouts that are verified for one answer, which must come at once


class Landing(NamedTuple):
    """A verified place to put the load down, with the pattern that would result."""

    target: int  # its index
    pattern: Pattern
    spot: Spot
    load: Carried

    @property
    def node(self) -> Node:
        """Return the load's node after closing up, or the nearest node if it has none."""
        wanted, place = sorted((p.part, p.turned) for p in self.load.pieces), self.spot.place

        def likeness(node: Node) -> tuple[bool, float, int]:
            is_same = sorted((p.part, p.turned) for p in node.pieces()) == wanted
            return not is_same, math.dist((node.x, node.y), (place.x, place.y)), node.area

        return min((node for node in self.pattern.tree.walk() if not node.is_waste), key=likeness)


class Move:
    """One drag in the editor: a piece or strip (the load) that is picked up, and where it fits.

    `copies` is how many of the load there are; None takes one for every sheet of a pattern. A
    method that looks for a Landing raises a VerificationError if it finds none.

    `blank` is the stock of an empty sheet, whose index follows those of the plan's patterns.
    """

    def __init__(self, hand: HandPlan, load: Carried, copies: int | None, blank: str = "") -> None:
        self.hand, self.load, self._copies = hand, load, copies
        self.patterns = list(hand.patterns)
        self.source: int | None = None
        if blank:
            self.patterns.append(Pattern(blank, 1, hand.project.trimmed(hand.project.stock[blank])))
        self._spots: dict[tuple[int, Carried], list[Spot]] = {}
        self._verdicts: dict[tuple[int, frozenset[Piece]], Pattern | VerificationError] = {}

    @classmethod
    def from_sheet(cls, hand: HandPlan, index: int, node: Node, blank: str = "") -> Move:
        move = cls(hand, Carried.of_node(node), hand.patterns[index].count, blank)
        move.source, move.patterns[index] = index, hand.without(index, node)
        return move

    def turn(self) -> None:
        self.load = self.load.turned(self.hand.project)

    def gaps(self, index: int) -> list[Node]:
        """Return the waste of a pattern that takes the load as it is."""
        inside = [spot for spot in self._spots_on(index, self.load) if spot.gap]
        return [
            spot.gap
            for spot in inside[:_MOST_TRIED]
            if spot.gap and isinstance(self._verdict(index, spot, self.load), Pattern)
        ]

    def near(self, index: int, centre: Point, *, may_turn: bool = True) -> Landing:
        """Return the landing at the nearest spot that the load overlaps, when held at `centre`."""

        def within_reach(load: Carried) -> list[Spot]:
            def distance(spot: Spot) -> float:
                return math.dist(centre_of(spot.place), centre)

            def is_near(spot: Spot) -> bool:
                (x, y), gap = centre_of(spot.place), spot.gap
                overlaps = abs(x - centre[0]) <= load.length and abs(y - centre[1]) <= load.width
                return overlaps or bool(gap and holds(gap, centre))

            near = filter(is_near, self._spots_on(index, load))
            return sorted(near, key=lambda spot: (distance(spot), spot.displaced))

        return self._first(index, ((load, within_reach(load)) for load in self._ways(may_turn)))

    def anywhere(self, index: int, *, near: Point | None = None, may_turn: bool = True) -> Landing:
        """Return the landing in the smallest gap, or else wherever the fewest pieces give way.

        With `near`, it returns the landing that is nearest to that point instead.
        """

        def rank(spot: Spot) -> tuple[float, ...]:
            if near:
                return math.dist(centre_of(spot.place), near), spot.displaced
            return (0, spot.gap.area) if spot.gap else (1, spot.displaced)

        ways = self._ways(may_turn)
        return self._first(index, ((w, sorted(self._spots_on(index, w), key=rank)) for w in ways))

    def onwards(self, landing: Landing, way: Point) -> Landing:
        """Return the nearest valid landing in the direction `way`, for the arrow keys."""
        here, index = centre_of(landing.spot.place), landing.target
        ahead = (
            (distance, spot.displaced, spot)
            for spot in self._spots_on(index, landing.load)
            if (distance := distance_ahead(here, centre_of(spot.place), way)) is not None
        )
        nearest = [spot for *_rank, spot in sorted(ahead, key=lambda each: each[:2])]
        return self._first(index, [(landing.load, nearest)])

    def dropped(self, landing: Landing | None) -> HandPlan:
        """Return the plan with the load put down at the landing or, with None, in the tray.

        If there are fewer copies of the load than the target has sheets, its pattern is split in
        two.
        """
        edited = {} if self.source is None else {self.source: [self.patterns[self.source]]}
        if landing is None:
            return self.hand.changed(edited)
        target, copies = self.patterns[landing.target], self._copies
        if landing.target == len(self.hand.patterns) and self.source is not None:
            target = replace(target, count=self.hand.patterns[self.source].count)
        count = target.count if copies is None else min(target.count, copies)
        others = replace(target, count=target.count - count)
        edited[landing.target] = [replace(landing.pattern, count=count), others]
        return self.hand.changed(edited, untouched=others)

    def _ways(self, may_turn: bool) -> list[Carried]:
        try:
            return [self.load, self.load.turned(self.hand.project)] if may_turn else [self.load]
        except VerificationError:
            return [self.load]

    def _first(self, index: int, ways: Iterable[tuple[Carried, list[Spot]]]) -> Landing:
        refusals = []
        for load, candidates in ways:
            known = len(self._verdicts)
            for spot in candidates:
                verdict = self._verdict(index, spot, load)
                if isinstance(verdict, Pattern):
                    return Landing(index, verdict, spot, load)
                refusals.append(verdict)
                if len(self._verdicts) >= known + _MOST_TRIED:
                    break
        if refusals:
            raise VerificationError(
                _("The saw could not cut that. {cause}").format(cause=refusals[0])
            )
        words = _("There is no room here for {size} mm.")
        raise VerificationError(words.format(size=show_size(self.load.length, self.load.width)))

    def _spots_on(self, index: int, load: Carried) -> list[Spot]:
        if (index, load) not in self._spots:
            kerf = self.hand.project.saw.kerf
            self._spots[index, load] = spots(self.patterns[index].tree, load, kerf)
        return self._spots[index, load]

    def _verdict(self, index: int, spot: Spot, load: Carried) -> Pattern | VerificationError:
        pieces = spot.pieces(self.patterns[index].tree, load)
        if (key := (index, frozenset(pieces))) not in self._verdicts:
            try:
                self._verdicts[key] = self.hand.laid_out(self.patterns[index], pieces)
            except VerificationError as error:
                self._verdicts[key] = error
        return self._verdicts[key]


def centre_of(node: Node) -> Point:
    """Return the centre of a node's pieces, or of the node itself if it is not cut further."""
    length, width = extent(node) if node.children else (node.length, node.width)
    return node.x + length / 2, node.y + width / 2


def holds(node: Node, point: Point) -> bool:
    return 0 <= point[0] - node.x <= node.length and 0 <= point[1] - node.y <= node.width


def distance_ahead(here: Point, there: Point, way: Point) -> float | None:
    """Return how far a point lies in the direction `way`, or None if it is not ahead.

    Its distance to the side is added, and counts double.
    """
    right, down = there[0] - here[0], there[1] - here[1]
    ahead, aside = right * way[0] + down * way[1], abs(right * way[1] + down * way[0])
    return ahead + 2 * aside if ahead > 0 else None
