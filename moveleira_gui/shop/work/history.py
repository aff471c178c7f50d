"""The journal as a manager reads it: work orders, orders and months, in words and figures."""

from __future__ import annotations

import contextlib
import datetime
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple
from weakref import WeakKeyDictionary

from moveleira_gui.i18n import N_, _, number, percent
from moveleira_gui.shop.plan.work_order import describe
from moveleira_gui.shop.project.nouns import Document
from moveleira_gui.shop.project.schema import FORMAT, RECORDS
from moveleira_gui.shop.project.values import MOMENT, BadValue
from moveleira_gui.shop.work.closed import REASONS, ClosedLine, closed_lines
from moveleira_gui.shop.work.entry import JournalEntry, Row
from moveleira_gui.shop.work.ledger import Ledger, ledger_of
from moveleira_gui.shop.work.lines import OrderLine, terms_of
from moveleira_gui.shop.work.migration import history_of
from moveleira_gui.shop.work.record import MISSHAPEN

STATES = {"issued": N_("At the saw"), "done": N_("Done"), "cancelled": N_("Cancelled")}


@dataclass
class Totals:
    """The sums of what has been cut: cycles, cost, sheets or bars, and areas.

    The counters are keyed by whether the stock is a bar. `pieces` and `whole` are the areas of the
    pieces and of the stock, in square millimetres, or their lengths in millimetres for bars.
    """

    cycles: int = 0
    cost: float = 0.0
    stock: Counter[bool] = field(default_factory=Counter)  # by whether it is a bar
    pieces: Counter[bool] = field(default_factory=Counter)
    whole: defaultdict[bool, float] = field(default_factory=lambda: defaultdict(float))

    def add(self, stock: Row, count: int, area: int | None) -> None:
        is_bar = not stock.get("width")
        self.stock[is_bar] += count
        self.cost += count * stock.get("cost", 1)
        if area is not None:
            self.pieces[is_bar] += count * area
            self.whole[is_bar] += count * stock["length"] * stock.get("width", 1)

    def material_yield(self, is_bar: bool) -> float | None:
        return self.pieces[is_bar] / self.whole[is_bar] if self.whole[is_bar] else None


# Each entry's sums are cached, since an entry never changes and there may be hundreds.
_SUMS: WeakKeyDictionary[JournalEntry, tuple[str, dict[str, Totals]]] = WeakKeyDictionary()


class Past(NamedTuple):
    """A work order, or a plan that release 1.0.0 marked as cut and kept no patterns of."""

    code: str
    date: datetime.date
    state: str
    what: str
    orders: str
    cycles: int | None
    months: dict[str, Totals]  # by the month in which each cycle was booked, and "" for all
    entry: JournalEntry | None


def past_work(document: Document) -> list[Past]:
    """Return the plans that release 1.0.0 marked as cut and then all work orders, oldest first."""
    entries = ledger_of(document).entries
    codes = {entry.code for entry in entries}
    return [past for past in _marked(document) if past.code not in codes] + list(
        map(_past, entries)
    )


def progress_words(entry: JournalEntry) -> str:
    words = _("Work order {code}: {state}. Cycles cut: {cut} of {cycles}.")
    counts = {"cut": number(len(entry.cut)), "cycles": number(entry.cycles)}
    return words.format(code=entry.code, state=_(STATES[entry.state]).lower(), **counts)


def by_month(works: Sequence[Past]) -> dict[str, Totals]:
    """Return the totals of these work orders for each month, keyed as in "2027-03", in order."""
    months: defaultdict[str, Totals] = defaultdict(Totals)
    for month, own in (each for past in works for each in past.months.items() if each[0]):
        total = months[month]
        total.cycles, total.cost = total.cycles + own.cycles, total.cost + own.cost
        total.stock.update(own.stock)
        total.pieces.update(own.pieces)
        for is_bar, whole in own.whole.items():
            total.whole[is_bar] += whole
    return dict(sorted(months.items()))


def _past(entry: JournalEntry) -> Past:
    record = entry.record
    if entry not in _SUMS:
        months: dict[str, Totals] = defaultdict(Totals, {"": Totals()})
        _SUMS[entry] = _orders(record["orders"]), months
        for month in (month for at in entry.cut.values() for month in ("", at[:7])):
            months[month].cycles += 1
        for run, cycles, stacks, _sheets in entry.layers:
            for cycle, height in zip(cycles, stacks, strict=True):
                for month in ("", entry.cut[cycle][:7]) if cycle in entry.cut else ():
                    months[month].add(record["stock"][run["stock"]], height, run["area"])
    kind = describe(entry.kind, record["period"], entry.days)
    what = " · ".join(filter(None, [kind, record["title"]]))
    orders, months = _SUMS[entry]
    facts = (_(STATES[entry.state]), what, orders, entry.cycles)
    return Past(entry.code, entry.issued.date(), *facts, months, entry)


def _marked(document: Document) -> Iterator[Past]:
    """Yield the plans that release 1.0.0 marked as cut, at today's prices, since it kept none."""
    stock = {str(row.get("id")): row for row in document.get("stock") or ()}
    for marked in history_of(document):
        with contextlib.suppress(*MISSHAPEN):
            day, totals = datetime.date.fromisoformat(marked["date"]), Totals()
            for code, count in marked["taken"].items():
                if code in stock:
                    totals.add(stock[code], int(count), None)
            words = (_(STATES["done"]), _("Marked as cut in release 1.0.0"))
            months = {"": totals, f"{day:%Y-%m}": totals}
            orders = _orders(marked["orders"])
            yield Past(str(marked["code"]), day, *words, orders, None, months, None)


def _orders(rows: list[Row]) -> str:
    names = (" ".join(str(row[k]) for k in ("reference", "customer") if row.get(k)) for row in rows)
    return "; ".join(
        dict.fromkeys(name or str(row["item"]) for name, row in zip(names, rows, strict=True))
    )


class OrderProgress(NamedTuple):
    """How far an order has come. The counts are whole products, or loose pieces."""

    state: str
    open: int | None
    issued: int
    cut: int
    is_late: bool
    is_begun: bool = False  # the open products have some of their pieces already


def progress_of(ledger: Ledger, code: str, late: Mapping[str, bool]) -> OrderProgress:
    """Return how far the order line with this code has come. `late` is `Backlog.late`."""
    lateness = [_("late") if late[code] else _("will be late")] if code in late else []
    line = ledger.lines.get(code)
    if not line or not (line.have or line.out or line.is_complete):
        terms = terms_of(ledger.rows[code], ledger.catalogue) if code in ledger.rows else None
        state = ", ".join([_("Open"), *lateness])
        return OrderProgress(state, terms.quantity if terms else None, 0, 0, code in late)
    if line.is_complete:
        is_late = _finished_late(line)
        state = _("Complete, late") if is_late else _("Complete")
        return OrderProgress(state if line.cut else _("Withdrawn"), 0, 0, line.cut, is_late)
    state = _("Partly open") if line.open else _("Issued")
    if share := line.share_cut:
        state = _("{share} cut").format(share=percent(min(max(share, 0.01), 0.99), 0))
    counts = line.open, line.issued, line.cut
    return OrderProgress(", ".join([state, *lateness]), *counts, code in late, bool(line.covered))


def _finished_late(line: OrderLine) -> bool:
    try:
        due = MOMENT.read((line.row or line.claims[-1].copy).get("due"))
    except BadValue:
        return False
    finished = datetime.datetime.fromisoformat(line.finished).replace(tzinfo=None)
    return (
        bool(line.cut)
        and (finished if isinstance(due, datetime.datetime) else finished.date()) > due
    )


class PastOrder(NamedTuple):
    """An order as the history lists it: its row, its progress and its work orders."""

    row: Row
    progress: OrderProgress
    finished: datetime.date | None
    codes: str  # of its work orders


def all_orders(document: Document, late: Mapping[str, bool]) -> Iterator[PastOrder]:
    """Yield every order: those that were closed, deleted ones, and those of the table."""
    ledger = ledger_of(document)
    codes = {entry.code for entry in ledger.entries}
    for marked in history_of(document):
        with contextlib.suppress(*MISSHAPEN):
            day = datetime.date.fromisoformat(marked["date"])
            for row in marked["orders"] if marked["code"] not in codes else ():
                closed = OrderProgress(_("Complete"), 0, 0, int(row["quantity"]), False)
                yield PastOrder(dict(row), closed, day, str(marked["code"]))
    for each in closed_lines(document).values():
        yield _closed(each, ledger)
    deleted = {
        code: line.claims[-1].copy
        for code, line in ledger.lines.items()
        if not line.row and code not in ledger.closed
    }
    for code, row in (deleted | ledger.rows).items():
        line = ledger.lines.get(code)
        is_done = line and line.is_complete and line.cut
        day_done = datetime.date.fromisoformat(line.finished[:10]) if line and is_done else None
        works = ", ".join(claim.code for claim in line.claims) if line else ""
        yield PastOrder(row, progress_of(ledger, code, late), day_done, works)


def _closed(closed: ClosedLine, ledger: Ledger) -> PastOrder:
    """Return a line that an update closed, with all that was cut for it before or since."""
    state = _(REASONS[closed.reason])
    if not (line := ledger.lines.get(str(closed.row.get("line")))):
        return PastOrder(closed.row, OrderProgress(state, 0, 0, 0, False), None, "")
    whole = OrderLine(closed.row, line.claims, ledger.catalogue)
    if whole.have and not whole.is_complete:
        state += ", " + _("{share} cut").format(share=percent(max(whole.share_cut, 0.01), 0))
    day = (
        datetime.date.fromisoformat(whole.finished[:10])
        if whole.is_complete and whole.cut
        else None
    )
    progress = OrderProgress(state, 0, whole.issued, whole.cut, False)
    return PastOrder(closed.row, progress, day, ", ".join(claim.code for claim in line.claims))


def next_project(document: Document) -> tuple[Document, list[str]]:
    """Return a new project with this one's catalogue, stock and saw, and with no orders.

    The second value has the codes of the work orders that are still at the saw.
    """
    entries = ledger_of(document).entries
    kept = {k: v for k, v in document.items() if k not in ("name", "orders", "pinned", *RECORDS)}
    if calendar := kept.get("calendar"):
        kept["calendar"] = {key: value for key, value in calendar.items() if key != "start"}
    if isinstance(sources := document.get("sources"), dict):  # so that their mappings stay
        kept["sources"] = {
            name: source | {"rows": {}, "keys": []}
            for name, source in sources.items()
            if isinstance(source, dict)
        }
    # The codes stay, since the next plans' codes, and so their offcuts', must differ from them.
    codes = [*(marked.get("code") for marked in history_of(document)), *(e.code for e in entries)]
    kept |= {"format": FORMAT, "history": [{"code": code} for code in codes]}
    return kept, [entry.code for entry in entries if entry.state == "issued"]
