"""Whom each piece of the month is for. An order that cannot be served on time fails the check.

Orders are served as they become ready: from the shelf first, and then from the earliest cycles.
A period's close fills the safety stocks again. What is made beyond them goes to the next orders,
or another planner would cut those orders again.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import Counter, defaultdict, deque
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.project.demand import begun_products, explode, products_and_pieces
from moveleira_gui.shop.project.nouns import Item, Project
from moveleira_gui.shop.project.periods import GRACE, Periods
from moveleira_gui.shop.sheet.pattern import Pattern


class Timed(NamedTuple):
    """One cycle of the month, with its period and its saw minutes. A run's first has the set-up."""

    stack: tuple[Pattern, ...]  # from the bottom up, each with its sheets in this cycle
    period: int
    start: float
    end: float


class Use(NamedTuple):
    """An order, or a lot that is made ahead, with where its pieces come from."""

    period: int
    minute: float  # at which its last cycle starts, or else its period
    make: Mapping[str, int]
    cut: tuple[tuple[int, Share], ...]  # by the number of the cycle
    drawn: tuple[Share, ...]


def share_out(
    project: Project,
    periods: Periods,
    lots: Sequence[Mapping[str, int]],
    timed: Sequence[Timed],
    ready: Sequence[float],
    lot_starts: Sequence[float],
) -> tuple[Use, ...]:
    """Return which cycles and which stock supply each order, and each lot that is made ahead.

    `ready` has the minute that is promised for each order. A VerificationError is raised if the
    pieces of an order are not cut by then. Pieces from before its minute in `lot_starts` are spare,
    and it takes them only if it must.
    """
    store = _Store(project, periods, timed, lot_starts)
    waiting = deque(sorted(range(len(ready)), key=ready.__getitem__))
    asked = [products_and_pieces(project, order) for order in project.orders]
    for period, close in enumerate(periods.closes):
        lot = Counter(lots[period])
        while waiting and periods.holding(ready[waiting[0]]) == period:
            order = waiting.popleft()
            lot.subtract(store.serve(asked[order], period, ready[order], order).make)
            use = store.uses.pop()
            store.uses.append(
                use._replace(
                    make=begun_products(project, project.orders[order]) + Counter(use.make)
                )
            )
        if -lot:
            raise _unready()
        for code, count in (+lot).items():
            ahead = count - store.short_of_floor(project.products[code], period)
            for order in waiting if ahead > 0 else ():
                if made := min(ahead, asked[order][code]):
                    store.make(code, made, period, close, order)
                    asked[order][code] -= made
                    ahead, count = ahead - made, count - made
            if count:
                store.make(code, count, period, close, None)
                store.shelf[code] += count
        for part in project.parts.values():
            if part.safety_stock and (short := store.short_of_floor(part, period)):
                store.shelf[part.id] += sum(n for _cycle, n in store.take(part.id, short, close))
    return tuple(store.uses)


def _unready() -> VerificationError:
    return VerificationError(_("An order is promised before its pieces are cut."))


class _Store:
    """The products and parts on the shelf, and the pieces still to come from each cycle."""

    def __init__(
        self,
        project: Project,
        periods: Periods,
        timed: Sequence[Timed],
        lot_starts: Sequence[float],
    ) -> None:
        self._project, self._periods, self._timed = project, periods, timed
        self._lot_starts = lot_starts
        items = [*project.products.values(), *project.parts.values()]
        self.shelf = Counter({item.id: item.initial_stock for item in items})
        self.uses: list[Use] = []
        self._coming: defaultdict[str, deque[list[int]]] = defaultdict(deque)
        on_one: dict[int, Counter[str]] = {}  # by tree, which all cycles of a run share
        for cycle, pattern in ((k, p) for k, each in enumerate(timed) for p in each.stack):
            if id(pattern.tree) not in on_one:
                on_one[id(pattern.tree)] = pattern.per_sheet
            for part, each in on_one[id(pattern.tree)].items():
                self._coming[part].append([cycle, each * pattern.count])

    def short_of_floor(self, item: Item, period: int) -> int:
        return max(math.ceil(item.floor(period) - 1e-9) - self.shelf[item.id], 0)

    def serve(self, asked: Mapping[str, int], period: int, by: float, order: int) -> Use:
        pieces, make, drawn = Counter[str](), Counter[str](), []
        for item, count in asked.items():
            if item in self._project.products:
                drawn.append(Share(item, held := min(count, self.shelf[item]), order))
                self.shelf[item] -= held
                make[item] = count = count - held
            pieces += explode(self._project, item, count)
        return self._use(pieces, period, by, Share("", 0, order), +make, drawn)

    def make(self, product: str, count: int, period: int, by: float, order: int | None) -> None:
        owner = Share("", 0, order, product if order is None else "")
        self._use(explode(self._project, product, count), period, by, owner, {product: count}, [])

    def take(
        self, part: str, count: int, by: float, since: float = -math.inf
    ) -> list[tuple[int, int]]:
        """Take a part's next pieces, cut by minute `by`, and return their cycles and counts.

        Those from before the minute `since` go last.
        """
        taken, coming, timed = [], self._coming[part], self._timed
        place = bisect_right(coming, since + GRACE, key=lambda each: timed[each[0]].end)
        while count:
            if place == len(coming) or timed[coming[place][0]].end > by + GRACE / 2:
                if not place:
                    raise _unready()
                place -= 1
                continue
            taken.append((coming[place][0], some := min(count, coming[place][1])))
            count, coming[place][1] = count - some, coming[place][1] - some
            if not coming[place][1]:
                del coming[place]
        return taken

    def _use(
        self,
        pieces: Mapping[str, int],
        period: int,
        by: float,
        owner: Share,
        make: Mapping[str, int],
        drawn: list[Share],
    ) -> Use:
        cut, since = [], -math.inf if owner.order is None else self._lot_starts[owner.order]
        for part, count in pieces.items():
            held = min(count, self.shelf[part])
            self.shelf[part] -= held
            drawn.append(owner._replace(part=part, quantity=held))
            for cycle, some in self.take(part, count - held, by, since):
                cut.append((cycle, owner._replace(part=part, quantity=some)))
        minute = max([self._periods.opens[period], *(self._timed[k].start for k, _share in cut)])
        self.uses.append(Use(period, minute, make, (*cut,), (*(s for s in drawn if s.quantity),)))
        return self.uses[-1]
