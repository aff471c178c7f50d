"""The rule of whole lots: no piece is cut more than `lot_days` before its order line is ready.

The days are the saw's, and a piece belongs to the day on which its cycle ends. Pieces of one part
are alike, so the rule counts them: by the end of each day, no more of a part have been cut than the
lines that are ready within their days take. Spare pieces, safety stocks and pins come on top.
"""

from __future__ import annotations

import itertools
import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import VerificationError
from moveleira_gui.shop.plan.month_shares import Timed
from moveleira_gui.shop.plan.pins import sheets_of
from moveleira_gui.shop.plan.stored_patterns import contents
from moveleira_gui.shop.project.demand import explode, products_and_pieces
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.periods import GRACE, Periods
from moveleira_gui.shop.sheet.pattern import parts_made


def verified_lot_starts(
    project: Project,
    periods: Periods,
    timed: Sequence[Timed],
    ready: Sequence[float],
    long_lots: Mapping[int, int],
) -> list[float]:
    """Check the rule, and return the minute after which each order's pieces may come off the saw.

    `long_lots` has the days of the orders that are too large for `lot_days`, by their indices.
    """
    lot_days = project.horizon.lot_days
    if lot_days is None:
        return [-math.inf] * len(ready)
    dusks = [end for period in range(len(periods)) for _start, end in periods.days(period)]
    firsts = [
        max(bisect_left(dusks, minute - GRACE) - long_lots.get(order, lot_days), 0)
        for order, minute in enumerate(ready)
    ]
    asked: defaultdict[int, Counter[str]] = defaultdict(Counter)
    for order, day in zip(project.orders, firsts, strict=True):
        asked[day].update(products_and_pieces(project, order))
    needed = _to_cut(project, sum(asked.values(), Counter()), with_floors=False)
    exempt = parts_made(pattern for each in timed for pattern in each.stack) - needed
    cut, pins = Counter[str](), sheets_of(project.pinned)
    for day, own in itertools.groupby(timed, lambda each: bisect_left(dusks, each.end - GRACE)):
        patterns = [pattern for each in own for pattern in each.stack]
        cut.update(parts_made(patterns))
        exempt.update(parts_made(p for p in patterns if pins and contents(p) in pins))
        begun = sum((items for first, items in asked.items() if first <= day), Counter[str]())
        if early := cut - exempt - _to_cut(project, begun, with_floors=True):
            message = _("{part} is cut too long before the order that takes it is ready.")
            raise VerificationError(message.format(part=project.parts[next(iter(early))].label))
    return [dusks[day - 1] if day else -math.inf for day in firsts]


def _to_cut(project: Project, asked: Counter[str], *, with_floors: bool) -> Counter[str]:
    """Return the pieces that these products and parts take beyond the stock.

    With `with_floors`, the stock is filled to its highest safety stocks too.
    """
    wanted = Counter(asked)
    for item in (*project.products.values(), *project.parts.values()):
        floor = math.ceil(max(item.safety_stock, default=0)) if with_floors else 0
        wanted[item.id] += floor - item.initial_stock
        if item.id in project.products:
            wanted.update(explode(project, item.id, wanted.pop(item.id)))
    return +wanted
