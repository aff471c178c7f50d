"""What must be cut by when, and what may not be cut before when, once each order has its bucket.

By the end of bucket b, counting from the start:

    wanted[b] = ordered[b] + the products' safety stock - their initial stock
    made[b]   = the most of 0 and wanted[0], ..., wanted[b]
    owed[b]   = made[b] @ recipes + loose pieces[b] + the parts' safety stock - their initial stock

Safety stocks count only in a period's last bucket, its close. Loose pieces are those that an order
asks for outside whole products. The runs must have cut `owed[b]` by the end of each bucket b.

For example, a table has 4 legs, and 3 legs are in stock. With 2 tables ordered in bucket 0 and 5 in
bucket 2, `made` is 2, 2, 7 and `owed` is 5, 5, 25 legs.

Lots add a limit from above. `allowed[b]` is what would be owed if each order were ready in the
first bucket of its lot, with the highest safety stocks. Pieces beyond it are spare and serve no
order, so the pieces that count are

    useful[b] = the lesser of useful[b - 1] + cut[b], and allowed[b].
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from moveleira_gui.patterns.jit import Array
from moveleira_gui.patterns.job import UNLIMITED
from moveleira_gui.planning.month.data import MonthData


class Needs:
    """The products and pieces that must exist by each bucket, once each order has its bucket.

    Products are made as late as can be, or as early as the argument `made` has them, and never
    beyond the need. Where a safety stock falls, the need of the whole month depends on the orders'
    buckets. Tables with a row for each bucket are running totals from the month's start.

    - `buckets` (orders,): the bucket by whose end each order is ready.
    - `ordered` (buckets, products): the products that orders have taken.
    - `wanted` (buckets, products): those, plus the safety stock, less the initial stock.
    - `made` (buckets, products): the products that have been made. It never falls.
    - `owed` (buckets, parts): the pieces that must have been cut; below 0 while stock is to spare.
    - `pieces` (parts,): the pieces to cut in the whole month.
    - `marks` (marks,): the buckets that hold an order or end a stretch. Only there do needs change.
    - `mark_of` (buckets,): the first mark at or after each bucket.
    """

    def __init__(self, data: MonthData, buckets: Array, made: Array | None = None) -> None:
        self._data, self.buckets, horizon = data, buckets, data.horizon
        self.ordered, loose = data.taken_by(buckets)
        self.wanted = self.ordered + data.floors(horizon.products)
        self.made = np.maximum.accumulate(self.wanted.clip(0), axis=0)
        if made is not None and not data.has_lots:  # making early must not let pieces wait longer
            self.made = made.clip(self.made, self.made[-1])
        self._used = loose + np.rint(self.made @ horizon.recipes).astype(np.int64)
        self.owed = self._used + data.floors(horizon.parts)
        self.pieces = self.owed.max(axis=0).clip(0)
        self.marks = np.union1d(buckets, data.buckets.lasts)
        self.mark_of = self.marks[
            np.searchsorted(self.marks, np.arange(len(data.buckets)))
        ].tolist()

    @cached_property
    def cost(self) -> float:
        """Return the money for making, and for holding as if no piece were cut.

        Each piece that is cut then adds its holding at every later close.
        """
        horizon, closing = self._data.horizon, self._data.buckets.closing
        products = (horizon.products.initial + self.made - self.ordered)[closing]
        held = (products @ horizon.products.holding).sum()
        held += ((horizon.parts.initial - self._used[closing]) @ horizon.parts.holding).sum()
        if self._data.by_day:
            held += self._own(self._data.waiting_costs).sum()
        return float(self.made[-1] @ horizon.making + held)

    @cached_property
    def day_price(self) -> float:
        """Return the token price of the orders' days, in money."""
        return float(self._own(self._data.day_prices).sum()) if self._data.by_day else 0.0

    @cached_property
    def days_off(self) -> Array:
        """Return how far each fixed order is from its day, as (fixed orders,)."""
        fixed = self._data.fixed
        return (
            self._data.days_off[np.arange(len(fixed)), self.buckets[fixed]] if len(fixed) else fixed
        )

    @cached_property
    def least(self) -> Array:
        """Return the pieces that must be cut by each bucket. Unlike `owed`, they never fall."""
        return np.maximum.accumulate(self.owed.clip(0), axis=0)

    @cached_property
    def allowed(self) -> Array:
        """Return the most pieces that can count by each bucket, as (buckets, parts)."""
        data, horizon = self._data, self._data.horizon
        allowed, starts = np.full_like(self.owed, UNLIMITED), self._own(data.lot_starts)
        if data.lot_days is not None:
            ordered, loose = data.taken_by(starts)
            made = (ordered + data.floors(horizon.products).max(axis=0)).clip(0, self.made[-1])
            allowed = loose + np.rint(made @ horizon.recipes).astype(np.int64)
            allowed += data.floors(horizon.parts).max(axis=0)
        # A fixed order must get its last piece on its own day, though the first pieces that are
        # cut go to the first orders. So no later order's pieces may be cut ahead of it.
        for order in data.fixed[self.days_off == 0].tolist():
            morning = np.searchsorted(data.buckets.day, data.buckets.day[self.buckets[order]])
            pieces, before = data.pieces_of[order], self.least[max(morning - 1, 0)]
            if data.lot_days is None:
                early = allowed[: starts[order]]
                early[:, pieces > 0] = np.minimum(early, before)[:, pieces > 0]
            if pieces.any():
                part = int((horizon.shares * (pieces > 0)).argmax())
                own = allowed[:morning, part]
                own[:] = own.clip(None, before[part] + pieces[part] - 1)
        return np.maximum(allowed, self.least)

    def in_turn(self, queue: Array, *, may_borrow: bool = True) -> Array:
        """Return the pieces to cut for each order of a queue and all before it, (orders, parts).

        The queue must follow the orders' buckets. The safety stocks of earlier periods count.
        Without `may_borrow`, no order takes products that its period must end with.
        """
        data, horizon = self._data, self._data.horizon
        (products, loose), opening = data.asked(), data.buckets.opening[data.buckets.period]
        before = np.vstack([0 * self.made[:1], self.made])[opening[self.buckets[queue]]]
        wanted = products[queue].cumsum(axis=0) - horizon.products.initial
        if not may_borrow:
            gone = np.vstack([0 * self.ordered[:1], self.ordered])[opening[self.buckets[queue]]]
            floors = horizon.products.floors[data.buckets.period[self.buckets[queue]]]
            wanted = wanted + np.minimum(floors, horizon.products.initial + before - gone)
        made = np.maximum(wanted, before)
        used = made @ horizon.recipes + loose[queue].cumsum(axis=0)
        return np.asarray(np.rint(used - horizon.parts.initial).astype(np.int64).clip(0))

    def _own(self, table: Array) -> Array:
        """Return each order's entry of a table of (orders, buckets)."""
        return np.asarray(table[np.arange(len(self.buckets)), self.buckets])
