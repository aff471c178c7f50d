"""One work order in the journal: its bookings replayed, and the sheets and pieces they move."""

from __future__ import annotations

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from moveleira_gui.shop.plan.work_order import State, WorkKind, WorkOrder
from moveleira_gui.shop.project.catalogue import Shape
from moveleira_gui.shop.project.demand import whole_products
from moveleira_gui.shop.project.values import COUNT, MAX_QUANTITY, TEXT
from moveleira_gui.shop.work.record import (
    Record,
    read_days,
    read_sizes,
    read_stacks,
    read_work,
    reading,
)
from moveleira_gui.shop.work.sizes import piece_name

Row = dict[str, Any]
Renamed = Mapping[str, Mapping[str, str]]  # by "items", "stock", "bands" or "materials": old, new
Sizes = Mapping[str, Sequence[int]]  # each part's length and width, by the record's own code
Owner = tuple[int | None, str]  # an order's index in the record, or a product made for the stock


class Terms(NamedTuple):
    """What an order line asks for: a product or part, how many, and the parts of one of them."""

    item: str
    quantity: int
    recipe: Mapping[str, int]


@dataclass(eq=False)
class Claim:
    """The pieces that one work order cuts, or draws from the stock, for one order line."""

    code: str
    terms: Terms  # as they stood at the last booking
    copy: Row  # the order as it was issued
    at: str  # the time of that booking
    have: Counter[str] = field(default_factory=Counter)  # sound pieces, cut or drawn
    out: Counter[str] = field(default_factory=Counter)  # pieces still at the saw
    drawn: Counter[str] = field(default_factory=Counter)  # products and parts from the stock
    damaged: Counter[str] = field(default_factory=Counter)  # less the pieces of a recut
    finished: str = ""  # when its last piece was cut


class LayerProgress(NamedTuple):
    """How far one stock's sheets in a run have been cut. `stored` has the record's own codes."""

    stored: Row
    cycles: tuple[int, ...]  # those that hold any of its sheets
    stacks: tuple[int, ...]  # its sheets in each of those
    sheets_cut: int


class RunProgress(NamedTuple):
    """The cycles of one run of a work order, and its layers from the bottom up."""

    cycles: range  # counted from 1, through the whole work order
    layers: list[LayerProgress]


class Move(NamedTuple):
    """What one booking or receipt added to the count of a stock or an edge band, or took away."""

    space: str  # "stock" or "bands"
    code: str
    amount: int  # sheets or bars, or millimetres of band
    at: str
    id: str


class JournalEntry:
    """One work order's record, with all that follows from replaying its bookings.

    `stock_moves` and `item_moves` are what it has so far added to the counts of stock and of
    products and parts, or taken from them. `reserved` has the sheets or bars that it has yet to
    cut, and `coming` what it has yet to put in stock. `claims` has a Claim for each order line.
    `band_moves` and `reserved_bands` say the same of edge bands, in millimetres, and
    `coming_offcuts` has the offcuts that its uncut cycles will leave.

    These use the project's present codes, while the record keeps those of the day of issue. A
    damaged record raises an InputError.
    """

    def __init__(
        self, record: Record, renamed: Renamed, shapes: Mapping[str, Shape] | None = None
    ) -> None:
        self.record, self.renamed, self._shapes = record, renamed, shapes or {}
        self.codes: defaultdict[str, dict[str, str]] = defaultdict(
            dict
        )  # by space: its own, today's
        self.cut: dict[int, str] = {}  # the time at which each cycle was booked
        self._booked_by: dict[int, str] = {}  # the id of that booking
        self.is_cancelled = False
        self._earlier: WorkOrder | None = None
        self._recipes: dict[str, Terms] = {}
        self.damaged: Counter[tuple[Owner, str]] = Counter()  # as reported
        self.lost: Counter[tuple[Owner, str]] = Counter()  # the same, but no more than was cut
        self.sound: Counter[tuple[Owner, str]] = Counter()  # pieces cut, and not damaged
        self.stock_moves, self.reserved = Counter[str](), Counter[str]()
        self.band_moves, self.reserved_bands = Counter[str](), Counter[str]()
        self.coming_offcuts = Counter[str]()
        self.item_moves, self.coming = Counter[str](), Counter[str]()
        with reading(record):
            self.code: str = record["code"]
            self.kind: WorkKind = record["kind"]
            self.issued = datetime.datetime.fromisoformat(record["issued"])
            self.days, self.sizes = read_days(record), read_sizes(record)
            stacks = [read_stacks(run["stacks"]) for run in record["runs"]]
            stored = list(zip(record["runs"], stacks, strict=True))
            self.cycles = sum(len(heights) for run, heights in stored if not run.get("joins"))
            self._replay()
            self.set_ups = self._progress_of_runs(stored)
            self.layers = [layer for set_up in self.set_ups for layer in set_up.layers]
            self._count_stock()
            self._count_bands()
            self._count_pieces()

    @property
    def state(self) -> State:
        if len(self.cut) == self.cycles and (self.cycles or not self.is_cancelled):
            return "done"
        return "cancelled" if self.is_cancelled else "issued"

    @cached_property
    def work(self) -> WorkOrder:
        """Return the verified WorkOrder, which is unpacked only when it is first asked for.

        A booking changes nothing in it but the state.
        """
        same = self._earlier
        return replace(same, state=self.state) if same else read_work(self.record, self.state)

    @cached_property
    def dated_moves(self) -> list[Move]:
        """Return `stock_moves` and `band_moves`, divided among the bookings that made them."""
        amounts: Counter[tuple[str, str, str, str]] = Counter()
        for (run, cycles, stacks, _sheets), bands in zip(self.layers, self._bands, strict=True):
            before = 0
            for cycle, height in zip(cycles, stacks, strict=True):
                if cycle not in self.cut:
                    continue
                booked = self.cut[cycle], self._booked_by[cycle]
                amounts["stock", self.present("stock", run["stock"]), *booked] -= height
                for _node, quantity, code in run["offcuts"]:
                    left = min(before + height, quantity) - min(before, quantity)
                    amounts["stock", self.present("stock", code), *booked] += left
                for band, each in bands.items():
                    amounts["bands", band, *booked] -= each * height
                before += height
        return [Move(space, code, n, *booked) for (space, code, *booked), n in amounts.items()]

    def follow(self, earlier: JournalEntry) -> None:
        """Reuse the WorkOrder that an earlier entry of the same record has already unpacked."""
        if earlier.record["check"] == self.record["check"]:
            self._earlier = vars(earlier).get("work") or earlier._earlier

    def present(self, space: str, code: str) -> str:
        """Return today's name of one of the record's codes, in a space of `Renamed`."""
        known = self.codes[space]
        if code not in known:
            known[code] = TEXT.read(self.renamed.get(space, {}).get(code, code))
        return known[code]

    def piece(self, code: str, sizes: Sizes | None = None) -> str:
        """Return the name under which a piece is counted, by default at its issued size."""
        size = (self.sizes if sizes is None else sizes).get(code)
        return piece_name(self.present("items", code), size, self._shapes)

    def out(self, progress: RunProgress | LayerProgress) -> int:
        """Return how many cycles of a run, or of one of its layers, are still to be cut."""
        return sum(k not in self.cut for k in progress.cycles) if self.state == "issued" else 0

    def issued_terms(self, index: int) -> Terms:
        """Return what an order asked for when it was issued, in the sizes of the last booking."""
        order = self.record["orders"][index]
        item = order.get("variant", order["item"])
        if item not in self._recipes:
            self._recipes[item] = self._terms(item, 0, self.record["recipes"].get(item, {item: 1}))
        return self._recipes[item]._replace(quantity=COUNT.read(order["quantity"]))

    def _terms(
        self, item: str, quantity: Any, recipe: Mapping[str, Any], sizes: Sizes | None = None
    ) -> Terms:
        sizes = self._booked_sizes if sizes is None else sizes
        parts = {self.piece(part, sizes): COUNT.read(each) for part, each in recipe.items()}
        return Terms(self.present("items", item), COUNT.read(quantity), parts)

    def _replay(self) -> None:
        """Apply the bookings in order, to find what is cut, damaged or cancelled."""
        self._at, self._edited = self.record["issued"], {}
        self._booked_sizes: Sizes = self.sizes  # the catalogue's, at the last booking
        for booking in self.record["bookings"]:
            datetime.datetime.fromisoformat(booking["at"])
            TEXT.read(booking["id"])
            for cycle in self._listed(booking.get("cut", ())):
                if cycle not in self.cut:
                    self.cut[cycle], self._booked_by[cycle] = booking["at"], booking["id"]
            for cycle in self._listed(booking.get("uncut", ())):
                self.cut.pop(cycle, None)
            self.is_cancelled = booking.get("cancelled", self.is_cancelled) is True
            for part, count, order, product in booking.get("damaged", ()):
                self.damaged[(order, product), part] += int(count)
            if "cut" in booking:
                self._at, self._edited = booking["at"], booking.get("edited", {})
                self._booked_sizes = self.sizes | booking.get("sizes", {})

    def _listed(self, spans: Any) -> Iterator[int]:
        for first, last in spans:
            if not 1 <= first <= last <= self.cycles:
                raise ValueError(first, last)
            yield from range(first, last + 1)

    def _progress_of_runs(self, stored: list[tuple[Row, tuple[int, ...]]]) -> list[RunProgress]:
        runs: list[RunProgress] = []
        for row, heights in stored:
            if not row.get("joins"):
                first = runs[-1].cycles.stop if runs else 1
                runs.append(RunProgress(range(first, first + len(heights)), []))
            own = {k: n for k, n in zip(runs[-1].cycles, heights, strict=True) if n}
            sheets = sum(n for k, n in own.items() if k in self.cut)
            runs[-1].layers.append(LayerProgress(row, tuple(own), tuple(own.values()), sheets))
        return runs

    def _count_stock(self) -> None:
        """Count the sheets or bars that are cut or reserved, and the offcuts that they left."""
        self.offcut_rows: dict[str, Row] = {}
        for code, row in self.record["stock"].items():
            code, material = self.present("stock", code), self.present("materials", row["material"])
            if row.get("offcut"):
                self.offcut_rows[code] = {"id": code} | row | {"material": material}
        for run, _cycles, stacks, sheets in self.layers:
            if run["stock"] not in self.record["stock"]:
                raise KeyError(run["stock"])
            stock = self.present("stock", run["stock"])
            self.stock_moves[stock] -= sheets
            self.reserved[stock] += 0 if self.is_cancelled else sum(stacks) - sheets
            for _node, quantity, code in run["offcuts"]:
                offcut = self.present("stock", code)
                self.stock_moves[offcut] += min(sheets, quantity)
                self.coming_offcuts[offcut] += 0 if self.is_cancelled else max(quantity - sheets, 0)

    def _count_bands(self) -> None:
        """Count the edge band that is used or reserved. Release 1.1.0 recorded none."""
        self._bands = [
            {self.present("bands", band): int(each) for band, each in of_one_sheet.items()}
            for of_one_sheet in self.record.get("bands") or [{}] * len(self.layers)
        ]
        for (_run, _cycles, stacks, sheets), bands in zip(self.layers, self._bands, strict=True):
            for band, each in bands.items():
                self.band_moves[band] -= each * sheets
                self.reserved_bands[band] += (
                    0 if self.is_cancelled else each * (sum(stacks) - sheets)
                )

    def _count_pieces(self) -> None:
        """Build each order line's claim, and count the products and parts that go to the stock."""
        self.claims: dict[str, Claim] = {}
        owners: dict[Owner, Claim] = {}
        for index, order in enumerate(self.record["orders"]):
            edited = self._edited.get(order["line"])
            terms = self._terms(*edited) if edited else self.issued_terms(index)
            claim = Claim(self.code, terms, order, self._at, finished=self.record["issued"])
            self.claims[order["line"]] = owners[index, ""] = claim
        for product, recipe in {"": {}, **self.record["recipes"]}.items():
            # While work is out, its products are built of the parts as they are now.
            sizes: Sizes | None = {} if self.state == "issued" else None
            terms = self._terms(product, MAX_QUANTITY, recipe, sizes)
            owners[None, product] = Claim(self.code, terms, {}, self._at)
        self._share_out(owners)
        if self.cut or not self.is_cancelled:
            self._draw(owners)
        for (order, product), stocked in owners.items():
            if order is None and (stocked.have or stocked.out):
                made = stocked.terms if product else None
                now, then = (
                    _assembled(n, made) for n in (stocked.have, stocked.have + stocked.out)
                )
                self.item_moves.update(now)
                self.coming.update(then)
                self.coming.subtract(now)

    def _share_out(self, owners: Mapping[Owner, Claim]) -> None:
        """Give each run's cut pieces to its shares in turn, and take off those damaged."""
        is_out, is_recut = not self.is_cancelled, self.kind == "recut"
        for run, cycles, _stacks, sheets in self.layers:
            left = {part: each * sheets for part, each in run["pieces"].items()}
            finished = max([self.cut.get(cycle, "") for cycle in cycles])
            for part, quantity, order, product in run["shares"]:
                claim, name = owners[order, product], self.piece(part)
                cut = min(quantity, left[part])
                left[part] -= cut
                if cut:
                    self.sound[(order, product), part] += cut
                    claim.finished = max(claim.finished, finished)
                if is_out and cut < quantity:
                    claim.out[name] += quantity - cut
                if is_recut:
                    claim.damaged[name] -= quantity if is_out else cut
        for (owner, part), reported in self.damaged.items():
            lost = self.lost[owner, part] = min(max(reported, 0), self.sound[owner, part])
            self.sound[owner, part] -= lost
            owners[owner].damaged[self.piece(part)] += lost
        for (owner, part), count in self.sound.items():
            owners[owner].have[self.piece(part)] = count

    def _draw(self, owners: Mapping[Owner, Claim]) -> None:
        """Move the products and parts that the work order draws from the stock to their owners."""
        for item, count, order, product in self.record["drawn"]:
            claim, name = owners[order, product], self.piece(item)
            self.item_moves[name] -= count
            claim.drawn[name] += count
            for part, each in self.record["recipes"].get(item, {item: 1}).items():
                claim.have[self.piece(part)] += each * count


def _assembled(pieces: Counter[str], product: Terms | None) -> Counter[str]:
    """Return the pieces as so many whole products, and the loose pieces that are left over."""
    if not product or not any(product.recipe.values()):
        return pieces
    count = whole_products(pieces, product.recipe, product.quantity)
    used = Counter({part: each * count for part, each in product.recipe.items()})
    return pieces - used + Counter({product.item: count})
