"""A month's plan as a board: its periods and days, each with its hours and the lots it finishes."""

from __future__ import annotations

import datetime
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from moveleira_gui.i18n import _
from moveleira_gui.reports import schedule_words as words
from moveleira_gui.reports.captions import joined, stock_count
from moveleira_gui.reports.month_words import hours
from moveleira_gui.shop.plan.dates import LineDates
from moveleira_gui.shop.plan.month import MonthPlan
from moveleira_gui.shop.plan.month_work import Span, day_spans, period_spans
from moveleira_gui.shop.plan.work_order import show_day
from moveleira_gui.shop.project.nouns import Project
from moveleira_gui.shop.project.periods import first_day


class Lot(NamedTuple):
    """An order line on the day that finishes it."""

    row: int  # among the file's orders
    line: str  # its code, or nothing once it is issued and can no longer move
    text: str
    is_late: bool
    is_fixed: bool


class BoardDay(NamedTuple):
    """A day, or a period's heading, with its place on the board."""

    span: Span
    row: tuple[int, datetime.date | None]  # the period, and the week of a day
    column: int
    title: str
    hours: str
    load: float  # the share of its hours that the saw works
    note: str
    lots: Sequence[Lot]


def board_days(
    project: Project,
    plan: MonthPlan,
    lines: Sequence[LineDates],
    issued: Callable[[Span], list[str]],
) -> list[BoardDay]:
    """Return each period followed by its days. `issued` gives the work orders of a span."""
    finishing = defaultdict(list)
    for line in lines:
        if line.dates.finish and line.state in ("planned", "issued"):
            finishing[line.dates.finish.date()].append(line)
    spans = [span for period in period_spans(plan) for span in (period, *day_spans(period))]
    weekdays = sorted({span.first_day.weekday() for span in spans if span.is_day})
    days = []
    for span in spans:
        date, available, codes = span.first_day, span.end - span.start, issued(span)
        used = _("{used} of {available}").format(
            used=hours(span.minutes), available=hours(available)
        )
        note = _("Issued: {codes}").format(codes=", ".join(codes)) if codes else _stock(span)
        if span.is_day and span.cycles and not codes and date not in finishing:
            note = joined(note, _("for later lots"))
        rest = used, min(span.minutes / (available or 1), 1), note
        if span.is_day:
            own = sorted(finishing.pop(date, []), key=lambda line: str(line.dates.finish))
            lots = [_lot(project, line, is_issued=bool(codes)) for line in own]
            week, column = (span.period, first_day(date, "week")), weekdays.index(date.weekday())
            days.append(BoardDay(span, week, column, show_day(date), *rest, lots))
        else:
            days.append(BoardDay(span, (span.period, None), 0, span.name, *rest, ()))
    return days


def _stock(span: Span) -> str:
    patterns = [p for cycle in span.cycles for p in span.plan.timetable.cycles[cycle].stack]
    counts = {
        is_bar: sum(p.count for p in patterns if is_bar != bool(p.tree.width))
        for is_bar in (False, True)
    }
    return joined(*(stock_count(count, is_bar) for is_bar, count in counts.items() if count))


def _lot(project: Project, line: LineDates, *, is_issued: bool) -> Lot:
    order, late = line.order, words.show_lateness(line.dates, project.clock)
    remarks = (
        _("late by {time}").format(time=late) if late else "",
        _("fixed") if order.cut_on else "",
    )
    text = joined(words.order_name(order, short=True), words.order_item(project, order), *remarks)
    can_move = line.state == "planned" and not is_issued
    return Lot(order.row, order.line if can_move else "", text, bool(late), bool(order.cut_on))
