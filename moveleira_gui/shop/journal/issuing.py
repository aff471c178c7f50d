"""Turning a draft into a work order, if the project still has its orders and its stock."""

from __future__ import annotations

import datetime
from collections import Counter
from dataclasses import replace

from moveleira_gui.i18n import _
from moveleira_gui.shop.demand import explode, lacking
from moveleira_gui.shop.errors import InputError, VerificationError
from moveleira_gui.shop.journal.ledger import ledger_of
from moveleira_gui.shop.journal.open_work import holding_pins, read_open
from moveleira_gui.shop.journal.record import Record, to_record
from moveleira_gui.shop.journal.settling import settle
from moveleira_gui.shop.pins import marked_issued
from moveleira_gui.shop.project import Document, Project
from moveleira_gui.shop.staleness import lacks_stock
from moveleira_gui.shop.stored_patterns import Contents
from moveleira_gui.shop.verify import uncounted, verify_patterns
from moveleira_gui.shop.work_order import WorkOrder


def prepare(document: Document, work: WorkOrder, at: datetime.datetime | None = None) -> Record:
    """The record of a draft, if the project still has its orders and its stock."""
    ledger, now = ledger_of(document), read_open(document)
    is_known = any(entry.code == work.code for entry in ledger.entries)
    if reason := objection(work, now) or _changed() * is_known:
        raise InputError(reason)
    start = now.backlog.stated_start
    clock = {"start": start.isoformat()} if start else {}
    periods = {"periods_closed": document.get("periods_closed", 0)} if work.period else {}
    return to_record(work, ledger.rows, at or datetime.datetime.now(), **clock, **periods)


def objection(work: WorkOrder, now: Project) -> str:
    """Why a draft cannot be issued; empty if it can."""
    if work.waits_for:
        message = _("Period {number} comes first. Issue it, and then plan again.")
        return message.format(number=work.waits_for)
    if not work.runs and not work.drawn:
        return _("There is nothing to issue.")
    if not _fits(work, now):
        return _changed()
    if _has_in_stock(work, now):
        return ""
    message = _("This takes products or parts that earlier days put in stock. Issue those first.")
    return message if work.days else _changed()


def _changed() -> str:
    return _(
        "Orders or stock have changed since this plan was made, so it cannot be issued. Plan again."
    )


def issue(document: Document, record: Record) -> Document:
    ledger, served = ledger_of(document), {order["line"] for order in record["orders"]}
    orders = [
        row | {"line": code} if code in served else row
        for code, row in zip(ledger.codes, document.get("orders") or (), strict=True)
    ]
    sheets: Counter[Contents] = Counter()
    for run in record["runs"] if document.get("pinned") else ():
        pieces = tuple(sorted(Counter(run["pieces"]).elements()))
        sheets[run["stock"], pieces] += sum(height * times for height, times in run["stacks"])
    gone = {entry.code for entry in ledger.entries if entry.cut}
    document = marked_issued(document, record["code"], sheets, holding_pins(ledger), gone)
    return settle(document | {"orders": orders, "work": [*(document.get("work") or ()), record]})


def _fits(work: WorkOrder, now: Project) -> bool:
    then = work.project
    try:
        verify_patterns(uncounted(replace(now, saw=then.saw)), work.patterns)
    except VerificationError:
        return False
    for material in (plan.material for plan in work.plans):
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
    return not any(-left for left in wanted.values()) and not lacks_stock(work.patterns, then, now)


def _has_in_stock(work: WorkOrder, now: Project) -> bool:
    held = Counter({k: item.initial_stock for k, item in {**now.products, **now.parts}.items()})
    for share in work.drawn:
        held[share.part] -= share.quantity
    return not -held
