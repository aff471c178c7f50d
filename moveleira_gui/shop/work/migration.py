"""Turning the one plan that release 1.0.0 kept in `saved_plan` into a work order of that code."""

from __future__ import annotations

import contextlib
import datetime
from dataclasses import replace
from typing import Any, get_args

from moveleira_gui.i18n import _
from moveleira_gui.shop.errors import InputError
from moveleira_gui.shop.plan.cutting import Plan, make_plan
from moveleira_gui.shop.plan.shares import Share
from moveleira_gui.shop.plan.work_order import (
    Cycle,
    WorkKind,
    WorkOrder,
    code_of,
    for_period,
    for_plans,
    for_sequence,
)
from moveleira_gui.shop.project.nouns import Backlog, Document, Project
from moveleira_gui.shop.project.schema import TABLES
from moveleira_gui.shop.project.validation import read_project
from moveleira_gui.shop.sheet.pattern import Pattern
from moveleira_gui.shop.sheet.tree_rows import read_tree
from moveleira_gui.shop.work.booking import Booking, book, with_record
from moveleira_gui.shop.work.ledger import COUNTED, ledger_of
from moveleira_gui.shop.work.record import MISSHAPEN, to_record
from moveleira_gui.shop.work.settling import settle


def migrated(document: Document) -> Document:
    """Return the document with the plan that release 1.0.0 saved turned into a work order.

    A damaged plan stays in the document as it is, and `saved_plan_fault` reports it.
    """
    if document.get("saved_plan") is not None:
        with contextlib.suppress(*MISSHAPEN):
            return _as_work_order(document, document["saved_plan"])
    return document


def saved_plan_fault(document: Document) -> str:
    """Return a warning if `migrated` had to leave a damaged plan in this document, or else ""."""
    message = _(
        "The plan that release 1.0.0 saved here is damaged, and is not a work order. "
        "Plan again if it has not been cut."
    )
    return "" if document.get("saved_plan") is None else message


def history_of(document: Document) -> list[dict[str, Any]]:
    """Return an entry for each plan that release 1.0.0 marked as cut, oldest first."""
    held = document.get("history")
    return [entry for entry in held if isinstance(entry, dict)] if isinstance(held, list) else []


def _as_work_order(document: Document, saved: dict[str, Any]) -> Document:
    document = {key: value for key, value in document.items() if key != "saved_plan"}
    if any(entry.code == saved["code"] for entry in ledger_of(document).entries):
        return document
    marked = next((e for e in history_of(document) if e.get("code") == saved["code"]), None)
    rows = saved["inputs"].get("orders") or []
    codes = _line_codes({} if marked else document, rows, saved["code"])
    # That release drew on the stock only when it was told to, and then on safety stocks too.
    saw = {"use_stock": False} | (saved["inputs"].get("saw") or {})
    project = read_project(saved["inputs"] | {"name": saved["title"], "saw": saw})
    project = project if saved["kind"] == "period" else _without_safety_stocks(project)
    orders = (replace(o, line=code) for o, code in zip(project.orders, codes, strict=True))
    issued = datetime.datetime.fromisoformat(saved["date"])
    work = _read(replace(project, orders=tuple(orders), backlog=Backlog(issued)), saved)
    start = {"start": project.calendar.start.isoformat()} if project.calendar.start else {}
    # Marking a period as cut has moved the horizon on already.
    periods = {"periods_closed": -1} if marked else {}
    record = to_record(work, dict(zip(codes, rows, strict=True)), issued, **start, **periods)
    if not marked:
        return with_record(document, record)
    cycles = frozenset(range(1, work.cycles + 1))
    booked = book(
        with_record(document, record),
        Booking(work.code, cycles),
        datetime.datetime.fromisoformat(marked["date"]),
    )
    # The tables hold what marking it did, and its orders left them complete.
    bookings = [
        {key: value for key, value in booking.items() if key != "edited"} | {"id": work.code}
        for booking in booked["work"][-1]["bookings"]
    ]
    journal = [*booked["work"][:-1], record | {"bookings": bookings}]
    settled = settle(document | {"work": journal})
    counts = {
        space: {c: [n, 0] for c, (n, _over) in each.items() if n}
        for space, each in settled["settled"].items()
        if space in COUNTED
    }
    return settled | {key: document[key] for key in TABLES if key in document} | {"settled": counts}


def _without_safety_stocks(project: Project) -> Project:
    return replace(
        project,
        parts={code: replace(part, safety_stock=()) for code, part in project.parts.items()},
        products={code: replace(each, safety_stock=()) for code, each in project.products.items()},
    )


def _line_codes(document: Document, planned: list[dict[str, Any]], code: str) -> list[str]:
    """Return the present row of each order that was planned, even if it has been edited since."""
    free = dict(ledger_of(document).rows)
    codes = [""] * len(planned)
    keys = ("item", "reference", "customer", "period", "quantity")
    for compared in (keys, keys[:4], keys[:3], keys[:2]):
        alike: dict[str, list[str]] = {}
        for line, row in free.items():
            alike.setdefault(_values(row, compared), []).append(line)
        for index, row in enumerate(planned):
            if not codes[index] and (lines := alike.get(_values(row, compared))):
                codes[index] = lines.pop(0)
                del free[codes[index]]
    return [line or f"{code}-{index + 1}" for index, line in enumerate(codes)]


def _values(row: dict[str, Any], keys: tuple[str, ...]) -> str:
    return repr([row.get(key) or (1 if key == "period" else "") for key in keys])


def _read(project: Project, saved: dict[str, Any]) -> WorkOrder:
    plans = [_read_plan(project, stored) for stored in saved["plans"]]
    patterns = [pattern for plan in plans for pattern in plan.patterns]
    cycles = [
        Cycle(replace(patterns[index], count=count), tuple(Share(*share) for share in serves))
        for index, count, serves in saved.get("sequence", ())
    ]
    kind, period, make = saved["kind"], saved.get("period", 0), saved.get("make", {})
    # The code covers inputs and patterns, so a plan that lost a sheet no longer has it.
    layouts = [(p.stock, p.count, p.pieces) for p in [*patterns, *(c.pattern for c in cycles)]]
    facts = [_inputs(saved), kind, period, make, layouts, [cycle.serves for cycle in cycles]]
    if kind not in get_args(WorkKind) or code_of(facts) != saved["code"]:
        raise InputError(saved["code"])
    if kind == "period":
        return for_period(project, period, patterns, make, code=saved["code"], keep_order=True)
    if kind == "sequence":
        return for_sequence(project, cycles, code=saved["code"])
    return for_plans(project, plans, kind, code=saved["code"])


def _read_plan(project: Project, stored: dict[str, Any]) -> Plan:
    patterns = [
        Pattern(entry["stock"], entry["count"], read_tree(iter(entry["tree"])))
        for entry in stored["patterns"]
    ]
    [material] = {project.stock[pattern.stock].material for pattern in patterns}
    plan = make_plan(project, material, patterns, None, keep_order=True)
    return replace(plan, surplus=int(stored["surplus"]))


def _inputs(saved: dict[str, Any]) -> Document:
    """Return what release 1.0.0 put into a plan's code."""
    unread = {"name", "history"}
    unread |= {"horizon"} if saved["kind"] != "period" else set()
    unread |= {"calendar"} if saved["kind"] != "sequence" else set()
    inputs = {key: value for key, value in saved["inputs"].items() if key not in unread}
    if "saw" in inputs:
        inputs["saw"] = {key: value for key, value in inputs["saw"].items() if key != "cycle_cost"}
    history = saved["inputs"].get("history")
    return inputs | {"plans_cut": len(history) if isinstance(history, list) else 0}
