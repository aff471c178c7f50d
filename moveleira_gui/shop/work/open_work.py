"""The project as every planner takes it: open orders, free stock, and the saw once it is free."""

from __future__ import annotations

import datetime
import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.deliveries import overdue, shared_out
from moveleira_gui.shop.plan.kept_plan import read_kept
from moveleira_gui.shop.plan.pins import for_these_orders
from moveleira_gui.shop.plan.purchases import BAND_METRE
from moveleira_gui.shop.plan.set_up import Pace
from moveleira_gui.shop.plan.work_order import WorkKind
from moveleira_gui.shop.project.catalogue import typed_code
from moveleira_gui.shop.project.demand import explode, lacking
from moveleira_gui.shop.project.nouns import Backlog, Document, Order, Project
from moveleira_gui.shop.project.periods import period_of_day
from moveleira_gui.shop.project.schema import ORDERS
from moveleira_gui.shop.project.supply import supplies
from moveleira_gui.shop.project.validation import check_shape, read_project
from moveleira_gui.shop.project.values import BadValue
from moveleira_gui.shop.sheet.saw_work import SawWork
from moveleira_gui.shop.work.entry import JournalEntry, Row, RunProgress
from moveleira_gui.shop.work.ledger import Ledger, ledger_of
from moveleira_gui.shop.work.migration import migrated
from moveleira_gui.shop.work.settling import as_typed, settle, without_work


def read_open(document: Document, now: datetime.datetime) -> Project:
    """Return the project that is left to plan, from the moment at which the saw is free.

    Its stock, edge bands and deliveries are what no work order has reserved.
    """
    document = settle(migrated(check_shape(document)))
    ledger, history = ledger_of(document), document.get("history")
    project = read_project(document, ledger.covered_rows)
    issued = len(ledger.entries) + (len(history) if isinstance(history, list) else 0)
    project = replace(
        project,
        orders=tuple(_open_part(ledger, order) for order in project.orders),
        on_hold=tuple(_open_part(ledger, order) for order in project.on_hold),
        deliveries=tuple(
            replace(delivery, line=line)
            for delivery, line in zip(project.deliveries, ledger.deliveries, strict=True)
            if delivery.quantity
        ),
        backlog=Backlog(now.replace(second=0, microsecond=0), issued),
    )
    if ledger.entries:
        taken = holding_pins(ledger)
        project = replace(
            project,
            pinned=tuple(p for p in project.pinned if str(p.stored.get("issued")) not in taken),
            products={
                code: replace(product, initial_stock=max(ledger.expected(code), 0))
                for code, product in project.products.items()
            },
            parts={
                code: replace(part, initial_stock=max(ledger.expected(code), 0))
                for code, part in project.parts.items()
            },
        )
    project = replace(project, backlog=_backlog(project, ledger))
    project = _unreserved(project, ledger) if ledger.entries else project
    project = replace(project, kept_plan=read_kept(document, project))
    closed = document.get("periods_closed", 0)
    return _with_capacity_left(project, ledger, closed) if ledger.entries else project


def holding_pins(ledger: Ledger) -> set[str]:
    """Return the codes of the work orders whose pinned patterns are no longer to be planned."""
    return {entry.code for entry in ledger.entries if entry.cut or not entry.is_cancelled}


def without_its_work_orders(document: Document, plan: str, now: datetime.datetime) -> Project:
    """Return the open project as if the month's plan with this code had issued nothing.

    Its work orders that were cancelled or had pieces damaged still count, since they left the plan.
    """

    def is_own(entry: JournalEntry) -> bool:
        is_sound = not entry.is_cancelled and not +entry.lost
        return is_sound and entry.days is not None and entry.days.plan == plan

    others = [entry.record for entry in ledger_of(document).entries if not is_own(entry)]
    return read_open(without_work(document, others), now)


def issued_within(ledger: Ledger, plan: str, start: float, end: float) -> list[str]:
    """Return the codes of the work orders that hold any of these minutes of a month's plan."""
    return [
        entry.code
        for entry in ledger.entries
        if entry.days and entry.days.plan == plan and entry.state != "cancelled"
        if max(entry.days.start, start) < min(entry.days.end, end)
    ]


def late_lines(document: Document, now: datetime.datetime) -> Mapping[str, bool]:
    """Return `Backlog.late`: the order lines that are late (true) or will be (false).

    It is empty while the project holds a mistake.
    """
    try:
        return read_open(document, now).backlog.late
    except InputError:
        return {}


def _open_part(ledger: Ledger, order: Order) -> Order:
    code = ledger.codes[order.row]
    if line := ledger.lines.get(code):
        return replace(
            order, line=code, quantity=line.open, covered=line.covered, damaged=line.to_recut
        )
    return replace(order, line=code)


def _unreserved(project: Project, ledger: Ledger) -> Project:
    """Return the project without the stock and the edge band that the issued work will take.

    What that work takes beyond what is held comes from the earliest deliveries that are not
    overdue. The backlog notes what it lacks even so.
    """
    stock, bands, short = dict(project.stock), dict(project.bands), dict[tuple[str, str], float]()
    for code, each in project.stock.items():
        if each.quantity is not None:
            free = ledger.free(code) or 0
            stock[code], short["stock", code] = replace(each, quantity=max(free, 0)), -free
    for code, band in project.bands.items():
        if band.quantity is not None:
            free = ledger.free_band(code) or 0
            bands[code] = replace(band, quantity=as_typed("bands", max(free, 0)))
            short["bands", code] = -free / BAND_METRE
    # A delivery is of a stock, if a band has the same code.
    named = {
        code: (table, code) for table in ("bands", "stock") for code in getattr(project, table)
    }
    late = overdue(project)
    awaited = (delivery for delivery in project.deliveries if delivery not in late)
    taken, left = shared_out(project, awaited, {c: short.get(key, 0) for c, key in named.items()})
    for delivery in taken:
        short[named[delivery.stock]] -= delivery.quantity
    owed = {key: amount for key, amount in short.items() if amount > 0}
    backlog = replace(project.backlog, owed=owed)
    deliveries = tuple(sorted([*left, *late], key=lambda delivery: delivery.row))
    return replace(project, stock=stock, bands=bands, deliveries=deliveries, backlog=backlog)


def _with_capacity_left(project: Project, ledger: Ledger, periods_closed: object) -> Project:
    """Return the project with each period's cycles reduced by those that work orders take.

    A period's own work orders count in full. Other uncut work takes the earliest cycles, and what a
    period cannot hold passes to the next.
    """
    if not (capacity := project.horizon.capacity):
        return project
    wanted: Counter[int] = Counter()
    for entry in ledger.entries:
        out = entry.cycles - len(entry.cut) if entry.state == "issued" else 0
        if entry.days and not project.horizon.minutes:
            day = datetime.date.fromisoformat(entry.days.first)
            period = period_of_day(project, day)
            wanted[period or 0] += out if period is None else len(entry.cut) + out
        elif entry.kind == "period" and entry.record.get("periods_closed", 0) == periods_closed:
            wanted[entry.record["period"] - 1] += len(entry.cut) + out
        else:
            wanted[0] += out
    taken, waiting = [], 0.0
    for period, cycles in enumerate(capacity):
        waiting += wanted[period]
        taken.append(min(waiting, cycles))
        waiting -= taken[-1]
    left = tuple(cycles - gone for cycles, gone in zip(capacity, taken, strict=True))
    horizon = replace(project.horizon, capacity=left)
    return replace(project, horizon=horizon, backlog=replace(project.backlog, cycles=tuple(taken)))


def _backlog(project: Project, ledger: Ledger) -> Backlog:
    """Return the backlog: when the saw is free, and which orders the issued work finishes late.

    The uncut work starts now, or at the calendar's start if that is still to come. A run whose
    sheets are on their way ends after they have come, and the saw is free for others meanwhile.
    """
    stated, clock = project.calendar.start, project.clock
    today = clock.minutes(project.backlog.now)
    minute = max(today, 0)
    if stated and not minute:  # work that is booked ahead of the start has taken its first days
        minute = sum(
            run_minutes(project, entry, progress, sum(k in entry.cut for k in progress.cycles))
            for entry in ledger.entries
            if entry.record.get("start") == stated.isoformat()
            for progress in entry.set_ups
        )
    unfinished = (code for k, code in enumerate(ledger.codes) if k not in ledger.complete_rows)
    dues = {code: _due_minute(project, ledger.rows[code]) for code in unfinished}
    late, began = {code: due < today for code, due in dues.items() if due < minute}, minute
    finishes = {
        code: min(max(clock.minutes(datetime.datetime.fromisoformat(line.finished)), 0), began)
        for code, line in ledger.lines.items()
    }
    out = [entry for entry in ledger.entries if entry.state == "issued"]
    waits = _after_deliveries(project, out)
    for entry in _in_cutting_order(out, dues):
        for progress in entry.set_ups:
            if cycles := entry.out(progress):
                minute += run_minutes(project, entry, progress, cycles)
                end = max(minute, waits.get((entry.code, progress.cycles), 0))
                layers = filter(entry.out, progress.layers)
                orders = {share[2] for each in layers for share in each.stored["shares"]} - {None}
                codes = [entry.record["orders"][order]["line"] for order in orders]
                late = {c: False for c in codes if dues.get(c, math.inf) < end - 1e-6} | late
                finishes |= {code: max(finishes.get(code, 0), end) for code in codes}
    by_row = {row: finishes[code] for row, code in enumerate(ledger.codes) if code in finishes}
    return replace(
        project.backlog, late=late, minutes=minute - began, start=minute, finishes=by_row
    )


def _in_cutting_order(out: Sequence[JournalEntry], dues: Mapping[str, float]) -> list[JournalEntry]:
    """Return the work orders with the most pressing first, since nobody says which goes when.

    Days of a month's plan keep their order, so each is as pressing as any that follows it.
    """
    out = sorted(out, key=lambda entry: entry.days.first if entry.days else "")
    pressing, later = {}, math.inf
    for entry in reversed(out):
        due = min((dues.get(code, math.inf) for code in entry.claims), default=math.inf)
        if entry.days:
            due = later = min(due, later)
        pressing[entry.code] = due
    return sorted(out, key=lambda entry: pressing[entry.code])


def _after_deliveries(
    project: Project, out: Sequence[JournalEntry]
) -> dict[tuple[str, range], float]:
    """Return the earliest end of each run that waits for a delivery, by work order and cycles.

    The work that was issued first gets the first sheets, and cuts a delivery's in that order.
    """
    supply, taken = supplies(project) if project.deliveries else {}, Counter[str]()
    ends: dict[tuple[str, range], float] = {}
    reached: dict[str, float] = {}  # the minute that each delivery's cycles have reached
    runs = ((entry, progress) for entry in out for progress in entry.set_ups)
    for entry, progress, layer in ((*run, layer) for run in runs for layer in run[1].layers):
        code, run = entry.present("stock", layer.stored["stock"]), (entry.code, progress.cycles)
        stacks = [n for k, n in zip(layer.cycles, layer.stacks, strict=True) if k not in entry.cut]
        for height in stacks if code in supply else ():
            taken[code] += height
            come, _quantity, delivery = supply[code].bringing(taken[code])
            if delivery:
                minutes = run_minutes(project, entry, progress, len(stacks)) / len(stacks)
                reached[delivery.line] = reached.get(delivery.line, come) + minutes
                ends[run] = max(ends.get(run, 0), reached[delivery.line])
    return ends


def run_minutes(project: Project, entry: JournalEntry, progress: RunProgress, cycles: int) -> float:
    """Return the minutes that so many cycles of a run take, with its set-up.

    It uses the saw's present times, which may have been entered after the run was issued.
    """
    stored, placing = progress.layers[0].stored, 0.0
    for own, each in stored["pieces"].items():
        code = entry.present("items", own)
        # A part in a colour is in the project only while an open order asks for it.
        if part := project.parts.get(code) or project.parts.get(typed_code(code)):
            placing += part.minutes * each
    return Pace.of(project.saw, SawWork(*stored["work"]), placing).minutes(cycles)


def _due_minute(project: Project, row: Row) -> float:
    """Return the minute by which a row of the orders must be cut; never, if it is on hold."""
    try:
        due = ORDERS.by_name["due"].kind.read(row.get("due"))
    except BadValue:
        return math.inf
    return (
        math.inf if row.get("hold") else project.due_minute(Order(str(row.get("item")), 0, due=due))
    )


@dataclass(frozen=True)
class Scope:
    """A choice of the open orders to plan. With nothing set, it chooses all of them."""

    lines: Collection[str] | None = None
    due_by: datetime.date | None = None
    recut: bool = False  # only the pieces that were damaged

    @property
    def kind(self) -> WorkKind:
        return "recut" if self.recut else "cut"

    def of(self, project: Project) -> Project:
        """Return the project with only the chosen orders.

        A recut asks for exactly the damaged pieces, and allows no surplus.
        """
        orders: Sequence[Order] = project.orders
        if self.lines is not None:
            orders = [order for order in orders if order.line in self.lines]
        if self.due_by:
            last = project.clock.since_origin(project.clock.minutes(self.due_by))
            orders = [order for order in orders if _is_due(project, order, self.due_by, last)]
        if self.recut:
            orders = [_damaged_part(project, order) for order in orders if order.damaged]
            exact = {code: replace(part, extra=None) for code, part in project.parts.items()}
            project = replace(project, saw=replace(project.saw, surplus=False), parts=exact)
        if len(orders) < len(project.orders):  # what is late elsewhere may not be issued at all
            project = replace(project, backlog=replace(project.backlog, late={}))
        open_now, open_here = (
            sum(o.quantity > 0 for o in each) for each in (project.orders, orders)
        )
        is_partial = project.pinned and (self.recut or open_here < open_now)
        project = replace(project, orders=tuple(orders))
        return for_these_orders(project) if is_partial else project


def _is_due(project: Project, order: Order, day: datetime.date, minute: float) -> bool:
    due = project.due_at_the_saw(order)
    if isinstance(due, datetime.date):
        return due.toordinal() <= day.toordinal()
    return due is not None and due <= minute


def _damaged_part(project: Project, order: Order) -> Order:
    wanted = lacking(project, order) & Counter(order.damaged)
    return replace(order, covered=explode(project, order.item, order.quantity) - wanted)
