"""The dates of the order lines that no plan holds, since work orders have all their pieces."""

from __future__ import annotations

import contextlib
import datetime
from typing import Any

from moveleira_gui.shop.plan.dates import LineDates, LineState, dates_of
from moveleira_gui.shop.project.nouns import Order, Project
from moveleira_gui.shop.project.periods import GRACE
from moveleira_gui.shop.project.schema import ORDERS
from moveleira_gui.shop.project.values import BadValue
from moveleira_gui.shop.work.entry import Row
from moveleira_gui.shop.work.ledger import Ledger


def issued_lines(ledger: Ledger, project: Project, *, all_cut: bool = False) -> list[LineDates]:
    """Return the lines that are issued in full, as they were cut or as they will be.

    `project` is what is left to plan in the ledger's document. Unless `all_cut` is asked for, a
    line that has been cut is left out once nothing else of its order number or load is left.
    """
    clock, lines = project.clock, []
    unfinished = (c for row, c in enumerate(ledger.codes) if row not in ledger.complete_rows)
    awaited = {group for code in unfinished for group in _groups(ledger.rows[code])}
    for row in sorted(ledger.covered_rows):
        code = ledger.codes[row]
        if not all_cut and row in ledger.complete_rows and not awaited & _groups(ledger.rows[code]):
            continue
        order, progress = _order(ledger.rows[code], row, code), ledger.lines[code]
        if not order.quantity:
            continue
        state: LineState = "cut" if progress.is_complete else "issued"
        if progress.is_complete:
            finish = datetime.datetime.fromisoformat(progress.finished)
            finish = finish.replace(microsecond=0, tzinfo=None)
        else:
            finish = clock.end_of(clock.due(project.backlog.finishes[row]))
        lateness = clock.minutes(finish) - project.due_minute(order)
        dates = dates_of(project, order, finish, lateness if lateness > GRACE else 0)
        lines.append(LineDates(order, state, dates))
    return lines


def _groups(stored: Row) -> set[tuple[str, str]]:
    return {(field, str(stored[field])) for field in ("reference", "load") if stored.get(field)}


def _order(stored: Row, row: int, code: str) -> Order:
    """Read a row of the orders without its wrong values, as nothing checks a row that is issued."""
    values: dict[str, Any] = {"item": ""}
    for field in ORDERS.fields:
        if field.get(stored) not in (None, ""):
            with contextlib.suppress(BadValue):
                values[field.name] = field.kind.read(field.get(stored))
    values.update(row=row, line=code)
    return Order(**values)
