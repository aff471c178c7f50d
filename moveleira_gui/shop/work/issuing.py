"""Turning a draft into a work order, if the project still has its orders and its stock."""

from __future__ import annotations

import datetime
from collections import Counter, defaultdict
from dataclasses import replace

from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError, VerificationError
from moveleira_gui.shop.plan.pins import first_left_out, first_rejected, marked_issued, sheets_of
from moveleira_gui.shop.plan.purchases import bands_of_one_sheet
from moveleira_gui.shop.plan.staleness import cuts_alike, lacks_stock
from moveleira_gui.shop.plan.stored_patterns import Contents, contents, place_of
from moveleira_gui.shop.plan.verify import uncounted, verify_patterns
from moveleira_gui.shop.plan.work_order import WorkOrder
from moveleira_gui.shop.project.demand import explode, lacking, whole_products
from moveleira_gui.shop.project.nouns import Document, Project, Stock
from moveleira_gui.shop.sheet.pattern import stock_taken
from moveleira_gui.shop.sheet.piles import most_piles
from moveleira_gui.shop.work.booking import with_record
from moveleira_gui.shop.work.ledger import Ledger, ledger_of
from moveleira_gui.shop.work.open_work import holding_pins, read_open
from moveleira_gui.shop.work.paperwork import require_kerf
from moveleira_gui.shop.work.part_keys import with_steady_keys
from moveleira_gui.shop.work.record import Record, to_record
from moveleira_gui.shop.work.work_supply import free_offcuts, with_real_offcuts


def prepare(document: Document, work: WorkOrder, at: datetime.datetime) -> Record:
    """Return the journal's record of a draft, or raise an InputError if it cannot be issued."""
    require_kerf(document)
    ledger, now = ledger_of(document), read_open(document, at)
    is_known = any(entry.code == work.code for entry in ledger.entries)
    work = with_steady_keys(with_real_offcuts(work, ledger), ledger)
    if reason := objection(work, now) or (_changed() if is_known else ""):
        raise InputError(reason)
    if not _gets_its_offcuts(work, ledger):
        raise InputError(_earlier_day_first())
    bands = [bands_of_one_sheet(work.project, pattern) for pattern in work.in_cutting_order]
    start = now.calendar.start
    clock = {"start": start.isoformat()} if start else {}
    periods = {"periods_closed": document.get("periods_closed", 0)} if work.period else {}
    return to_record(
        work, ledger.rows, at, **clock, **periods, **({"bands": bands} if any(bands) else {})
    )


def objection(work: WorkOrder, now: Project) -> str:
    """Return why a draft cannot be issued in the project as it is now, or "" if it can."""
    now = replace(now, stock={**now.stock, **_awaited_offcuts(work)})
    if work.waits_for and work.days:
        return _earlier_day_first()
    if work.waits_for:
        message = _("Period {number} comes first. Issue it, and then plan again.")
        return message.format(number=work.waits_for)
    if not work.runs and not work.drawn:
        return _("There is nothing to issue.")
    if not cuts_alike(work.project, now):
        return _("The saw's settings have changed, so this plan cannot be issued. Plan again.")
    if not _fits(work, now):
        return _changed()
    if lacks_stock(work.patterns, work.project, now):
        message = _(
            "The sheets or bars that these days were to use are no longer free. Plan again."
        )
        return message if work.days else _changed()
    if reason := _broken_rule(work, now):
        return reason
    if _has_in_stock(work, now):
        return ""
    message = _("This takes products or parts that earlier days put in stock. Issue those first.")
    return message if work.days else _changed()


def _awaited_offcuts(work: WorkOrder) -> dict[str, Stock]:
    """Return the offcuts that days of a month's plan cut, and that its earlier days leave."""
    stock = (work.project.stock[code] for code in stock_taken(work.patterns) if work.days)
    return {each.id: each for each in stock if each.offcut and each.quantity == 0}


def _gets_its_offcuts(work: WorkOrder, ledger: Ledger) -> bool:
    """Return whether issued work, or the draft itself, leaves each offcut that the draft awaits."""
    lacking = stock_taken(work.patterns)
    for kept in (kept for run in work.runs for kept in run.offcuts):
        lacking[kept.code] -= kept.quantity
    return all(lacking[code] <= free_offcuts(ledger, code) for code in _awaited_offcuts(work))


def _earlier_day_first() -> str:
    return _("This cuts an offcut that an earlier day leaves. Issue the earlier days first.")


def _broken_rule(work: WorkOrder, now: Project) -> str:
    """Name a rule of the project that the draft's planner did not keep, and what to do about it."""
    patterns, cap = work.in_cutting_order, now.saw.piles
    if cap and patterns and (piles := most_piles(patterns)) > cap:
        message = _(
            "This plan has {piles} piles open at once, and the saw has room for {most}, so it "
            "cannot be issued. Make a cutting plan or a month's plan by the default method, "
            "or raise the cap on piles."
        )
        return message.format(piles=piles, most=cap)
    if rejected := first_rejected(now, patterns):
        message = _(
            "This plan holds a rejected pattern ({place}), so it cannot be issued. Make a cutting "
            "plan or a month's plan by the default method, or remove the rejection."
        )
        return message.format(place=place_of("rejected", rejected))
    waiting = {pin.row for pin in work.project.pinned if pin.waits}
    # A month's plan was verified with its pins, which its other days may hold.
    elsewhere = sheets_of(work.project.pinned if work.days else ())
    pins = tuple(p for p in now.pinned if p.row not in waiting and not elsewhere[contents(p)])
    served: Counter[str] = Counter()
    for share in work.needs:
        served[share.part] += share.quantity
    if pin := first_left_out(replace(now, pinned=pins), patterns, served):
        message = _(
            "This plan leaves out a pinned pattern ({place}), so it cannot be issued. Make a "
            "cutting plan or a month's plan by the default method, or remove the pin."
        )
        return message.format(place=place_of("pinned", pin))
    return ""


def _changed() -> str:
    return _(
        "Orders or stock have changed since this plan was made, so it cannot be issued. Plan again."
    )


def issue(document: Document, record: Record) -> Document:
    """Return the document with the work order, whose patterns use up the pins that they hold."""
    ledger = ledger_of(document)
    sheets: Counter[Contents] = Counter()
    for run in record["runs"] if document.get("pinned") else ():
        pieces = tuple(sorted(Counter(run["pieces"]).elements()))
        sheets[run["stock"], pieces] += sum(height * times for height, times in run["stacks"])
    started = {entry.code for entry in ledger.entries if entry.cut}
    document = marked_issued(document, record["code"], sheets, holding_pins(ledger), started)
    return with_record(document, record)


def _fits(work: WorkOrder, now: Project) -> bool:
    """Return whether the draft's patterns are still valid, and its orders still lack its pieces."""
    then = work.project
    try:
        verify_patterns(uncounted(now), work.patterns)
    except VerificationError:
        return False
    for material in {layer.material for run in work.runs for layer in run.layers}:
        if (
            material not in now.materials
            or now.materials[material].thickness != then.materials[material].thickness
            or now.materials[material].stack != then.materials[material].stack
        ):
            return False
    wanted = {order.line: lacking(now, order) for order in now.orders}
    for share in [*work.drawn, *(share for run in work.runs for share in run.shares)]:
        if share.order is not None:
            left = wanted.setdefault(then.orders[share.order].line, Counter())
            left.subtract(explode(then, share.part, share.quantity))
    return not any(-left for left in wanted.values())


def _has_in_stock(work: WorkOrder, now: Project) -> bool:
    """Return whether the stock holds the products and parts that the work order draws.

    Products that the work order builds from drawn parts count as held.
    """
    held = Counter({k: item.initial_stock for k, item in {**now.products, **now.parts}.items()})
    built: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for share in work.drawn:
        held[share.part] -= share.quantity
        if share.product:
            built[share.product][share.part] += share.quantity
    for product, pieces in built.items():
        held[product] += whole_products(
            pieces, work.project.products[product].parts, pieces.total()
        )
    return not -held
